%% Decodes every record of a file into Erlang records, and prints the count and the sessions' total duration.
-module(decode).
-export([main/1]).
-include("Records.hrl").

main([Path]) ->
    {module, _} = code:ensure_loaded('Records'),
    Start = erlang:monotonic_time(microsecond),
    {ok, Bytes} = file:read_file(Path),
    {Rows, Sum} = scan(Bytes, 0, 0),
    Seconds = (erlang:monotonic_time(microsecond) - Start) / 1.0e6,
    io:format("{\"rows\": ~b, \"sum\": ~b, \"seconds\": ~f}~n", [Rows, Sum, Seconds]),
    halt().

scan(<<>>, Rows, Sum) ->
    {Rows, Sum};
scan(Bytes, Rows, Sum) ->
    %% Given the whole file, the decoder copies all that follows each record.
    Size = record_size(Bytes),
    <<Record:Size/binary, Rest/binary>> = Bytes,
    case 'Records':decode('Record', Record) of
        {ok, {session, #'Session'{duration = Duration}}, _} -> scan(Rest, Rows + 1, Sum + Duration);
        {ok, {call, _}, _} -> scan(Rest, Rows + 1, Sum)
    end.

%% The records have tags of one or two bytes, and definite lengths.
record_size(<<_:3, 31:5, _, Rest/binary>>) -> 2 + sized(Rest);
record_size(<<_, Rest/binary>>) -> 1 + sized(Rest).

sized(<<0:1, Length:7, _/binary>>) -> 1 + Length;
sized(<<1:1, Count:7, Length:Count/unit:8, _/binary>>) -> 1 + Count + Length.

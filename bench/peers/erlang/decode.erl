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
    case 'Records':decode('Record', Bytes) of
        {ok, {session, #'Session'{duration = Duration}}, Rest} -> scan(Rest, Rows + 1, Sum + Duration);
        {ok, {call, _}, Rest} -> scan(Rest, Rows + 1, Sum)
    end.

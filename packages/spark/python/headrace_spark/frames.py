"""The frames that src/protocol.ts describes."""

import json
import struct
from typing import IO, Any

Json = dict[str, Any]

_LENGTHS = struct.Struct(">II")


def frame(header: Json, body: bytes = b"") -> bytes:
    text = json.dumps(header).encode()
    return _LENGTHS.pack(len(text), len(body)) + text + body


def read_frame(stream: IO[bytes]) -> tuple[Json, bytes]:
    """Raises EOFError unless a whole frame is there."""
    header_length, body_length = _LENGTHS.unpack(_read(stream, _LENGTHS.size))
    return json.loads(_read(stream, header_length)), _read(stream, body_length)


def _read(stream: IO[bytes], length: int) -> bytes:
    data = stream.read(length)
    if len(data) < length:
        raise EOFError
    return data

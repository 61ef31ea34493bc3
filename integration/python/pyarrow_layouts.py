"""Writes Arrow's other layouts, and a repeated name, into a folder: as a stream, and as files with each codec."""

import sys
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import pyarrow as pa

LONG_TEXT = "more than twelve bytes"
COLUMNS = [
    ("nothing", None, pa.null()),
    ("unsigned", 255, pa.uint8()),
    ("huge", 2**64 - 1, pa.uint64()),
    ("wide", Decimal("-1.25"), pa.decimal256(4, 2)),
    ("narrow", Decimal("-1.25"), pa.decimal32(4, 2)),
    ("large", LONG_TEXT, pa.large_string()),
    ("view", LONG_TEXT, pa.string_view()),
    ("fixed", b"ab", pa.binary(2)),
    ("coded", "a", pa.dictionary(pa.int8(), pa.string())),
    ("day", date(1969, 12, 31), pa.date64()),
    ("time", datetime(2020, 1, 2), pa.timestamp("ns")),
    ("span", 5, pa.duration("s")),
    ("pair", [1, 2], pa.list_(pa.int32(), 2)),
    ("many", [[], ["a"]], pa.large_list(pa.list_(pa.string()))),
    ("none", [], pa.list_(pa.string())),
    ("map", [("k", True)], pa.map_(pa.string(), pa.bool_())),
    ("same", 1, pa.int32()),
    ("same", "two", pa.string()),
]


def main(folder: Path) -> None:
    arrays = [pa.array([value, value, None], kind) for _, value, kind in COLUMNS]
    batch = pa.record_batch(arrays, names=[name for name, _, _ in COLUMNS])
    for codec, create in [(None, pa.ipc.new_stream), ("lz4", pa.ipc.new_file), ("zstd", pa.ipc.new_file)]:
        options = pa.ipc.IpcWriteOptions(compression=codec)
        with create(str(folder / f"{codec}.arrow"), batch.schema, options=options) as writer:
            writer.write_batch(batch.slice(0, 0))
            writer.write_batch(batch.slice(1))
    print("null")


main(Path(sys.argv[1]))

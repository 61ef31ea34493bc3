"""Writes valid files that few programs do into a folder: old Arrow, a rare Parquet encoding, and untyped nulls."""

import sys
from pathlib import Path

import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet

NUMBERS = pa.table({"n": pa.array([1, 2**31 - 1], pa.int32())})
NULLS = pa.table({"f": pa.nulls(1), "d": pa.nulls(1), "s": [{"t": None}], "l": [[]]})
VALUES = pa.table({"f": pa.array([0.5], pa.float32()), "d": [True], "s": [{"t": "x"}], "l": [["y"]]})


def main(folder: Path) -> None:
    legacy = pa.ipc.IpcWriteOptions(use_legacy_format=True, metadata_version=pa.ipc.MetadataVersion.V4)
    with pa.ipc.new_stream(str(folder / "legacy.arrows"), NUMBERS.schema, options=legacy) as writer:
        writer.write_table(NUMBERS)
    pyarrow.parquet.write_table(NUMBERS, folder / "split.parquet", use_dictionary=False, use_byte_stream_split=True)
    for index, table in enumerate([NULLS, VALUES]):
        pyarrow.parquet.write_table(table, folder / f"nulls-{index}.parquet")
        pyarrow.feather.write_feather(table, folder / f"nulls-{index}.arrow")
    print("null")


main(Path(sys.argv[1]))

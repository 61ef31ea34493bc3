"""Writes valid files that few programs do into a folder: old Arrow, rare Parquet, and untyped nulls."""

import sys
from decimal import Decimal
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
    long_decimals = pa.array([[Decimal("1.50")]], pa.list_(pa.decimal256(40, 2)))
    pyarrow.parquet.write_table(pa.table({"d": [0.5], "long": long_decimals}), folder / "decimal.parquet")
    pyarrow.parquet.write_table(pa.table({"ID": [1], "id": [2], "n_1": [3]}), folder / "twins.parquet")
    for index, table in enumerate([NULLS, VALUES]):
        pyarrow.parquet.write_table(table, folder / f"nulls-{index}.parquet")
        pyarrow.feather.write_feather(table, folder / f"nulls-{index}.arrow")
    print("null")


main(Path(sys.argv[1]))

"""Writes one table of a given number of rows into a folder: as Arrow, and as Parquet in each way that pyarrow has."""

import sys
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet

PART = pa.struct([pa.field("id", pa.int32(), nullable=False), ("tags", pa.list_(pa.string()))])
SCHEMA = pa.schema(
    [
        pa.field("n", pa.int64(), nullable=False),
        ("flag", pa.bool_()),
        ("text", pa.string()),
        ("ratio", pa.float64()),
        ("price", pa.decimal128(20, 2)),
        ("parts", pa.list_(PART)),
    ]
)
RARER = {
    "n": "DELTA_BINARY_PACKED",
    "flag": "RLE",
    "text": "DELTA_BYTE_ARRAY",
    "ratio": "BYTE_STREAM_SPLIT",
    "price": "DELTA_BYTE_ARRAY",
    "parts.list.element.id": "DELTA_BINARY_PACKED",
    "parts.list.element.tags.list.element": "DELTA_LENGTH_BYTE_ARRAY",
}
WAYS: dict[str, dict[str, Any]] = {
    "dictionary": {"compression": "none"},
    "delta": {"compression": "none", "use_dictionary": False, "column_encoding": RARER, "data_page_version": "2.0"},
    "snappy": {"compression": "snappy", "use_dictionary": False},
    "lz4": {"compression": "lz4", "dictionary_pagesize_limit": 200},
    "zstd": {"compression": "zstd", "data_page_version": "2.0"},
    "gzip": {"compression": "gzip", "write_page_checksum": True},
    "brotli": {"compression": "brotli", "row_group_size": 1000},
}


def row(n: int) -> dict[str, Any]:
    parts = [{"id": n - part, "tags": [None, [], ["a", None, f"t{n}"]][part]} for part in range(n % 4)]
    return {
        "n": (-n) ** 3,
        "flag": None if n % 5 == 0 else n % 3 == 0,
        "text": None if n % 7 == 0 else "é" + "ab" * (n % 30),
        "ratio": None if n % 2 else n / 4,
        "price": Decimal(-n) / 4,
        "parts": None if n % 9 == 8 else parts,
    }


def main(folder: Path, rows: int) -> None:
    table = pa.Table.from_pylist([row(n) for n in range(rows)], SCHEMA)
    pyarrow.feather.write_feather(table, folder / "table.arrow", compression="uncompressed")
    for name, way in WAYS.items():
        path = folder / f"{name}.parquet"
        pyarrow.parquet.write_table(table, path, data_page_size=2000, write_batch_size=100, store_schema=False, **way)
    print("null")


main(Path(sys.argv[1]), int(sys.argv[2]))

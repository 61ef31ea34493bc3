"""Writes one table as Parquet and Arrow, or checks that the files in a folder hold that same table."""

import json
import sys
from datetime import date, datetime, timezone
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet

PART = pa.struct([("n", pa.int32()), ("tags", pa.list_(pa.string()))])
TABLE = pa.table(
    {
        "flag": pa.array([True, None]),
        "byte": pa.array([-128, None], pa.int8()),
        "short": pa.array([32767, None], pa.int16()),
        "int": pa.array([-1, None], pa.int32()),
        "long": pa.array([2**63 - 1, None], pa.int64()),
        "float": pa.array([0.5, None], pa.float32()),
        "double": pa.array([1e-300, None], pa.float64()),
        "small": pa.array([Decimal("-1.25"), None], pa.decimal128(4, 2)),
        "large": pa.array([Decimal("-12345678901234567890.123"), None], pa.decimal128(38, 3)),
        "text": pa.array(["é and more than twelve bytes", ""]),
        "bytes": pa.array([b"\x00\xff", None]),
        "day": pa.array([date(1969, 12, 31), None]),
        "time": pa.array([datetime(2020, 1, 2, 3, 4, 5, 678901, timezone.utc), None], pa.timestamp("us", "UTC")),
        "parts": pa.array([[{"n": 1, "tags": ["a", None]}, None], None], pa.list_(PART)),
    }
)


def main(verb: str, folder: Path) -> None:
    if verb == "write":
        pyarrow.parquet.write_table(TABLE, folder / "t.parquet")
        pyarrow.feather.write_feather(TABLE, folder / "t.arrow")
        print(json.dumps(None))
        return
    tables = [pyarrow.parquet.read_table(folder / "t.parquet"), pyarrow.feather.read_table(folder / "t.arrow")]
    print(json.dumps([[name for name in TABLE.column_names if not t[name].equals(TABLE[name])] for t in tables]))


main(sys.argv[1], Path(sys.argv[2]))

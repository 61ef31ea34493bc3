"""Prints what pyarrow reads from Parquet files, in the form that test/writing/tables.js describes."""

import json
import struct
import sys
from decimal import Context
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

EXACT = Context(prec=38)
NUMBER_FORMATS = {"BOOLEAN": "<?", "INT32": "<i", "INT64": "<q", "FLOAT": "<f", "DOUBLE": "<d"}


def cell(scalar: Any) -> Any:
    kind = scalar.type
    if not scalar.is_valid:
        return None
    if pa.types.is_struct(kind):
        return [cell(member) for member in scalar.values()]
    if pa.types.is_list(kind):
        return [cell(element) for element in scalar.values]
    if pa.types.is_temporal(kind):
        return str(scalar.value)
    value = scalar.as_py()
    if pa.types.is_decimal(kind):
        return str(int(value.scaleb(kind.scale, EXACT)))
    if pa.types.is_floating(kind):
        return struct.pack(">f" if kind == pa.float32() else ">d", value).hex()
    if isinstance(value, str | bytes):
        return (value.encode() if isinstance(value, str) else value).hex()
    return value if isinstance(value, bool) else str(value)


def rows_of(table: Any) -> list[Any]:
    return list(zip(*([cell(scalar) for scalar in column] for column in table.columns), strict=True))


def leaf_of(chunk: Any) -> dict[str, Any]:
    statistics = chunk.statistics
    if not statistics.has_min_max:
        return {"nulls": statistics.null_count, "min": None, "max": None}
    form = NUMBER_FORMATS.get(chunk.physical_type)
    least, greatest = (struct.pack(form, raw) if form else raw for raw in (statistics.min_raw, statistics.max_raw))
    return {"nulls": statistics.null_count, "min": least.hex(), "max": greatest.hex()}


def groups_of(path: str) -> list[dict[str, Any]]:
    metadata = pq.read_metadata(path)
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    return [
        {"rows": group.num_rows, "leaves": [leaf_of(group.column(index)) for index in range(group.num_columns)]}
        for group in groups
    ]


if __name__ == "__main__":
    print(json.dumps([{"rows": rows_of(pq.read_table(path)), "groups": groups_of(path)} for path in sys.argv[1:]]))

"""Reads and writes files with pyarrow, Polars and DuckDB, each on one thread, and prints what it found as JSON.

  write FORMAT ARROW_FILE TARGET   writes a table that is in memory, to TARGET.warm-up and then to TARGET
  read FORMAT COLUMN FILE          reads a file into a table, twice, and gives its rows and the total of a column
  total FORMAT COLUMN FILE         gives only those two, to check a file that either side wrote

`seconds` is the processor time of the second run.
"""

import json
import os
import sys
import time
from collections.abc import Callable
from typing import Any, TypeVar

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

Result = TypeVar("Result")

pa.set_cpu_count(1)
pa.set_io_thread_count(1)
os.environ["POLARS_MAX_THREADS"] = "1"
database = duckdb.connect(config={"threads": 1})
database.execute("SET enable_progress_bar = false")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    start = time.process_time()
    result = work()
    return result, time.process_time() - start


def writer_of(file_format: str, table: Any) -> Callable[[str], object]:
    if file_format == "parquet":
        return lambda path: pq.write_table(table, path, compression="snappy")
    # Polars reads its number of threads when it is imported.
    import polars

    frame = polars.from_arrow(table)
    assert isinstance(frame, polars.DataFrame)
    return lambda path: frame.write_csv(path) if file_format == "csv" else frame.write_ndjson(path)


def write(file_format: str, source: str, target: str) -> dict[str, float]:
    write_to = writer_of(file_format, pa.ipc.open_file(source).read_all().combine_chunks())
    write_to(f"{target}.warm-up")
    _, seconds = timed(lambda: write_to(target))
    return {"seconds": seconds}


def relation_of(file_format: str, path: str) -> Any:
    return getattr(database, f"read_{file_format}")(path)


def load(file_format: str, path: str) -> Any:
    if file_format == "parquet":
        return pq.read_table(path, use_threads=False)
    return relation_of(file_format, path).to_arrow_table()


def outcome_of(relation: Any, column: str) -> dict[str, float]:
    rows, column_total = relation.aggregate(f'count(*), sum("{column}")').fetchone()
    return {"rows": rows, "sum": column_total}


def read(file_format: str, column: str, path: str) -> dict[str, float]:
    load(file_format, path)
    table, seconds = timed(lambda: load(file_format, path))
    return {"seconds": seconds, **outcome_of(database.from_arrow(table), column)}


def total(file_format: str, column: str, path: str) -> dict[str, float]:
    return outcome_of(relation_of(file_format, path), column)


COMMANDS: dict[str, Callable[[str, str, str], dict[str, float]]] = {"write": write, "read": read, "total": total}
print(json.dumps(COMMANDS[sys.argv[1]](*sys.argv[2:])))

"""Runs reads in one PySpark session. Takes them as JSON on standard input, and writes their outcomes to a file."""

import json
import sys
from collections.abc import Callable
from datetime import date, datetime, timezone
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

import headrace_spark
from pyspark.sql import SparkSession


def plain(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.astimezone(timezone.utc).isoformat(timespec="milliseconds").replace("+00:00", "Z")
    if isinstance(value, date):
        return f"{value}T00:00:00.000Z"
    return str(value) if isinstance(value, Decimal) else value.hex()


def outcome(work: Callable[[], Any]) -> dict[str, Any]:
    try:
        return {"value": work()}
    except Exception as error:
        return {"error": str(error)}


def read(spark: SparkSession, case: dict[str, Any]) -> list[dict[str, Any]]:
    if "sql" in case:
        frame = [spark.sql(statement) for statement in case["sql"]][-1]
    else:
        reader = spark.read.format(case["format"]).options(**case.get("options", {}))
        frame = (reader.schema(case["schema"]) if "schema" in case else reader).load(case.get("path"))
    return [row.asDict(recursive=True) for row in frame.collect()]


def main() -> None:
    request = json.load(sys.stdin)
    spark = SparkSession.builder.master(request["master"]).config(map=request["conf"]).getOrCreate()
    register = partial(headrace_spark.register, spark)
    outcomes = {name: outcome(partial(register, **options)) for name, options in request["registrations"].items()}
    outcomes |= {name: outcome(partial(read, spark, case)) for name, case in request["reads"].items()}
    Path(sys.argv[1]).write_text(json.dumps(outcomes, default=plain))
    spark.stop()


main()

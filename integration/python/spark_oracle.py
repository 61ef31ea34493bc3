"""Prints, as JSON, what Spark makes of awkward casts and of explosions, with ANSI mode off.

Values are given as text, and results as Spark's own text for them, so that no value passes through Python.
"""

import json
import os
import random
import sys
from typing import Any

from pyspark.sql import Column, SparkSession
from pyspark.sql import functions as F

TARGETS = {
    "ByteType": "tinyint",
    "ShortType": "smallint",
    "IntegerType": "int",
    "LongType": "bigint",
    "FloatType": "float",
    "DoubleType": "double",
    "DecimalType": "decimal(10,0)",
    "DecimalType(12,8)": "decimal(12,8)",
    "BooleanType": "boolean",
    "BinaryType": "binary",
    "TimestampType": "timestamp",
    "DateType": "date",
    "StringType": "string",
}

NUMBERS = "| 7 |+7|-0|1.9|-1.5|.|.5|5.|-|1e3|1E-8|1.5d|2f|0x1p3|0x10|1,5|128|32768|2147483648|9223372036854775808|1e39"
WORDS = "\t1\n|inf|-Infinity|NaN|nan|T|yes|No|maybe|é|9999.999999995|0.000000004"
TIMES = (
    "2020|2020-1|2020-01-02|2020-1-2 3|2020-01-02T03:04|2020-01-02 03:04:05.1234567|2020-01-02 03:04:05Z|"
    "2020-01-02 03:04:05.5+02:00|2020-07-02 03:04:05 Europe/Berlin|2020-01-02 03:04:05UTC+1|2020-01-02 03:04Z|"
    "2020-01-02 03:04:05 PST|2020-02-30|2020-01-02 25:00:00|2020-01-02 junk|2020-01-02x|Jan 02 2020|1577934245000"
)
SOURCES = {
    "string": f"{NUMBERS}|{WORDS}|{TIMES}".split("|"),
    "boolean": ["true", "false"],
    "tinyint": ["-128", "0"],
    "smallint": ["300"],
    "int": ["-2147483648", "70000", "1"],
    "bigint": ["4294967297", "-129", "20000000000"],
    "float": ["0.1", "-300.9", "1.0E10", "NaN"],
    "double": ["0.001", "1.0E-4", "1.0E7", "9999999.5", "-0.0", "2.5", "-2147483649.5", "Infinity", "NaN"],
    "decimal(20,9)": ["0", "0.000000012", "-2.5", "4294967297.9"],
    "timestamp": ["2020-01-02 03:04:05.5", "1969-12-31 23:59:59.000001", "1970-01-01 00:00:00", "2040-01-01 00:00:00"],
    "date": ["2020-01-02", "0001-01-01"],
    "binary": ["6162"],
}

NESTED = (
    "id int, a array<struct<n: int, tags: array<string>>>, b array<double>, s struct<x: string, m: array<array<int>>>"
)
# A path, an index or None, and then an alias to explode as, or a type to cast to.
PROGRAMS: list[list[tuple[str, int | None, str]]] = [
    [("id", None, "$int"), ("a", None, "@e"), ("e.n", None, "$bigint"), ("e.tags", None, "@t"), ("t", None, "$string")],
    [
        ("id", None, "$int"),
        ("b", None, "@v"),
        ("a.n", None, "@n"),
        ("s.m", None, "@u"),
        ("v", None, "$int"),
        ("n", None, "$int"),
    ],
    [("id", None, "$int"), ("a.n", 1, "$int"), ("s.m", 0, "@i"), ("i", None, "$double"), ("b", 2, "$string")],
    [("id", None, "$int"), ("a", None, "$string"), ("s", None, "$string"), ("a.tags", None, "$string")],
]


def shown(column: Column, ddl: str) -> Column:
    return F.lower(F.hex(column)) if ddl == "binary" else column.cast("string")


def casts(spark: SparkSession, source: str, texts: list[str]) -> dict[str, Any]:
    frame = spark.createDataFrame([(text,) for text in texts], "text string")
    value = F.unhex("text") if source == "binary" else F.col("text").cast(source)
    possible: dict[str, Column] = {}
    for name, ddl in TARGETS.items():
        try:
            frame.select(value.cast(ddl)).schema  # noqa: B018 - asking for it analyses the cast
            possible[name] = shown(value.cast(ddl), ddl)
        except Exception:
            possible[name] = F.lit(None)
    rows = frame.select(*possible.values()).collect()
    return {
        "type": source,
        "targets": list(TARGETS),
        "cases": [[text, *row] for text, row in zip(texts, rows, strict=True)],
    }


def nested_rows() -> list[dict[str, Any]]:
    rng = random.Random(6)

    def maybe(value: Any) -> Any:
        return None if rng.random() < 0.2 else value

    def some(make: Any) -> Any:
        return maybe([maybe(make()) for _ in range(rng.randint(0, 3))])

    return [
        {
            "id": index,
            "a": some(lambda: {"n": maybe(rng.randrange(9)), "tags": some(lambda: rng.choice(["x", ""]))}),
            "b": some(lambda: rng.randrange(40) / 4),
            "s": maybe({"x": maybe("y"), "m": some(lambda: some(lambda: rng.randrange(9)))}),
        }
        for index in range(20)
    ]


def explosion(
    spark: SparkSession, rows: list[dict[str, Any]], program: list[tuple[str, int | None, str]]
) -> dict[str, Any]:
    frame = spark.createDataFrame(rows, NESTED)
    lines: list[str] = []
    outputs: list[str] = []
    for path, index, action in program:
        column = F.col(path) if index is None else F.col(path)[index]
        start = path if index is None else f"{path}[{index}]"
        if action.startswith("@"):
            frame = frame.withColumn(action[1:], F.explode_outer(column))
            lines.append(start + action)
        else:
            outputs.append(f"out{len(outputs)}")
            frame = frame.withColumn(outputs[-1], column.cast(action[1:]).cast("string"))
            lines.append(f"{start}${outputs[-1]}:{next(name for name, ddl in TARGETS.items() if ddl == action[1:])}")
    return {"program": "\n".join(lines), "expected": [list(row) for row in frame.select(*outputs).collect()]}


def main() -> None:
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    settings = {"spark.sql.ansi.enabled": "false", "spark.sql.session.timeZone": "UTC", "spark.ui.enabled": "false"}
    spark = SparkSession.builder.master("local[1]").config(map={**settings, "spark.log.level": "OFF"}).getOrCreate()
    rows = nested_rows()
    result = {
        "casts": [casts(spark, source, texts) for source, texts in SOURCES.items()],
        "nested": {
            "schema": NESTED,
            "rows": rows,
            "programs": [explosion(spark, rows, program) for program in PROGRAMS],
        },
    }
    print(json.dumps(result))
    spark.stop()


main()

"""Writes what Spark's own reader makes of Parquet files, as ../python/parquet_cells.py does for pyarrow."""

import json
import sys
from pathlib import Path
from typing import Any

from parquet_cells import rows_of
from pyspark.sql import SparkSession


def leaf_of(chunk: Any) -> dict[str, Any]:
    statistics = chunk.getStatistics()
    if not statistics.hasNonNullValue():
        return {"nulls": statistics.getNumNulls(), "min": None, "max": None}
    least, greatest = statistics.getMinBytes(), statistics.getMaxBytes()
    return {"nulls": statistics.getNumNulls(), "min": least.hex(), "max": greatest.hex()}


def groups_of(spark: Any, path: str) -> list[dict[str, Any]]:
    """From the library by which Spark skips row groups. It leaves out statistics that it does not trust."""
    apache = spark._jvm.org.apache
    footer = apache.parquet.hadoop.ParquetFileReader.readFooter(
        spark._jsc.hadoopConfiguration(), apache.hadoop.fs.Path(path)
    )
    return [
        {"rows": group.getRowCount(), "leaves": [leaf_of(chunk) for chunk in group.getColumns()]}
        for group in footer.getBlocks()
    ]


def main(output: str, *paths: str) -> None:
    spark = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate()
    found = [{"rows": rows_of(spark.read.parquet(path).toArrow()), "groups": groups_of(spark, path)} for path in paths]
    Path(output).write_text(json.dumps(found))
    spark.stop()


main(*sys.argv[1:])

"""Counts CEF events by destination port in Spark, with Headrace's source and with a regular expression.

Arguments: the project's directory, the master, and the file. Prints the measurements as JSON.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

RUNS = 3


def measure(ports: Callable[[], DataFrame]) -> dict[str, Any]:
    """The first run is not timed: it starts the executors' processes and compiles their code."""
    times = []
    for _ in range(RUNS + 1):
        start = time.perf_counter()
        rows = ports().groupBy("dpt").count().collect()
        times.append(time.perf_counter() - start)
    return {"seconds": statistics.median(times[1:]), "outcome": {str(key or 0): n for key, n in rows}}


def main(project: str, master: str, path: str) -> None:
    sys.path.insert(0, str(Path(project, "packages/spark/python")))
    import headrace_spark

    settings = {"spark.ui.enabled": "false", "spark.log.level": "OFF", "spark.ui.showConsoleProgress": "false"}
    spark = (
        SparkSession.builder.master(master).config(map={**settings, "spark.sql.shuffle.partitions": 2}).getOrCreate()
    )
    headrace_spark.register(spark, project=project)
    port = F.regexp_extract("value", r"[ |]dpt=(\d+)", 1).try_cast("int").alias("dpt")
    measurements = {
        "headrace": measure(lambda: spark.read.format("cef").schema("dpt int").load(path)),
        "regexp": measure(lambda: spark.read.text(path).select(port)),
    }
    print(json.dumps(measurements))
    spark.stop()


main(*sys.argv[1:])

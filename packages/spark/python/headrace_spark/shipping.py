"""Sends this package to the executors, so that it need not be installed there."""

import atexit
import shutil
import tempfile
import zipfile
from functools import cache
from pathlib import Path

from pyspark import SparkContext


@cache
def ship(context: SparkContext) -> None:
    # Spark reads the file again for each executor that joins, so it stays until the exit.
    folder = tempfile.mkdtemp(prefix="headrace-python-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    path = Path(folder, "headrace_spark.zip")
    with zipfile.ZipFile(path, "w") as archive:
        for module in Path(__file__).parent.glob("*.py"):
            archive.writestr(f"headrace_spark/{module.name}", module.read_bytes())
    context.addPyFile(str(path))

"""Headrace's formats as PySpark data sources. Call `register(spark)`, then `spark.read.format("cef")`."""

from .node import HeadraceError
from .registration import register

__all__ = ["HeadraceError", "register"]

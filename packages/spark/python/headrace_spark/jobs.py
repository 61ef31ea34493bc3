"""Runs requests as Spark tasks, and brings their errors home whole."""

import json
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from pyspark import AccumulatorParam, SparkContext

from .frames import Json
from .node import HeadraceError, Program, failure, stream

if TYPE_CHECKING:
    from pyspark import Accumulator

#: A task's place in its job, and the bodies of its answer.
Result = tuple[int, list[bytes]]

# Spark passes on only the text of a task's exception.
_MARK = "Headrace error data: "


class Appending(AccumulatorParam[list[Result]]):
    def zero(self, value: list[Result]) -> list[Result]:
        return []

    def addInPlace(self, value1: list[Result], value2: list[Result]) -> list[Result]:
        value1.extend(value2)
        return value1


def run_job(
    context: SparkContext,
    program: Program,
    request: Json,
    parts: list[Json],
    early: "Accumulator[list[Result]] | None" = None,
) -> list[Result]:
    """One task for each part. `early` gets each result as soon as its task has succeeded."""

    def task(place: int, own: Iterable[Json]) -> Iterable[Result]:
        (part,) = own
        try:
            result = (place, list(stream(program, {**request, **part})))
        except HeadraceError as error:
            raise RuntimeError(f"{error}\n{_MARK}{json.dumps(error.data)}") from None
        if early is not None:
            early.add([result])
        return [result]

    try:
        return context.parallelize(parts, len(parts)).mapPartitionsWithIndex(task).collect()
    except Exception as error:
        text = str(error)
        if marked := re.search(f"^{_MARK}(.*)", text, re.MULTILINE):
            raise HeadraceError(json.loads(marked[1])) from None
        summary = "\n".join(line for line in text.splitlines() if line and not line.startswith("\t"))
        raise failure(f"The Spark job failed: {summary[:4000]}") from error


def for_every_slot(context: SparkContext, part: Json) -> list[Json]:
    """Enough copies to reach each executor of an idle cluster. Spark has no way to name one."""
    return [part] * context.defaultParallelism

"""Finds a Node project's formats, and makes them known to a Spark session."""

import json
import os
import subprocess
from collections.abc import Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

from pyspark.errors import AnalysisException
from pyspark.sql import SparkSession

from .jobs import for_every_slot, run_job
from .node import Program, failure, find_node
from .project import Project
from .pruning import add_pruning_rule
from .shipping import ship
from .source import source_class

_LOCATE = """
const { createRequire } = require("node:module");
const library = createRequire(process.argv[1]).resolve("headrace");
console.log(JSON.stringify([library, createRequire(library).resolve("@headrace/spark/child")]));
"""

#: The names that each session has from us, in lower case, so that a second call does not take them for the user's.
_OUR_NAMES: WeakKeyDictionary[SparkSession, set[str]] = WeakKeyDictionary()


def register(
    spark: SparkSession,
    *,
    project: str | os.PathLike[str] = ".",
    plugins: Sequence[str] = (),
    setup: str | os.PathLike[str] | None = None,
    node: str | None = None,
    env: Sequence[str] = (),
) -> list[str]:
    """Registers every format, checks that the executors can run them, and returns their names.

    A format whose name Spark has already, such as csv, gets the prefix `headrace_`. So does a format that gives
    way, such as syslog, if you have registered a Python data source of that name.

    Args:
        project: a directory where the npm package `headrace` is installed.
        plugins: modules with more formats, stores, codecs or decoders, found from the working directory.
        setup: a module that fills the container of every Node process, for plugins that are classes.
        node: Node on every machine. By default at the same path as here, or else `node` on the PATH.
        env: the names of environment variables to pass to Node, beside those that WebHDFS reads.
    """
    here = find_node(node or "node")
    library, script = _locate(here, os.path.abspath(project))
    program = Program([node] if node else [here, "node"], script, owner="check")
    found = Project(program, os.getcwd(), library, list(plugins), {}, None if setup is None else os.fspath(setup))
    description = found.ask("describe", forward=list(env))
    found = replace(found, env=description["env"])

    context = spark.sparkContext
    ship(context)
    run_job(context, program, {"op": "modules"}, for_every_slot(context, {"urls": description["urls"]}))
    add_pruning_rule(spark)
    taken = [format for format in description["givingWay"] if _is_users_source(spark, format)]
    names = [_register_format(spark, found, format, format in taken) for format in description["formats"]]
    _OUR_NAMES.setdefault(spark, set()).update(name.lower() for name in names)
    return names


def _locate(node: str, project: str) -> list[str]:
    result = subprocess.run([node, "-e", _LOCATE, os.path.join(project, "index.js")], capture_output=True, check=False)
    if result.returncode != 0:
        raise failure(f'The npm package "headrace" is not installed in {project}. Give register() its project.')
    paths: list[str] = json.loads(result.stdout)
    return paths


def _is_users_source(spark: SparkSession, name: str) -> bool:
    """Spark lets one Python data source replace another, with only a line in its log."""
    if name.lower() in _OUR_NAMES.get(spark, ()):
        return False
    return bool(spark._jsparkSession.sessionState().dataSourceManager().dataSourceExists(name))


def _register_format(spark: SparkSession, project: Project, format: str, is_taken: bool) -> str:
    name = f"headrace_{format}" if is_taken else format
    try:
        spark.dataSource.register(source_class(project, format, name))
    except AnalysisException as error:
        if error.getCondition() != "DATA_SOURCE_ALREADY_EXISTS":
            raise
        name = f"headrace_{format}"
        spark.dataSource.register(source_class(project, format, name))
    return name

"""A Headrace format, as Spark's Python Data Source API wants it."""

import uuid
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar

from pyspark.sql.datasource import DataSource, DataSourceReader, InputPartition
from pyspark.sql.pandas.types import to_arrow_schema
from pyspark.sql.types import StructType

from .frames import Json
from .node import Program, call, stream

if TYPE_CHECKING:
    import pyarrow


@dataclass(frozen=True, repr=False)
class Project:
    """The Node project whose formats are used. It has no repr, since `env` holds secrets."""

    program: Program
    #: What relative paths start from.
    directory: str
    library: str
    plugins: list[str]
    env: dict[str, str]

    def ask(self, op: str, **request: Any) -> Any:
        common = {"op": op, "library": self.library, "plugins": self.plugins, "env": self.env}
        return call(self.program, {**common, **request}, self.directory)


class _Reader(DataSourceReader):
    def __init__(self, project: Project, schema: StructType, plan: Json) -> None:
        self._program = replace(project.program, owner=str(uuid.uuid4()))
        self._request = {"op": "arrow", "env": project.env, "shared": plan["shared"]}
        self._schema = schema
        self._parts: list[Json] = plan["parts"]

    def partitions(self) -> list[InputPartition]:
        return [InputPartition(part) for part in self._parts]

    def read(self, partition: InputPartition | None) -> Iterator["pyarrow.RecordBatch"]:
        import pyarrow

        # Spark runs one task even where there are no partitions.
        if partition is None:
            return
        schema = to_arrow_schema(self._schema)
        for body in stream(self._program, {**self._request, **partition.value}):
            for batch in pyarrow.ipc.open_stream(body):
                yield batch.cast(schema)


class _Source(DataSource):
    project: ClassVar[Project]
    format: ClassVar[str]
    _inferred = False

    def schema(self) -> StructType:
        self._inferred = True
        return StructType.fromJson(self._ask("schema"))

    def reader(self, schema: StructType) -> DataSourceReader:
        return _Reader(self.project, schema, self._ask("plan", schema=schema.jsonValue(), inferred=self._inferred))

    def _ask(self, op: str, **request: Any) -> Any:
        options = {name.lower(): value for name, value in self.options.items()}
        return self.project.ask(op, format=self.format, options=options, **request)


def source_class(project: Project, format: str, name: str) -> type[DataSource]:
    """Spark calls a data source by the name of its class."""
    return type(name, (_Source,), {"project": project, "format": format})

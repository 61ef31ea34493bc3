"""The questions that the driver puts to src/child/planning.ts."""

from dataclasses import dataclass
from typing import Any

from pyspark.sql.types import StructType

from .frames import Json
from .node import Program, call


@dataclass(frozen=True, repr=False)
class Project:
    """The Node project whose formats are used. It has no repr, since `env` holds secrets."""

    program: Program
    #: What relative paths start from.
    directory: str
    library: str
    plugins: list[str]
    env: dict[str, str]
    setup: str | None = None

    def ask(self, op: str, **request: Any) -> Any:
        common = {"op": op, "library": self.library, "plugins": self.plugins, "setup": self.setup, "env": self.env}
        return call(self.program, {**common, **request}, self.directory)


class Load:
    """One call of `load()`: a format with its options, and what inference found."""

    def __init__(self, project: Project, format: str, options: dict[str, str]) -> None:
        self.project = project
        self._request = {"format": format, "options": {name.lower(): value for name, value in options.items()}}
        self._inferred: Json | None = None

    def infer_schema(self) -> StructType:
        self._inferred = self._ask("schema")
        return StructType.fromJson(self._inferred["schema"])

    def directories(self, schema: StructType) -> list[str]:
        """The names of the columns that come from Hive directories."""
        answer = self._inferred or self._ask("directories", schema=schema.jsonValue())
        return list(answer["directories"])

    def plan(self, schema: StructType, conditions: list[Json]) -> Json:
        inferred = self._inferred is not None
        return self._ask("plan", schema=schema.jsonValue(), inferred=inferred, conditions=conditions)

    def _ask(self, op: str, **request: Any) -> Json:
        answer: Json = self.project.ask(op, **self._request, **request)
        return answer

import { columnNameOf, type ColumnRef, type SortKey } from "../../plan/column.js";
import type { SortVerb } from "../../plugin/verbs.js";
import { locateColumn } from "../../schema/paths.js";
import { HeadraceError } from "../../support/errors.js";
import { withVerb } from "./query.js";
import type { Rows } from "./rows.js";

export type Sortable = string | ColumnRef | SortKey;

export function orderBy(rows: Rows, items: readonly Sortable[]): Rows {
  if (items.length === 0) throw invalid();
  const { schema } = rows.plan;
  const keys = items.map(sortKey).map(({ column, descending, nulls }) => ({
    path: locateColumn(schema, column).path,
    descending,
    nullsFirst: nulls === "first",
  }));
  return withVerb([rows], { kind: "sort", keys }, `sort by ${keys.map(describeKey).join(", ")}`, schema);
}

function sortKey(item: Sortable): Omit<SortKey, "kind"> {
  const column = columnNameOf(item) ?? item;
  if (typeof column === "string") return { column, descending: false, nulls: "last" };
  const key = item as SortKey | null | undefined;
  if (key?.kind === "sort" && (key.nulls === "first" || key.nulls === "last")) return key;
  throw invalid();
}

function describeKey({ path, descending, nullsFirst }: SortVerb["keys"][number]): string {
  return `${path.join(".")}${descending ? " desc" : ""}${nullsFirst ? " nulls first" : ""}`;
}

function invalid(): HeadraceError {
  return new HeadraceError(
    "INVALID_ARGUMENT",
    'orderBy takes columns, as in orderBy("src", col("rt").desc(), col("dpt").asc({ nulls: "first" })).',
  );
}

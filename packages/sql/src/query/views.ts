// Which tables stay in DuckDB when a query names them: planned queries, and the DataFrame methods that are SQL.
import type { Schema } from "@headrace/core";
import type { SqlCatalog, SqlQuery, SqlTable } from "@headrace/core/sql";
import { inputName, lower, withOurStrings, type Lowered } from "../verbs/lower.js";
import { ambiguitiesIn, expand, type View, type ViewOf } from "./expand.js";

interface Planned {
  /** How many queries lie below it whose rows leave DuckDB and come back. */
  readonly depth: number;
  readonly view?: View;
}

const planned = new WeakMap<SqlQuery, Planned>();

export function notePlanned(query: SqlQuery, facts: Planned): void {
  planned.set(query, facts);
}

/** The depth of a query that scans these tables. */
export function depthOver(tables: readonly SqlTable[]): number {
  return 1 + tables.reduce((most, table) => Math.max(most, depthOf(table)), -1);
}

/** Any method may be a query, and counting one too many does no harm. */
function depthOf({ query, inputs }: SqlTable): number {
  return inputs ? depthOver(inputs) : ((query && planned.get(query)?.depth) ?? -1);
}

export async function viewOf(table: SqlTable): Promise<View | undefined> {
  const { method, inputs = [], schema } = table;
  if (!method) return plannedView(table);
  const lowered = lower(
    method.verb,
    inputs.map((input) => input.schema),
    schema,
  );
  const inputView: ViewOf = async (input) =>
    inputs.includes(input) && plannedView(input)
      ? viewOver([input], withOurStrings(input.schema), input.schema, method.catalog, viewOf)
      : viewOf(input);
  return viewOver(inputs, lowered, schema, method.catalog, inputView);
}

function plannedView({ query, hasSteps }: SqlTable): View | undefined {
  return query && !hasSteps ? planned.get(query)?.view : undefined;
}

async function viewOver(
  inputs: readonly SqlTable[],
  { text, params = [] }: Lowered,
  schema: Schema,
  catalog: SqlCatalog,
  viewOfInput: ViewOf,
): Promise<View> {
  const named = new Map(inputs.map((input, index) => [inputName(index), input]));
  const view = (name: string): SqlTable | undefined => named.get(name.toLowerCase()) ?? catalog.view(name);
  const expansion = await expand(text, params, { ...catalog, view }, viewOfInput, "method");
  // The names in a method's text have no bearing on the query around it, which names the result's columns anew.
  return { ...expansion, schema, mentions: new Set(), renamings: new Set(), settled: ambiguitiesIn(expansion) };
}

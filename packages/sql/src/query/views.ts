// Which tables stay in DuckDB when a query names them: planned queries, and the DataFrame methods that are SQL.
import type { Schema } from "@headrace/core";
import type { SqlCatalog, SqlQuery, SqlTable, Verb } from "@headrace/core/sql";
import { lower, withOurStrings, type Lowered } from "../verbs/lower.js";
import { requireValues, whereText } from "../verbs/where.js";
import { expand } from "./expand.js";
import { ambiguitiesIn, Inliner, type Expansion, type View, type ViewOf } from "./inliner.js";
import { valueHole, type Piece } from "./template.js";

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
  const { verb, catalog } = method;
  if (verb.kind === "where") return asView(await expandWhere(verb, inputs[0], catalog), schema);
  const schemas = inputs.map((input) => input.schema);
  return asView(await fill(lower(verb, schemas, schema), inputs, viewOfInput), schema);
}

function plannedView({ query, hasSteps }: SqlTable): View | undefined {
  return query && !hasSteps ? planned.get(query)?.view : undefined;
}

async function viewOfInput(input: SqlTable): Promise<View | undefined> {
  if (!plannedView(input)) return viewOf(input);
  return asView(await fill(withOurStrings(input.schema), [input], viewOf), input.schema);
}

/** The names in a method's text have no bearing on the query around it, which names the result's columns anew. */
function asView(expansion: Expansion, schema: Schema): View {
  return { ...expansion, schema, mentions: new Set(), renamings: new Set(), settled: ambiguitiesIn(expansion) };
}

async function expandWhere(
  { text, params }: Extract<Verb, { kind: "where" }>,
  self: SqlTable,
  catalog: SqlCatalog,
): Promise<Expansion> {
  const view = (name: string): SqlTable | undefined => (name.toLowerCase() === "self" ? self : catalog.view(name));
  const viewOfTable: ViewOf = (table) => (table === self ? viewOfInput(table) : viewOf(table));
  const expansion = await expand(whereText(text), params, { ...catalog, view }, viewOfTable, "method");
  requireValues(expansion.statements.flat());
  return expansion;
}

/** The text is all ours, so its holes are found without a trip to DuckDB's parser. */
async function fill({ text, params = [] }: Lowered, inputs: readonly SqlTable[], views: ViewOf): Promise<Expansion> {
  const inliner = new Inliner(new Set(), views, "method");
  const pieces: Piece[][] = [];
  for (const part of text.split(/([@$]\d+)/)) {
    const index = Number(part.slice(1));
    if (part.startsWith("@")) pieces.push(await inliner.unnamedPiecesOf(inputs[index]));
    else pieces.push([part.startsWith("$") ? valueHole(params[index]) : part]);
  }
  return inliner.expansion([pieces.flat()]);
}

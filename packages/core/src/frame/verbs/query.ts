// Chains of verbs for the SQL engine. A chain is planned by each action, so that building one needs no `await`.
import type { Batch, Column } from "../../columns/batch.js";
import { describeStep } from "../../plan/explain.js";
import { planOf, type Step } from "../../plan/plan.js";
import { inputPath } from "../../plan/pushdown.js";
import { schemaAfter } from "../../plan/steps.js";
import type { Host, Scan } from "../../plugin/contracts.js";
import type { SimpleVerb, Verb } from "../../plugin/verbs.js";
import { wholeNumber } from "../../run/engine.js";
import { allColumns, pruneSchema } from "../../schema/paths.js";
import { field, fieldNames, isArray, isStruct, type DataType, type Schema } from "../../schema/types.js";
import { HeadraceError } from "../../support/errors.js";
import { derive, queryOf, type Rows } from "./rows.js";

const COUNTED_BATCH_ROWS = 65_536;
/** DuckDB's parser takes subqueries somewhat deeper than this, which leaves room for those that an action adds. */
const MAX_DEPTH = 100;
/** A DataFrame that is joined to itself again and again doubles at every step. */
const MAX_SIZE = 900;

/** Has the SQL engine carry out a verb. */
export function withVerb(given: readonly Rows[], verb: Verb, description: string, schema: Schema): Rows {
  const inputs = given.map(withStepsAsVerbs);
  const below = inputs.flatMap(({ plan }) => queryOf(plan) ?? []);
  const depth = 1 + below.reduce((most, query) => Math.max(most, query.depth), 0);
  const size = 1 + below.reduce((sum, query) => sum + query.size, 0);
  // As with a view, the text keeps the views that it was written against.
  const views = new Map(verb.kind === "where" ? inputs[0].engine.views : []);
  const query = { description, inputs, verb, views, depth, size };
  const rows: Rows = derive(query, schema, (host, scan) => runQuery(rows, scan, host));
  return rows;
}

/** Throws if the rows come from a query that has grown too large. */
export function checkQuerySize({ plan }: Rows): void {
  const query = queryOf(plan);
  if (!query || (query.depth <= MAX_DEPTH && query.size <= MAX_SIZE)) return;
  throw new HeadraceError(
    "LIMIT_EXCEEDED",
    `A chain may have ${MAX_DEPTH} verbs in a row that run in DuckDB, and ${MAX_SIZE} with those of its joins and ` +
      "unions. Combine some, or write a part to files and read that.",
  );
}

/** Adds a step. One that follows a query becomes a part of it, if it can. */
export function withStep(rows: Rows, step: Step, schema = rows.plan.schema): Rows {
  const { engine, plan } = rows;
  const query = queryOf(plan);
  if (!query || !isSimple(step)) return { engine, plan: { source: plan.source, steps: [...plan.steps, step], schema } };
  if (step.kind !== "select" || query.verb.kind !== "select") return withVerb([rows], step, describeStep(step), schema);
  // Renaming every column in a loop thus makes one verb.
  const toInput = inputPath(query.verb.columns);
  const both = { ...step, columns: step.columns.map(({ name, path }) => ({ name, path: toInput(path) })) };
  return withVerb(query.inputs, both, describeStep(both), schema);
}

export function limit(rows: Rows, count: number): Rows {
  return withStep(rows, { kind: "limit", count: wholeNumber("A limit", count, 0) });
}

/** Keeps some whole columns, in the schema's order. */
export function withColumnsOf(rows: Rows, wanted: Schema): Rows {
  if (wanted.fields.length === rows.plan.schema.fields.length) return rows;
  const schema = pruneSchema(rows.plan.schema, allColumns(wanted));
  const columns = fieldNames(schema).map((name) => ({ name, path: [name] }));
  return withStep(rows, { kind: "select", columns }, schema);
}

function isSimple(step: Step): step is SimpleVerb {
  return step.kind === "select" || step.kind === "filter" || step.kind === "limit";
}

/** The steps after `sql(...)` would otherwise cut the chain into two queries. */
function withStepsAsVerbs(given: Rows): Rows {
  const { source, steps } = given.plan;
  if (!source.query || !steps.every(isSimple)) return given;
  let rows: Rows = { engine: given.engine, plan: planOf(source) };
  for (const step of steps) rows = withVerb([rows], step, describeStep(step), schemaAfter(rows.plan.schema, [step]));
  return rows;
}

async function* runQuery(whole: Rows, { columns, ...hints }: Scan, host: Host): AsyncGenerator<Batch> {
  const rows = withHints(whole, hints);
  yield* columns.fields.length === 0 ? countRows(rows, host) : batchesOf(withColumnsOf(rows, columns), host);
}

/** Applies what a scan has pushed down. */
export function withHints(given: Rows, hints: Pick<Scan, "filters" | "limit">): Rows {
  const rows = hints.filters.reduce((input, condition) => withStep(input, { kind: "filter", condition }), given);
  return hints.limit === undefined ? rows : limit(rows, hints.limit);
}

/** Gives as many rows without columns, which need not leave the engine one by one. */
async function* countRows(rows: Rows, host: Host): AsyncGenerator<Batch> {
  const verb: Verb = { kind: "group", keys: [], aggregates: [{ fn: "count" }] };
  const counted = withVerb([rows], verb, "count", { fields: [field("count", "long")] });
  for await (const { numRows, columns } of batchesOf(counted, host)) {
    for (let left = numRows === 0 ? 0 : Number(columns[0].values![0]); left > 0; left -= COUNTED_BATCH_ROWS)
      yield { schema: { fields: [] }, numRows: Math.min(left, COUNTED_BATCH_ROWS), columns: [] };
  }
}

/** The engine has names of its own for fields that differ in case alone, so they are matched by place. */
async function* batchesOf(rows: Rows, host: Host): AsyncGenerator<Batch> {
  const { schema } = rows.plan;
  const query = await (await import("../sql.js")).planRows(rows);
  for await (const { numRows, columns } of query.run(host))
    yield { schema, numRows, columns: schema.fields.map(({ type }, place) => restored(type, columns[place])) };
}

/** A struct without fields comes back from the engine as a boolean. */
function restored(type: DataType, column: Column): Column {
  if (isArray(type)) return { ...column, children: [restored(type.element, column.children![0])] };
  if (!isStruct(type)) return column;
  const children = type.fields.map((member, place) => restored(member.type, column.children![place]));
  return { length: column.length, validity: column.validity, children };
}

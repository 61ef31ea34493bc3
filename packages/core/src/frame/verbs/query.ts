// Chains of verbs for the SQL engine. A chain is planned by each action, so that building one needs no `await`.
import type { Batch, Column } from "../../columns/batch.js";
import { describeStep } from "../../plan/explain.js";
import { planOf, type Step } from "../../plan/plan.js";
import { schemaAfter } from "../../plan/steps.js";
import type { Host, Scan } from "../../plugin/contracts.js";
import type { SimpleVerb, Verb } from "../../plugin/verbs.js";
import { wholeNumber } from "../../run/engine.js";
import { allColumns, pruneSchema } from "../../schema/paths.js";
import { field, fieldNames, isArray, isStruct, type DataType, type Schema } from "../../schema/types.js";
import { derive, queryOf, type Rows } from "./rows.js";

const COUNTED_BATCH_ROWS = 65_536;

/** Has the SQL engine carry out a verb. */
export function withVerb(inputs: readonly Rows[], verb: Verb, description: string, schema: Schema): Rows {
  // As with a view, the text keeps the views that it was written against.
  const views = new Map(verb.kind === "where" ? inputs[0].engine.views : []);
  const query = { description, inputs: inputs.map(withStepsAsVerbs), verb, views };
  const rows: Rows = derive(query, schema, (host, scan) => runQuery(rows, scan, host));
  return rows;
}

/** Adds a step. One that follows a query becomes a part of it, if it can. */
export function withStep(rows: Rows, step: Step, schema = rows.plan.schema): Rows {
  const { engine, plan } = rows;
  if (queryOf(plan) && isSimple(step)) return withVerb([rows], step, describeStep(step), schema);
  return { engine, plan: { source: plan.source, steps: [...plan.steps, step], schema } };
}

export function limit(rows: Rows, count: number): Rows {
  return withStep(rows, { kind: "limit", count: wholeNumber("A limit", count, 0) });
}

/** Keeps some whole columns, in the schema's order. */
export function withColumnsOf(rows: Rows, wanted: Schema): Rows {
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

// Makes the job that runs a query, and learns its columns and what it needs of its tables.
import { toSchema, type Schema, type SqlParams } from "@headrace/core";
import type { SqlTable } from "@headrace/core/sql";
import { describeJob } from "../duckdb/client.js";
import type { Job } from "../duckdb/protocol.js";
import { plannedScanSql, scanSql, withoutScanSql } from "../duckdb/scan-sql.js";
import { boundPlan } from "../pushdown/bound-plan.js";
import { findNeeds, type Needs } from "../pushdown/needs.js";
import { gainsFromThreads } from "../pushdown/parallel.js";
import { fillIn } from "./fill-in.js";
import { tablesOf, withoutParameters, withSharedTables, type Statements, type TableHole } from "./template.js";

const EXPLAIN_SCHEMA = "explain_key string, explain_value string";
/** DuckDB gathers rows between its operators, so a LIMIT would wait for more than a stream may ever bring. */
const UNBUFFERED = ["SET SESSION enable_caching_operators = false"];

export interface PreparedJob {
  readonly job: Job;
  /** Of the result, with the names that DuckDB gives. */
  readonly schema: Schema;
  /** These two have an entry for each of the job's tables. */
  readonly holes: readonly TableHole[];
  readonly needs: readonly Needs[];
}

/** `prefix` is `EXPLAIN` and its like, or empty. */
export async function prepareJob(statements: Statements, prefix: string, params: SqlParams): Promise<PreparedJob> {
  try {
    return await prepare(statements, prefix, params);
  } catch (error) {
    // A subquery that GROUP BY repeats must be the same in both places, and with a scan each it is not.
    const shared = withSharedTables(statements);
    if (tablesOf(shared).length === tablesOf(statements).length) throw error;
    return prepare(shared, prefix, params);
  }
}

async function prepare(statements: Statements, prefix: string, params: SqlParams): Promise<PreparedJob> {
  const holes = tablesOf(statements);
  const asPlanned = (hole: TableHole, index: number): string => plannedScanSql(index, hole.schema);
  const tables = holes.map(({ schema }) => schema);
  const draft: Job = { database: "serial", ...fillIn(statements, asPlanned), params, tables };

  const planning =
    holes.length > 0 ? boundPlan(fillIn(statements.map(withoutParameters), asPlanned), tables) : undefined;
  // A mistake in the query fails both, and `describeJob` tells it better.
  planning?.catch(() => undefined);
  const { fields } = await describeJob(draft);
  const plan = await planning;
  const needs = findNeeds(plan, holes);

  const whole: Job = {
    ...draft,
    database: !plan || gainsFromThreads(plan) ? "parallel" : "serial",
    ...fillIn(statements, (hole, index) => scanSql(index, hole.schema, needs[index].given)),
    tables: needs.map(({ given }) => given),
  };
  const isLive = holes.some(({ table }) => readsStream(table));
  const setup = [...(isLive ? UNBUFFERED : []), ...(whole.setup ?? [])];
  const job = prefix === "EXPLAIN " ? draft : { ...whole, setup };
  const result = { fields: fields.map((field) => ({ ...field, name: withoutScanSql(field.name) })) };
  const schema = prefix ? toSchema(EXPLAIN_SCHEMA) : result;
  return { job: { ...job, sql: prefix + job.sql }, schema, holes, needs };
}

function readsStream({ isStream, inputs = [], query }: SqlTable): boolean {
  return isStream || [...inputs, ...(query?.inputs.map(({ table }) => table) ?? [])].some(readsStream);
}

import { availableParallelism } from "node:os";
import { quoted, type Host, type SqlParams } from "@headrace/core";
import { JobQueue, type SqlCatalog, type SqlQuery } from "@headrace/core/sql";
import { runJob } from "../duckdb/client.js";
import { sqlSchema, type Ambiguity } from "../duckdb/names.js";
import type { Feed } from "../duckdb/scans.js";
import type { Needs } from "../pushdown/needs.js";
import type { Query } from "../text/statements.js";
import { expand } from "./expand.js";
import { ambiguitiesIn } from "./inliner.js";
import { prepareJob } from "./jobs.js";
import type { TableHole } from "./template.js";
import { depthOver, notePlanned, viewOf } from "./views.js";

const QUERIES_AT_ONCE = Math.max(4, availableParallelism());

/** One for each depth, so that a query never takes the turn of one that it waits for. */
const queues: JobQueue[] = [];

export async function planQuery({ text, prefix }: Query, params: SqlParams, catalog: SqlCatalog): Promise<SqlQuery> {
  const expansion = await expand(text, params, catalog, viewOf, "query");
  const { job, schema: described, holes, needs } = await prepareJob(expansion.statements, prefix, params);
  const schema = sqlSchema(described);
  const ambiguities = ambiguitiesIn(expansion);
  const depth = depthOver(holes.map(({ table }) => table));
  const query: SqlQuery = {
    schema,
    inputs: holes.map(({ table }, index) => ({ table, filters: needs[index].filters })),
    async *run(host) {
      for (const ambiguity of ambiguities) report(ambiguity, host);
      const queue = (queues[depth] ??= new JobQueue(QUERIES_AT_ONCE));
      const feeds = holes.map((hole, index) => feedOf(hole, needs[index], host));
      for await (const batch of runJob(job, { queue, feeds, host })) yield { ...batch, schema };
    },
  };
  const canNest = !prefix && expansion.statements.length === 1;
  notePlanned(query, { depth, view: canNest ? { ...expansion, schema: described } : undefined });
  return query;
}

function feedOf({ table }: TableHole, { read, filters }: Needs, host: Host): Feed {
  return (places, signal) => {
    const fields = places.map((place) => read.fields[place]);
    return table.scan({ columns: fields.map(({ name }) => name), shape: { fields }, filters, signal }, host);
  };
}

function report({ written, taken, other, otherInSql }: Ambiguity, host: Host): void {
  host.report("ambiguous-column", () => ({
    message: `names in SQL ignore case, so ${quoted(written)} was taken as ${quoted(taken)} and not as ${quoted(other)}`,
    remedy: `Write ${quoted(otherInSql)} for ${quoted(other)}.`,
  }));
}

import { batchFromRows, createContext, toSchema } from "headrace";

/** A context on the calling thread, with what it has reported. */
export function quietContext(options = {}) {
  const reports = [];
  return { reports, context: createContext({ workers: 0, onReport: (report) => reports.push(report), ...options }) };
}

let spies = 0;

/** Loads some rows through a provider that keeps every scan it is asked for. */
export async function spied(context, ddl, rows) {
  const schema = toSchema(ddl);
  const scans = [];
  const name = `spy${spies++}`;
  await context.register({
    apiVersion: 1,
    name,
    inferSchema: () => ({ schema }),
    planPartitions: (scan) => (scans.push(scan), { partitions: [null] }),
    readPartition: () => [batchFromRows(schema, rows)],
  });
  return { df: await context.read.format(name).load(), scans };
}

export const arrays = async (df, options) => (await df.collect(options)).map(Object.values);

/** For results whose order is not fixed. */
export const sorted = async (df) => (await arrays(df)).sort((a, b) => (String(a) < String(b) ? -1 : 1));

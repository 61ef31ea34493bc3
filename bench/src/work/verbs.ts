import { col, createContext, type DataFrame } from "headrace";
import type { Outcome } from "../measure.js";

interface Job {
  readonly chain: (events: DataFrame, ports: DataFrame) => DataFrame<object>;
  /** The same as SQL, over the views `events` and `ports`. */
  readonly text: string;
}

const JOBS: Readonly<Record<string, Job>> = {
  "The ten busiest sources": {
    chain: (events) => events.where(col("dpt").eq(22)).groupBy("src").count().orderBy(col("count").desc()).limit(10),
    text: "SELECT src, count(*) AS count FROM events WHERE dpt = 22 GROUP BY src ORDER BY count DESC LIMIT 10",
  },
  "A sort of all columns": {
    chain: (events) => events.orderBy("src", col("rt").desc()),
    text: "FROM events ORDER BY src, rt DESC",
  },
  "Distinct pairs": {
    chain: (events) => events.select("src", "dpt").distinct(),
    text: "SELECT DISTINCT src, dpt FROM events",
  },
  "A join, then a count": {
    chain: (events, ports) => events.join(ports, "dpt").groupBy("service").count(),
    text: "SELECT service, count(*) AS count FROM events JOIN ports USING (dpt) GROUP BY service",
  },
};

export const JOB_NAMES: readonly string[] = Object.keys(JOBS);

const context = createContext();
const ports = context.createDataFrame(Array.from({ length: 1024 }, (_, dpt) => ({ dpt, service: `s${dpt % 100}` })));

export async function byVerbs(path: string, job: string): Promise<Outcome> {
  return drain(JOBS[job].chain(await context.read.cef(path), ports));
}

export async function bySql(path: string, job: string): Promise<Outcome> {
  (await context.read.cef(path)).createOrReplaceTempView("events");
  ports.createOrReplaceTempView("ports");
  return drain(await context.sql(JOBS[job].text));
}

async function drain(df: DataFrame<object>): Promise<Outcome> {
  let rows = 0;
  let counted = 0;
  for await (const batch of df.batches()) {
    rows += batch.numRows;
    if (df.columns.includes("count")) for (const count of batch.getChild("count")) counted += Number(count);
  }
  return { rows, counted, columns: df.columns.length };
}

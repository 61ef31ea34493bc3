import { sparkRunner } from "@headrace/spark";
import { col, createContext, type Context } from "headrace";
import type { Outcome } from "../measure.js";

/** The keys outside the schema are reported, as expected. */
const onReport = (): void => undefined;
let context: Context | undefined;

/** Counts the events for port 22. Spark starts in the first run, and serves the later ones. */
export async function countOnSpark(master: string, path: string, options: Record<string, number>): Promise<Outcome> {
  context ??= createContext({ onReport, runner: sparkRunner({ master, conf: { "spark.ui.enabled": false } }) });
  const df = await context.read.schema("dpt int").options(options).cef(path);
  return { 22: await df.filter(col("dpt").eq(22)).count() };
}

/** Counts the events for each port on this machine, where 0 stands for none. */
export async function countWithSql(path: string): Promise<Outcome> {
  context ??= createContext({ onReport, workers: 2 });
  (await context.read.schema("dpt int").cef(path)).createOrReplaceTempView("events");
  const counts = await context.sql("SELECT coalesce(dpt, 0) AS port, count(*) AS n FROM events GROUP BY dpt");
  return Object.fromEntries((await counts.collect()).map(({ port, n }) => [port, Number(n)]));
}

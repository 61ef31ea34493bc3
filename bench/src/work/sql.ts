import { DuckDBInstance } from "@duckdb/node-api";
import { read, sql } from "headrace";
import type { Outcome } from "../measure.js";

const QUERY = "SELECT src, count(*) AS n FROM events WHERE dpt = 22 GROUP BY src";

export async function headrace(path: string): Promise<Outcome> {
  (await read.cef(path)).createOrReplaceTempView("events");
  let [groups, events] = [0, 0];
  for await (const batch of (await sql(QUERY)).batches()) {
    groups += batch.numRows;
    for (const n of batch.getChild("n")) events += Number(n);
  }
  return { groups, events };
}

export async function duckdb(path: string): Promise<Outcome> {
  const connection = await (await DuckDBInstance.create()).connect();
  const lines = "read_csv($1, columns = {line: 'VARCHAR'}, delim = E'\\x01', quote = '', auto_detect = false)";
  const value = (key: string): string => `nullif(regexp_extract(line, '[| ]${key}=([^ ]*)', 1), '')`;
  const events = `SELECT ${value("src")} AS src, ${value("dpt")}::INT AS dpt FROM ${lines}`;
  const result = await connection.run(`WITH events AS (${events}) ${QUERY}`, [path]);
  const [, counts] = await result.getColumns();
  return { groups: counts.length, events: counts.reduce<number>((sum, n) => sum + Number(n), 0) };
}

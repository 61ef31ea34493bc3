import { statSync } from "node:fs";
import { tenfold } from "../files.js";
import { measure } from "../measure.js";
import { atLeast, atMost, rate, scaling, speedup } from "../report.js";
import { cefFile } from "./cef.js";

export async function prepare(): Promise<{ path: string; tenTimes: string }> {
  const path = await cefFile();
  return { path, tenTimes: await tenfold("events-x10", path) };
}

export default async function sql(): Promise<void> {
  const { path, tenTimes } = await prepare();
  const { size } = statSync(path);
  const read = { format: "cef", path };
  const scan = rate("Scan of src and dpt", size, measure(["headrace", "scan", { ...read, select: ["src", "dpt"] }]));
  const query = rate("Count by src where dpt = 22", size, measure(["sql", "headrace", path]));
  const alone = rate("DuckDB alone, with regexp_extract", size, measure(["sql", "duckdb", path]));
  atMost("Time of the query / time of the scan", query.seconds / scan.seconds, 2);
  atLeast("Headrace / DuckDB alone", speedup(query, alone), 1);
  const once = rate("CEF to Parquet", size, measure(["headrace", "convert", read, "parquet"], 1));
  scaling("CEF to Parquet", once, measure(["headrace", "convert", { ...read, path: tenTimes }, "parquet"], 1));
}

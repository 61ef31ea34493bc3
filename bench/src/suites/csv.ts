import { statSync } from "node:fs";
import { csvLines } from "../data/csv.js";
import { generated, MB, tenfold } from "../files.js";
import { measure } from "../measure.js";
import { rate, scaling } from "../report.js";

export async function prepare(): Promise<{ path: string; tenTimes: string }> {
  const path = await generated("orders.csv", 50 * MB, csvLines());
  return { path, tenTimes: await tenfold("orders-x10", path) };
}

export default async function csv(): Promise<void> {
  const { path, tenTimes } = await prepare();
  const { size } = statSync(path);
  const read = { format: "csv", path, options: { header: true, inferSchema: true }, sum: "quantity" };

  rate("Headrace, typed columns, inference included, default workers", size, measure(["headrace", "scan", read], 3));
  const larger = { ...read, path: tenTimes };
  scaling(
    "CSV to JSON",
    measure(["headrace", "convert", read, "json"], 1),
    measure(["headrace", "convert", larger, "json"], 1),
  );
}

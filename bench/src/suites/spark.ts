import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { cefLines } from "../data/cef.js";
import { generated, MB, scaled } from "../files.js";
import { measure, type Measurement } from "../measure.js";
import { agree, note, rate, speedup } from "../report.js";
import { cefFile } from "./cef.js";

const ROOT = join(import.meta.dirname, "../../..");
/** Two executors, with a core each. */
const MASTER = "local-cluster[2,1,1024]";
const FEW_TASKS = 2;
const MORE_TASKS = 2 * scaled(50);

export async function prepare(): Promise<{ python: string; whole: string; tiny: string }> {
  const { useSpark } = await import(pathToFileURL(join(ROOT, "integration/spark/environment.js")).href);
  return { python: useSpark(), whole: await cefFile(), tiny: await generated("events-1mb.cef", MB, cefLines()) };
}

export default async function spark(): Promise<void> {
  const { python, whole, tiny } = await prepare();
  const { size } = statSync(whole);
  const { headrace, regexp }: Record<string, Measurement> = JSON.parse(
    execFileSync(python, [join(ROOT, "bench/peers/spark/count_by_key.py"), ROOT, MASTER, whole], {
      stdio: ["ignore", "pipe", "inherit"],
      encoding: "utf8",
    }),
  );
  rate("Count by key, PySpark with Headrace's cef", size, headrace);
  rate("Count by key, PySpark with read.text and regexp_extract", size, regexp);
  const local = rate("Count by key, Headrace's SQL on two threads", size, measure(["spark", "countWithSql", whole]));
  note("Headrace's cef / regexp_extract, both on Spark", speedup(headrace, regexp));
  note("Local SQL / Headrace's cef on Spark", speedup(local, headrace));

  // The work is in other processes, so this one's memory and processor time say nothing.
  const count = (path: string, options = {}): Measurement => {
    const { seconds, outcome } = measure(["spark", "countOnSpark", MASTER, path, options]);
    return { seconds, outcome };
  };
  agree(local, rate("Count of one key, sparkRunner", size, count(whole)));
  const [few, many] = [FEW_TASKS, FEW_TASKS + MORE_TASKS].map((partitions) => count(tiny, { partitions }));
  agree(few, many);
  note("sparkRunner: seconds for an action on a tiny input", few.seconds);
  note("sparkRunner: milliseconds of a core for each task", (2000 * (many.seconds - few.seconds)) / MORE_TASKS);
}

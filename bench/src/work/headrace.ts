import { mkdtemp, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { CACHE } from "../files.js";
import { createContext, type Context, type DataFrame } from "headrace";
import type { Outcome } from "../measure.js";

export interface Read {
  readonly format: string;
  readonly path: string;
  readonly options?: Readonly<Record<string, string | boolean>>;
  readonly select?: readonly string[];
  readonly workers?: number;
  /** A column of numbers whose total goes into the outcome. */
  readonly sum?: string;
}

let context: Context | undefined;

/** Loads in a context that lasts for all the runs of a measurement, as in a long-lived program. */
export async function load({ format, path, options = {}, select, workers }: Read): Promise<DataFrame> {
  context ??= createContext({ workers });
  const df = await context.read.format(format).options(options).load(path);
  return select ? df.select(select) : df;
}

/** Infers the schema, then reads every row into Arrow batches. */
export async function scan(read: Read): Promise<Outcome> {
  let [rows, sum] = [0, 0];
  for await (const batch of (await load(read)).batches()) {
    rows += batch.numRows;
    // The slots of nulls hold zero.
    if (read.sum) for (const value of batch.getChild(read.sum).data[0].values as Int32Array) sum += Number(value);
  }
  return read.sum ? { rows, sum } : { rows };
}

/** Writes to a scratch directory, and removes it. */
export async function convert(read: Read, format: string): Promise<Outcome> {
  const scratch = await mkdtemp(join(CACHE, "out-"));
  try {
    await (await load(read)).write.format(format).save(join(scratch, "out"));
    return { files: (await readdir(join(scratch, "out"))).length };
  } finally {
    await rm(scratch, { recursive: true });
  }
}

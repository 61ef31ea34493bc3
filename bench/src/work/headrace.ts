import { existsSync } from "node:fs";
import { mkdtemp, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { createContext, type Context, type DataFrame } from "headrace";
import { CACHE } from "../files.js";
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
  return total(await load(read), read.sum);
}

/** The same through SQL, for one column or nested field. */
export async function scanBySql(read: Read, name: string): Promise<Outcome> {
  (await load(read)).createOrReplaceTempView("records");
  return total(await context!.sql(`SELECT ${name} AS value FROM records`), "value");
}

export async function total(df: DataFrame, column: string | undefined): Promise<Outcome> {
  let [rows, sum] = [0, 0];
  for await (const batch of df.batches()) {
    rows += batch.numRows;
    if (column) sum += sumOf(batch.getChild(column).data[0].values as Int32Array | BigInt64Array);
  }
  return column ? { rows, sum } : { rows };
}

/** The slots of nulls hold zero. The longs are small, so that their high halves do too. */
function sumOf(values: Int32Array | BigInt64Array): number {
  const words = new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
  let sum = 0;
  for (let index = 0; index < words.length; index++) sum += words[index];
  return sum;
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

/** Writes one file. A later run writes a new one beside it, since replacing a file has a cost of its own. */
export async function write(read: Read, format: string, target: string): Promise<Outcome> {
  let path = target;
  while (existsSync(path)) path += "+";
  const options = { singleFile: true, ...(format === "csv" && { header: true }) };
  await (await load(read)).write.format(format).options(options).save(path);
  return {};
}

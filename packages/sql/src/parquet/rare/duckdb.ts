// A file with intervals, VARIANT, geometry or empty groups is read by DuckDB, which turns those into text.
import { HeadraceError, type Batch, type FileInput, type Host, type Schema } from "@headrace/core/plugin";
import { JobQueue } from "@headrace/core/sql";
import { describeJob, runJob } from "../../duckdb/client.js";
import { identifier, literal } from "../../text/quote.js";
import { localFile, type LocalFile } from "./local-file.js";
import { NOT_WHOLE, notSupported } from "../read/errors.js";
import type { Source } from "../read/source.js";

/** Each job holds a row group in memory, and every worker thread has a queue of its own. */
const reads = new JobQueue(2);

/** A query needs a column. This one has a name that no schema asks for. */
const NO_COLUMNS = 'true AS "\u0001"';

/** What DuckDB says of parts of Parquet that valid files use, and their names. */
const UNSUPPORTED: readonly { readonly says: RegExp; readonly feature: string }[] = [
  { says: /Unsupported compression codec "LZ4"/, feature: "the old LZ4 compression" },
  { says: /Unsupported compression codec "LZO"/, feature: "LZO compression" },
  { says: /BYTE_STREAM_SPLIT encoding is only/, feature: "the BYTE_STREAM_SPLIT encoding of other types than floats" },
  { says: /Not implemented Error/, feature: "a part of this file" },
];

export async function schemaByDuckDb(input: FileInput, source: Source): Promise<Schema> {
  const file = await localFile(input, source, "footer");
  try {
    return await describeJob({ database: "parallel", sql: `SELECT * FROM ${tableOf(file)}` });
  } catch (error) {
    throw unreadable(error, input, file);
  } finally {
    await file.release();
  }
}

export async function* batchesByDuckDb(
  input: FileInput,
  source: Source,
  names: readonly string[],
  host: Host,
): AsyncGenerator<Batch> {
  const file = await localFile(input, source, "whole");
  try {
    const sql = `SELECT ${names.map(identifier).join(", ") || NO_COLUMNS} FROM ${tableOf(file)}`;
    for await (const batch of runJob({ database: "parallel", sql }, { queue: reads, host }))
      if (batch.numRows > 0) yield batch;
  } catch (error) {
    throw unreadable(error, input, file);
  } finally {
    await file.release();
  }
}

/** The file as a table in SQL. */
function tableOf({ path }: LocalFile): string {
  return `read_parquet(${literal(path)}, hive_partitioning = false)`;
}

/** Puts a query's failure down to the file, under the name that the user knows it by. */
function unreadable(error: unknown, input: FileInput, file: LocalFile): unknown {
  if (!(error instanceof HeadraceError) || error.place.file !== undefined) return error;
  if (error.code !== "QUERY_FAILED" && error.code !== "IO_FAILED") return error;
  const why = error.message.replaceAll(file.path, input.file);
  const { feature } = UNSUPPORTED.find(({ says }) => says.test(why)) ?? {};
  const code = error.code === "IO_FAILED" ? "IO_FAILED" : "CORRUPT_FILE";
  const message = `${feature ? notSupported(feature) : NOT_WHOLE}: ${why}`;
  return new HeadraceError(code, message, { place: { file: input.file }, cause: error });
}

import { HeadraceError, type FileInput, type Schema } from "@headrace/core";
import { describeJob } from "../duckdb/client.js";
import { literal } from "../text/quote.js";
import type { LocalFile } from "./local-file.js";

/** The file as a table in SQL. */
export function tableOf({ path }: LocalFile): string {
  return `read_parquet(${literal(path)}, hive_partitioning = false)`;
}

export function schemaOf(file: LocalFile): Promise<Schema> {
  return describeJob({ sql: `SELECT * FROM ${tableOf(file)}` });
}

/** Puts a query's failure down to the file, under the name that the user knows it by. */
export function unreadable(error: unknown, input: FileInput, file: LocalFile): unknown {
  if (!(error instanceof HeadraceError) || error.code !== "QUERY_FAILED") return error;
  const why = error.message.replaceAll(file.path, input.file);
  return new HeadraceError("CORRUPT_FILE", `this is not whole Parquet, so check the format or fetch it again: ${why}`, {
    place: { file: input.file },
    cause: error,
  });
}

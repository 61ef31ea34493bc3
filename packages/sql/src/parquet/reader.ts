import { conformBatch, HeadraceError } from "@headrace/core";
import type { Batch, BlockDecoder, Field, FileInput, FormatScan, Host } from "@headrace/core";
import type { Inferred, InferRequest, RecordBlock, Schema } from "@headrace/core";
import { describeJob, runJob } from "../duckdb/client.js";
import { identifier, literal } from "../text/quote.js";
import { localFile, type LocalFile } from "./local-file.js";

interface ParquetBlock extends RecordBlock {
  readonly batch: Batch;
}

/** The columns of all the files, matched by name. */
export async function inferSchema({ inputs, schema }: InferRequest<unknown>): Promise<Inferred<undefined>> {
  if (schema) return { schema };
  const fields = new Map<string, Field>();
  for await (const input of inputs()) {
    const file = await localFile(input, "footer");
    try {
      for (const found of (await schemaOf(file)).fields) if (!fields.has(found.name)) fields.set(found.name, found);
    } catch (error) {
      throw unreadable(error, input, file);
    } finally {
      await file.release();
    }
  }
  return { schema: { fields: [...fields.values()] } };
}

export async function* parquetBlocks(
  input: FileInput,
  { columns }: FormatScan<unknown, undefined>,
  host: Host,
): AsyncGenerator<ParquetBlock> {
  const file = await localFile(input, "whole");
  try {
    const wanted = new Set(columns.fields.map(({ name }) => name.toLowerCase()));
    const present = (await schemaOf(file)).fields.filter(({ name }) => wanted.has(name.toLowerCase()));
    const list = present.map(({ name }) => identifier(name)).join(", ") || 'true AS "\u0001"';
    for await (const batch of runJob({ sql: `SELECT ${list} FROM ${source(file)}` }, [], host)) {
      let bounds: Int32Array | undefined;
      const allEmpty = (): Int32Array => (bounds ??= new Int32Array(2 * batch.numRows));
      if (batch.numRows > 0) yield { batch, bytes: new Uint8Array(0), bounds: allEmpty, offsetOf: () => 0 };
    }
    if (file.path === input.file) host.progress(Math.max(0, input.size! - (await input.head()).length));
  } catch (error) {
    throw unreadable(error, input, file);
  } finally {
    await file.release();
  }
}

export function createDecoder({ columns }: FormatScan<unknown, undefined>): BlockDecoder {
  return { decode: ({ batch }: ParquetBlock, notes) => [conformBatch(batch, columns, notes)] };
}

function source({ path }: LocalFile): string {
  return `read_parquet(${literal(path)}, hive_partitioning = false)`;
}

function schemaOf(file: LocalFile): Promise<Schema> {
  return describeJob({ sql: `SELECT * FROM ${source(file)}` });
}

function unreadable(error: unknown, input: FileInput, file: LocalFile): unknown {
  if (!(error instanceof HeadraceError) || error.code !== "QUERY_FAILED") return error;
  const why = error.message.replaceAll(file.path, input.file);
  return new HeadraceError("CORRUPT_FILE", `this is not whole Parquet, so check the format or fetch it again: ${why}`, {
    place: { file: input.file },
    cause: error,
  });
}

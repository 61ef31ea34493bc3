// For formats whose files hold typed columns, and no records to decode.
import type { Batch } from "../columns/batch.js";
import { columnFromValues } from "../columns/build.js";
import { nullColumns } from "../columns/nulls.js";
import { project } from "../columns/project.js";
import { valueReader } from "../columns/read.js";
import type { RecordBlock } from "../files/blocks.js";
import { findField } from "../schema/paths.js";
import type { Field, Schema } from "../schema/types.js";
import type { AnyIterable } from "../support/async.js";
import { noteMisfits } from "./decode-records.js";
import type { BlockDecoder, FormatScan, RecordNotes } from "./format.js";

interface BatchBlock extends RecordBlock {
  readonly batch: Batch;
}

/** The fields of several schemas, matched by name. Each has the type that it first came with. */
export async function mergeSchemas(schemas: AnyIterable<Schema>): Promise<Schema> {
  const fields = new Map<string, Field>();
  for await (const schema of schemas)
    for (const field of schema.fields) if (!fields.has(field.name)) fields.set(field.name, field);
  return { fields: [...fields.values()] };
}

/** A batch as a block for `decodeBatches`. Its records have no bytes, and all stand at `offset`. */
export function batchBlock(batch: Batch, offset = 0): RecordBlock {
  let bounds: Int32Array | undefined;
  const block: BatchBlock = {
    batch,
    bytes: new Uint8Array(0),
    bounds: () => (bounds ??= new Int32Array(2 * batch.numRows)),
    offsetOf: () => offset,
  };
  return block;
}

/** A decoder that gives each block's batch the wanted columns: matched by name, and converted where they must be. */
export function decodeBatches({ columns }: Pick<FormatScan, "columns">): BlockDecoder {
  return { decode: ({ batch }: BatchBlock, notes) => [conform(batch, columns, notes)] };
}

function conform(batch: Batch, wanted: Schema, notes: RecordNotes): Batch {
  const { numRows } = batch;
  const nulls = nullColumns();
  const columns = wanted.fields.map((field) => {
    const actual = findField(batch.schema, field.name);
    if (!actual || numRows === 0) return nulls(field.type, numRows);
    try {
      return project(batch, { fields: [{ ...field, name: actual.name }] }).columns[0];
    } catch {
      const read = valueReader(actual.type, batch.columns[batch.schema.fields.indexOf(actual)]);
      const values = Array.from({ length: numRows }, (_, row) => read(row));
      return columnFromValues(field.name, field.type, values, { onMisfit: noteMisfits(notes, 0) });
    }
  });
  return { schema: wanted, numRows, columns };
}

import { batchBlock, type Batch, type FileInput, type RecordBlock, type Schema } from "@headrace/core";
import type { Table } from "@uwdata/flechette";
import { fromArrowBatch, fromArrowField } from "./from-arrow.js";
import { MessageKind, messagesOf } from "./messages.js";
import { readTable } from "./tables.js";

export async function* arrowBlocks(input: FileInput, columns: Schema): AsyncGenerator<RecordBlock> {
  const wanted = new Set(columns.fields.map(({ name }) => name.toLowerCase()));
  /** The schema and the dictionaries so far. */
  const context: Uint8Array[] = [];
  for await (const { kind, bytes, offset } of messagesOf(input)) {
    if (kind !== MessageKind.batch && kind !== MessageKind.wholeFile) context.push(bytes);
    else {
      for (const batch of readTable([...context, bytes], input.file, (table) => batchesOf(table, wanted)))
        yield batchBlock(batch, offset);
    }
  }
}

function batchesOf(table: Table, wanted: ReadonlySet<string>): Batch[] {
  const fields = table.schema.fields.filter(({ name }) => wanted.has(name.toLowerCase())).map(fromArrowField);
  return (table.children[0]?.data ?? []).flatMap(({ length: numRows }, index) => {
    if (numRows === 0) return [];
    const columns = fields.map(({ name, type }) => fromArrowBatch(table.getChild(name).data[index], type));
    return { schema: { fields }, numRows, columns };
  });
}

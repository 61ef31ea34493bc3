import { batchBlock, field, type Batch, type FileInput, type RecordBlock, type Schema } from "@headrace/core";
import type { Table } from "@uwdata/flechette";
import { fromArrowBatch, fromArrowType, namesOf } from "./from-arrow.js";
import { messagesOf } from "./messages.js";
import { MessageKind } from "./metadata.js";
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
  const names = namesOf(table.schema.fields);
  const places = [...names.keys()].filter((place) => wanted.has(names[place].toLowerCase()));
  const fields = places.map((place) => field(names[place], fromArrowType(table.children[place].type, names[place])));
  return (table.children[0]?.data ?? []).flatMap(({ length: numRows }, index) => {
    if (!Number.isInteger(numRows) || table.children.some(({ data }) => data[index]?.length !== numRows))
      throw new RangeError("the columns of a batch differ in length");
    if (numRows === 0) return [];
    const columns = fields.map(({ type }, at) => fromArrowBatch(table.children[places[at]].data[index], type));
    return { schema: { fields }, numRows, columns };
  });
}

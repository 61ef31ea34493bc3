import { batchBlock, field, recordBlock, takeColumn } from "@headrace/core";
import type { Batch, FileInput, Host, RecordBlock, Schema } from "@headrace/core";
import type { Table } from "@uwdata/flechette";
import { unreadable } from "./errors.js";
import { fromArrowBatch, fromArrowType, namesOf, type OnFlaw } from "./from-arrow.js";
import { messagesOf } from "./messages.js";
import { MessageKind } from "./metadata.js";
import { readTable } from "./tables.js";

const FLAWS = {
  "changed-value": {
    message: "a time lost its digits below the microsecond",
    remedy: "Store such times as integers to keep them.",
  },
  "bad-encoding": {
    message: "a batch holds text that is not UTF-8, whose bad bytes show as U+FFFD",
    remedy: "Give that column the type binary in a schema, to get its bytes.",
  },
};

/** With a host, values that do not come through as they are stored are reported. */
export async function* arrowBlocks(input: FileInput, columns: Schema, host?: Host): AsyncGenerator<RecordBlock> {
  const { file } = input;
  const wanted = new Set(columns.fields.map(({ name }) => name.toLowerCase()));
  /** The schema and the dictionaries so far. */
  const context: Uint8Array[] = [];
  for await (const message of messagesOf(input)) {
    const { offset } = message;
    const onFlaw: OnFlaw = (kind) => host?.report(kind, () => ({ file, offset, ...FLAWS[kind] }));
    if ("cause" in message && input.stream?.isCut) return;
    if ("cause" in message) yield { ...recordBlock(new Uint8Array(0), offset, () => [0, 0]), damage: message.cause };
    else if (message.kind === MessageKind.schema || message.kind === MessageKind.dictionary)
      context.push(message.bytes);
    else {
      const batches = readTable([...context, message.bytes], file, (table) => batchesOf(table, wanted, onFlaw));
      const rows = batches.reduce((sum, { numRows }) => sum + numRows, 0);
      if (rows < message.rows)
        throw unreadable(new RangeError("the schema or the footer leaves rows out"), file, offset);
      for (const batch of batches) yield batchBlock(batch, offset);
    }
  }
}

function batchesOf(table: Table, wanted: ReadonlySet<string>, onFlaw: OnFlaw): Batch[] {
  const names = namesOf(table.schema.fields);
  const places = [...names.keys()].filter((place) => wanted.has(names[place].toLowerCase()));
  const fields = places.map((place) => field(names[place], fromArrowType(table.children[place].type, names[place])));
  const parts = table.children[0]?.data ?? [];
  return parts.flatMap(({ length: numRows }, index) => {
    if (!Number.isInteger(numRows) || table.children.some(({ data }) => data[index]?.length !== numRows))
      throw new RangeError("the columns of a batch differ in length");
    if (numRows === 0) return [];
    const columns = fields.map(({ type }, at) => fromArrowBatch(table.children[places[at]].data[index], type, onFlaw));
    if (parts.length === 1) return { schema: { fields }, numRows, columns };
    // The batches of one message share its memory, and a batch that is handed on takes its memory along.
    const rows = Int32Array.from({ length: numRows }, (_, row) => row);
    return { schema: { fields }, numRows, columns: fields.map(({ type }, at) => takeColumn(type, columns[at], rows)) };
  });
}

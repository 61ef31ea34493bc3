// A column as a file, for a format to infer its schema from.
import type { FileFormat } from "../file-source/format.js";
import { recordBytes, recordCount, type RecordBlock } from "../files/blocks.js";
import { repairUtf8 } from "../files/repair.js";
import { HEAD_BYTES, type FileInput } from "../files/input.js";
import type { Host } from "../plugin/contracts.js";
import type { Cell } from "./cells.js";
import { CellGroup, cellBlock } from "./pack.js";

/** Each reading of the input calls `cells` afresh, and stops it when the format has seen enough. */
export function columnInput(
  cells: () => AsyncIterable<Iterable<Cell>>,
  file: string,
  format: FileFormat,
  host: Host,
): FileInput {
  let head: Promise<Uint8Array> | undefined;

  async function* blocks(): AsyncGenerator<RecordBlock> {
    for await (const group of groupsOf(cells()))
      yield format.binary ? cellBlock(group) : await repairUtf8(cellBlock(group), file, host);
  }

  async function* read(from = 0): AsyncGenerator<Uint8Array> {
    let offset = 0;
    for await (const block of blocks()) {
      const bytes = format.binary ? withoutSeparators(block) : block.bytes;
      if (offset + bytes.length > from) yield bytes.subarray(Math.max(0, from - offset));
      offset += bytes.length;
    }
  }

  return {
    file,
    start: 0,
    end: Infinity,
    records: { [Symbol.asyncIterator]: blocks },
    head: () => (head ??= headOf(read())),
    read,
  };
}

/** Groups run across batches, so that what a format makes of its blocks does not depend on the size of those. */
async function* groupsOf(batches: AsyncIterable<Iterable<Cell>>): AsyncGenerator<Cell[]> {
  const group = new CellGroup();
  let count = 0;
  for await (const cells of batches) {
    for (const { bytes, fault } of cells) {
      if (fault === undefined) group.add({ row: count++, bytes });
      if (group.isFull) yield group.take();
    }
  }
  if (group.last) yield group.take();
}

function withoutSeparators(block: RecordBlock): Uint8Array {
  return Buffer.concat(Array.from({ length: recordCount(block) }, (_, record) => recordBytes(block, record)));
}

async function headOf(chunks: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  let head = Buffer.alloc(0);
  for await (const chunk of chunks) {
    head = Buffer.concat([head, chunk.subarray(0, HEAD_BYTES - head.length)]);
    if (head.length === HEAD_BYTES) break;
  }
  return head;
}

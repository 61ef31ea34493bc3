import { recordBytes, recordCount, type RecordBlock } from "@headrace/core";
import { checkValue } from "../ber.js";

/**
 * The well-formed values that a column's cells start with, as one stream to sample. A cell that is cut would otherwise
 * take its missing bytes from the next.
 */
export async function* soundCells(blocks: AsyncIterable<RecordBlock>, headerBytes: number): AsyncGenerator<Uint8Array> {
  for await (const block of blocks) {
    const values: Uint8Array[] = [];
    for (let record = 0; record < recordCount(block); record++) {
      const cell = recordBytes(block, record);
      const end = checkValue(cell, headerBytes, cell.length);
      if (end > 0) values.push(cell.subarray(0, end));
    }
    yield Buffer.concat(values);
  }
}

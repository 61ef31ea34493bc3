import { BLOCK_BYTES, type RecordBlock } from "../files/blocks.js";
import type { Cell } from "./cells.js";

const LF = 0x0a;

/** Cells as records. A cell has no offset in any file, so `offsetOf` gives its row. */
export function cellBlock(cells: readonly Cell[]): RecordBlock {
  const bytes = Buffer.allocUnsafe(cells.reduce((sum, cell) => sum + cell.bytes.length + 1, 0));
  const bounds: number[] = [];
  let at = 0;
  for (const cell of cells) {
    bytes.set(cell.bytes, at);
    bounds.push(at, at + cell.bytes.length);
    at += cell.bytes.length;
    bytes[at++] = LF;
  }
  return { bytes, bounds: () => bounds, offsetOf: (record) => cells[record].row };
}

/** Gathers cells until they fill a block. */
export class CellGroup {
  #cells: Cell[] = [];
  #bytes = 0;

  get last(): Cell | undefined {
    return this.#cells.at(-1);
  }

  get isFull(): boolean {
    return this.#bytes >= BLOCK_BYTES;
  }

  add(cell: Cell): void {
    this.#cells.push(cell);
    this.#bytes += cell.bytes.length + 1;
  }

  /** The cells so far, after which it is empty. */
  take(): Cell[] {
    const cells = this.#cells;
    this.#cells = [];
    this.#bytes = 0;
    return cells;
  }
}

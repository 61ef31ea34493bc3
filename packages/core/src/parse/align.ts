import type { Batch } from "../columns/batch.js";
import { concatBatches } from "../columns/concat.js";
import { bytesOf } from "../columns/size.js";
import { takeRows } from "../columns/take.js";
import type { Schema } from "../schema/types.js";
import { MIB } from "../support/bytes.js";

/** Cells that are decoded one by one give a batch each. So many are joined into one, unless they are large. */
const MAX_PARTS = 512;
const MAX_BYTES = 16 * MIB;
/** For `takeRows`. */
const NULL_ROW = -1;

/** Puts decoded rows beside the rows that their cells came from. A row that is given none gets nulls. */
export class Alignment {
  readonly #input: Batch;
  readonly #added: Schema;
  /** For each row of the input, its place among the rows of the parts. */
  readonly #picks: Int32Array;
  readonly #dropped = new Set<number>();
  #parts: Batch[] = [];
  #partRows = 0;
  #partBytes = 0;
  /** The first row of the input that has not been handed on. */
  #start = 0;

  constructor(input: Batch, added: Schema) {
    this.#input = input;
    this.#added = added;
    this.#picks = new Int32Array(input.numRows).fill(NULL_ROW);
  }

  get isFull(): boolean {
    return this.#parts.length >= MAX_PARTS || this.#partBytes >= MAX_BYTES;
  }

  /** `rowOf` gives the input's row for each of the part's, or undefined for one to leave out. */
  add(part: Batch, rowOf: (index: number) => number | undefined): void {
    for (let index = 0; index < part.numRows; index++) {
      const row = rowOf(index);
      if (row !== undefined) this.#picks[row] = this.#partRows + index;
    }
    this.#parts.push(part);
    this.#partRows += part.numRows;
    this.#partBytes += bytesOf(part.columns);
  }

  drop(row: number): void {
    this.#dropped.add(row);
  }

  /** Hands on the input's rows up to `end`, with their added columns. */
  *flush(end: number): Generator<Batch> {
    const rows = new Int32Array(end - this.#start)
      .map((_, index) => this.#start + index)
      .filter((row) => !this.#dropped.has(row));
    const decoded = concatBatches(this.#added, this.#parts);
    this.#start = end;
    this.#parts = [];
    this.#partRows = 0;
    this.#partBytes = 0;
    if (rows.length === 0) return;
    const picks = rows.map((row) => this.#picks[row]);
    yield {
      schema: { fields: [...this.#input.schema.fields, ...this.#added.fields] },
      numRows: rows.length,
      columns: [...pick(this.#input, rows).columns, ...pick(decoded, picks).columns],
    };
  }
}

/** Usually every cell has a record, and then nothing is copied. */
function pick(batch: Batch, rows: Int32Array): Batch {
  const isWhole = rows.length === batch.numRows && rows.every((row, index) => row === index);
  return isWhole ? batch : takeRows(batch, rows);
}

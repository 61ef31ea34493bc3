// The host's side of kernel/read: records go in, the format's kernel cuts them into cells, and columns come out.
import type { Column } from "../../columns/batch.js";
import { isValid } from "../../columns/bits.js";
import { packScalars } from "../../columns/build.js";
import type { DataType, DecimalType, ScalarType } from "../../schema/types.js";
import type { Stored } from "../../values/convert.js";
import { fixedOffset } from "../../values/zones.js";
import type { Global, Kernel, KernelExports } from "../pool.js";
import type { Form } from "./constants.js";
import { columnIn, formOf, setStored, type Filled } from "./forms.js";

/** What a kernel exports of kernel/read. */
export interface CellExports extends KernelExports {
  readonly SPAN_START: Global;
  readonly SPAN_END: Global;
  readonly SPAN_WORDS: Global;
  readonly FILLED_VALIDITY: Global;
  readonly FILLED_OFFSETS: Global;
  readonly FILLED_VALUES: Global;
  readonly FILLED_VALUE_BYTES: Global;
  readonly FILLED_DEFERRED: Global;

  reserveText(length: number): number;
  reserveRecords(count: number): number;
  startOutput(localOffset: number): void;
  fillColumn(form: Form, cells: number, length: number): number;
  outputStart(): number;
  outputLength(): number;
}

/** The cells of one column, at an address in the kernel. */
export interface CellTable {
  readonly type: DataType;
  readonly cells: number;
  readonly length: number;
}

/**
 * Completes a column, but for its children. `convert` is asked, in order, for each row whose text the kernel does not
 * read by itself, and gives undefined for null. The cells must be as they were when the column was filled.
 */
export type FilledColumn = (convert: (row: number) => Stored | undefined) => Column;

/** Reads and writes the cells in a kernel's memory, and makes columns of them. */
export class CellTables {
  readonly #kernel: Kernel<CellExports>;
  readonly #layout: Kernel<CellExports>["constants"];
  #text: Buffer = Buffer.alloc(0);

  constructor(kernel: Kernel<CellExports>) {
    this.#kernel = kernel;
    this.#layout = kernel.constants;
  }

  /** Copies in `count` records of a block, from `first`. They must be in the order of their bytes. */
  putRecords(bytes: Uint8Array, bounds: ArrayLike<number>, first: number, count: number): void {
    const kernel = this.#kernel;
    const text = bytes.subarray(bounds[2 * first], bounds[2 * (first + count) - 1]);
    const address = kernel.wasm.reserveText(text.length);
    const records = kernel.wasm.reserveRecords(count) >> 2;
    kernel.put(address, text);
    const { words } = kernel;
    const shift = address - bounds[2 * first];
    for (let index = 0; index < 2 * count; index++) words[records + index] = bounds[2 * first + index] + shift;
  }

  /** The address of a cell's text, or 0 if it is null. */
  startOf(cells: number, row: number): number {
    return this.#kernel.words[this.#wordOf(cells, row) + this.#layout.SPAN_START];
  }

  textOf(cells: number, row: number): string | null {
    const start = this.startOf(cells, row);
    if (start === 0) return null;
    return this.#memory.toString("utf8", start, this.#kernel.words[this.#wordOf(cells, row) + this.#layout.SPAN_END]);
  }

  /** Gives a cell another text, which is written at `address`. Returns where that ends. */
  setText(cells: number, row: number, text: string | null, address: number): number {
    const { words } = this.#kernel;
    const end = text ? address + this.#memory.write(text, address) : address;
    words[this.#wordOf(cells, row) + this.#layout.SPAN_START] = text === null ? 0 : address;
    words[this.#wordOf(cells, row) + this.#layout.SPAN_END] = text === null ? 0 : end;
    return end;
  }

  /** Fills the columns of one batch, which share a buffer. `timeZone` is for times that name none. */
  fill(tables: readonly CellTable[], timeZone: string | undefined): FilledColumn[] {
    const kernel = this.#kernel;
    const { wasm } = kernel;
    wasm.startOutput(fixedOffset(timeZone ?? "UTC") ?? NaN);
    const results = tables.map(({ type, cells, length }) => {
      const form = formOf(type);
      return form === undefined ? undefined : this.#filledAt(wasm.fillColumn(form, cells, length));
    });
    const { buffer } = kernel.take(wasm.outputStart(), wasm.outputLength());

    return tables.map((table, index) => (convert) => {
      const filled = results[index];
      if (!filled) return this.#convertAll(table, convert);
      const column = columnIn(buffer as ArrayBuffer, table.type, table.length, filled);
      for (let row = 0, deferred = filled.deferred; deferred > 0; row++) {
        if (isValid(column, row) || this.startOf(table.cells, row) === 0) continue;
        setStored(column, row, convert(row));
        deferred--;
      }
      return column;
    });
  }

  #convertAll({ type, cells, length }: CellTable, convert: (row: number) => Stored | undefined): Column {
    const stored = Array.from({ length }, (_, row) => (this.startOf(cells, row) === 0 ? undefined : convert(row)));
    return packScalars(type as ScalarType | DecimalType, stored);
  }

  #filledAt(address: number): Filled {
    const { words, constants } = this.#kernel;
    const at = address >> 2;
    return {
      validity: words[at + constants.FILLED_VALIDITY],
      offsets: words[at + constants.FILLED_OFFSETS],
      values: words[at + constants.FILLED_VALUES],
      valueBytes: words[at + constants.FILLED_VALUE_BYTES],
      deferred: words[at + constants.FILLED_DEFERRED],
    };
  }

  #wordOf(cells: number, row: number): number {
    return (cells >> 2) + row * this.#layout.SPAN_WORDS;
  }

  get #memory(): Buffer {
    if (this.#text.length === 0) this.#text = Buffer.from(this.#kernel.wasm.memory.buffer);
    return this.#text;
  }
}

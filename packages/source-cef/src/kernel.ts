import { recordCount, type RecordBlock } from "@headrace/core";
import type { Settings } from "./options.js";
import { acquireKernel, NameKind, releaseKernel, Words } from "./wasm.js";

const MAX_ROWS = 8192;
/** Bounds the memory of a batch that has thousands of columns. */
const MAX_CELLS = 2_000_000;
const MAX_ZONES = 64;

/** Which slot takes the values of each key and label. */
export interface SlotMap {
  readonly count: number;
  readonly keys: ReadonlyMap<string, number>;
  readonly labels: ReadonlyMap<string, number>;
  readonly pivots: readonly { readonly values: number; readonly labels: number; readonly mark: number }[];
}

/** A value in the kernel's input. */
export interface Cell {
  readonly row: number;
  readonly start: number;
  readonly end: number;
}

/** Drives the kernel's first two steps, and reads what they found. Cells are valid until the next batch. */
export class Kernel {
  readonly wasm = acquireKernel();
  readonly #settings: Settings;
  /** The zones of fixed offset that the kernel has been told of. */
  readonly zones = new Map<string, number>();
  #rowCapacity = 0;
  #words = new Int32Array(0);

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  configure({ count, keys, labels, pivots }: SlotMap): void {
    const { wasm } = this;
    const { nullValue, lineSuffix } = this.#settings;
    this.#rowCapacity = Math.min(MAX_ROWS, Math.floor(MAX_CELLS / count));

    wasm.createSlots(count, this.#rowCapacity);
    wasm.createNames(keys.size + labels.size + MAX_ZONES);
    wasm.createPivots(pivots.length);
    for (const [key, slot] of keys) wasm.defineName(NameKind.key, ...this.#keep(key), slot);
    for (const [label, slot] of labels) wasm.defineName(NameKind.label, ...this.#keep(label), slot);
    for (const [zone, offset] of this.zones) wasm.defineName(NameKind.zone, ...this.#keep(zone), offset);
    for (const pivot of pivots) wasm.addPivot(pivot.values, pivot.labels, pivot.mark);
    wasm.setLineSuffix(...this.#keep(lineSuffix));
    if (nullValue === undefined) wasm.setNullText(0, 0);
    else wasm.setNullText(...this.#keep(nullValue));
  }

  /** Lets the kernel convert later times in this zone by itself. */
  defineZone(name: string, offset: number): void {
    if (this.zones.has(name) || this.zones.size === MAX_ZONES) return;
    this.zones.set(name, offset);
    this.wasm.defineName(NameKind.zone, ...this.#keep(name), offset);
  }

  /** Tokenizes up to `limit` records of a block, and yields the number of rows in each batch. */
  *tokenize(block: RecordBlock, pairs: boolean, limit = Infinity): Generator<number> {
    const { wasm } = this;
    const input = wasm.reserveInput(block.bytes.length);
    const end = input + block.bytes.length;
    new Uint8Array(wasm.memory.buffer).set(block.bytes, input);
    for (let at = input, done = 0; done < limit;) {
      const rows = Math.min(this.#rowCapacity, limit - done);
      wasm.startBatch();
      if (this.#settings.framing === "lines") at = wasm.findLines(at, end, rows);
      else {
        const bounds = block.bounds();
        const last = Math.min(done + rows, recordCount(block));
        for (let record = done; record < last; record++)
          wasm.addLine(input + bounds[2 * record], input + bounds[2 * record + 1]);
      }
      const count = wasm.rowCount.value;
      if (count === 0) return;
      wasm.tokenize(pairs);
      done += count;
      yield count;
    }
  }

  /** The kernel's memory. Growing it empties earlier views. */
  get words(): Int32Array {
    return this.#words.length > 0 ? this.#words : (this.#words = new Int32Array(this.wasm.memory.buffer));
  }

  /** Calls `visit` for each row whose header has fewer than seven fields. */
  forEachShortHeader(rows: number, visit: (row: number, fields: number) => void): void {
    const { words } = this;
    for (let row = 0, at = (this.wasm.lines.value >>> 2) + 2; row < rows; row++, at += Words.line)
      if (words[at] < 7) visit(row, words[at]);
  }

  /** Calls `visit` for each value that has no slot, with an address for `cellAt` and `strayKey`. */
  forEachStray(visit: (kind: number, row: number, address: number) => void): void {
    const { words } = this;
    const first = this.wasm.strays.value >>> 2;
    const end = first + this.wasm.strayCount.value * Words.stray;
    for (let at = first; at < end; at += Words.stray) visit(words[at + 3], words[at], at * 4);
  }

  strayKey(address: number): string {
    const at = address >>> 2;
    return this.text({ start: this.words[at + 4], end: this.words[at + 5] });
  }

  cellAt(address: number): Cell {
    const { words } = this;
    const at = address >>> 2;
    return { row: words[at], start: words[at + 1], end: words[at + 2] };
  }

  cells(slot: number, limit = Infinity): Cell[] {
    const first = this.wasm.slotCells(slot);
    return Array.from({ length: Math.min(limit, this.wasm.slotCellCount(slot)) }, (_, index) =>
      this.cellAt(first + 4 * Words.cell * index),
    );
  }

  text({ start, end }: Omit<Cell, "row">): string {
    return Buffer.from(this.words.buffer, start >>> 0, end - start).toString();
  }

  close(): void {
    releaseKernel(this.wasm);
  }

  #keep(text: string): [number, number] {
    const bytes = Buffer.from(text);
    const start = this.wasm.keepText(bytes.length);
    new Uint8Array(this.words.buffer, start >>> 0).set(bytes);
    return [start, start + bytes.length];
  }
}

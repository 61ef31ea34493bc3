import { recordCount } from "@headrace/core";
import { NameKind, Scan, Syntax, Treat, type Finding, type Word } from "./constants.js";
import type { LogBlock } from "./framing.js";
import type { Settings } from "./options.js";
import { headerWords } from "./syslog/words.js";
import { kernels } from "./wasm.js";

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
  readonly instance = kernels.acquire();
  readonly wasm = this.instance.wasm;
  readonly layout = this.instance.constants;
  /** The zones of fixed offset that the kernel has been told of. */
  readonly zones = new Map<string, number>();
  readonly #settings: Settings;
  readonly #headerWords: ReadonlyMap<string, Word>;
  #knowsWords = false;
  #rowCapacity = 0;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#headerWords = headerWords(settings.zoneAbbreviations);
  }

  configure({ count, keys, labels, pivots }: SlotMap): void {
    const { wasm } = this;
    const { dialect, nullValue } = this.#settings;
    this.#rowCapacity = Math.min(MAX_ROWS, Math.floor(MAX_CELLS / count));

    wasm.createSlots(dialect.syntax, count, this.#rowCapacity);
    wasm.createNames(keys.size + labels.size + this.#headerWords.size + MAX_ZONES);
    wasm.createPivots(pivots.length);
    // The names that come first get their first places in the table, and keys are looked up most.
    for (const [key, slot] of keys) wasm.defineName(NameKind.Key, ...this.#keep(key), slot);
    for (const [label, slot] of labels) wasm.defineName(NameKind.Label, ...this.#keep(label), slot);
    for (const [zone, offset] of this.zones) wasm.defineName(NameKind.Zone, ...this.#keep(zone), offset);
    this.#knowsWords = false;
    if (dialect.syntax === Syntax.Syslog) this.#defineWords();
    for (const pivot of pivots) wasm.addPivot(pivot.values, pivot.labels, pivot.mark);
    wasm.setLineSuffix(...this.#keep(this.#settings["end.of.record"]));
    if (nullValue === undefined) wasm.setNullText(0, 0);
    else wasm.setNullText(...this.#keep(nullValue));
  }

  /** Lets the kernel convert later times in this zone by itself. */
  defineZone(name: string, offset: number): void {
    if (this.zones.has(name) || this.zones.size === MAX_ZONES) return;
    this.zones.set(name, offset);
    this.wasm.defineName(NameKind.Zone, ...this.#keep(name), offset);
  }

  /** Tokenizes a block's records, until `maxEvents` had a marker. Yields the number of rows in each batch. */
  *tokenize(block: LogBlock, pairs: boolean, maxEvents = Infinity): Generator<number> {
    const { wasm } = this;
    const { stripQuotes, framing } = this.#settings;
    const scan =
      (pairs ? Scan.Pairs : 0) | (stripQuotes ? Scan.QuotedValues : 0) | (framing === "lines" ? Scan.Verbatim : 0);
    const input = wasm.reserveInput(block.bytes.length);
    const end = input + block.bytes.length;
    this.instance.put(input, block.bytes);
    if (block.unframed !== undefined) wasm.startBlock(block.unframed);
    for (let at = input, done = 0; maxEvents > 0;) {
      wasm.startBatch();
      if (block.unframed !== undefined) at = wasm.findRecords(at, end, this.#rowCapacity);
      else this.#addRecords(block, input, done);
      if (wasm.rowCount.value === 0) return;
      wasm.tokenize(scan, Math.min(maxEvents, MAX_ROWS));
      maxEvents -= wasm.markedCount.value;
      done += wasm.rowCount.value;
      yield wasm.rowCount.value;
    }
  }

  /** Files the parts of the batch's syslog prefixes. */
  scanPrefixes(): void {
    this.#defineWords();
    this.wasm.scanPrefixes();
  }

  /** The kernel's memory. Growing it empties earlier views. */
  get words(): Int32Array {
    return this.instance.words;
  }

  /** Calls `visit` for each finding of the batch, with an address for `cellAt` and `keyAt`. */
  forEachFinding(visit: (kind: Finding, row: number, address: number) => void): void {
    const { words, layout } = this;
    const first = this.wasm.findings.value >>> 2;
    const end = first + this.wasm.findingCount.value * layout.FOUND_WORDS;
    for (let at = first; at < end; at += layout.FOUND_WORDS)
      visit(words[at + layout.FOUND_KIND], words[at + layout.CELL_ROW], at * 4);
  }

  keyAt(address: number): string {
    const { words, layout } = this;
    const at = address >>> 2;
    return this.text({ start: words[at + layout.FOUND_KEY_START], end: words[at + layout.FOUND_KEY_END] });
  }

  cellAt(address: number): Cell {
    const { words, layout } = this;
    const at = address >>> 2;
    return { row: words[at + layout.CELL_ROW], start: words[at + layout.CELL_START], end: words[at + layout.CELL_END] };
  }

  cells(slot: number, limit = Infinity): Cell[] {
    const length = Math.min(limit, this.wasm.slotCellCount(slot));
    if (length === 0) return [];
    const first = this.wasm.slotCells(slot);
    return Array.from({ length }, (_, index) => this.cellAt(first + 4 * this.layout.CELL_WORDS * index));
  }

  cellInRow(slot: number, row: number): Cell | undefined {
    const address = this.wasm.cellInRow(slot, row);
    return address === 0 ? undefined : this.cellAt(address);
  }

  /** As it was written. */
  text({ start, end }: Omit<Cell, "row">): string {
    return Buffer.from(this.words.buffer, start >>> 0, end - start).toString();
  }

  /** As a column of strings would have it, but for trimming. It is decoded in the free end of the output. */
  value(cell: Cell): string {
    if (!this.#settings.unescape) return this.text(cell);
    const start = this.wasm.outputEnd.value;
    return this.text({ start, end: this.wasm.unescape(cell.start, cell.end, start, Treat.ValueEscapes) });
  }

  close(): void {
    kernels.release(this.instance);
  }

  #defineWords(): void {
    if (this.#knowsWords) return;
    this.#knowsWords = true;
    for (const [word, meaning] of this.#headerWords) this.wasm.defineName(NameKind.Word, ...this.#keep(word), meaning);
  }

  #addRecords(block: LogBlock, input: number, first: number): void {
    const bounds = block.bounds();
    const last = Math.min(first + this.#rowCapacity, recordCount(block));
    for (let record = first; record < last; record++)
      this.wasm.addRecord(input + bounds[2 * record], input + bounds[2 * record + 1], this.#settings.isColumn ?? false);
  }

  #keep(text: string): [number, number] {
    const bytes = Buffer.from(text);
    const start = this.wasm.keepText(bytes.length);
    this.instance.put(start, bytes);
    return [start, start + bytes.length];
  }
}

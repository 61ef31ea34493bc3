import { isExact, valueConverter, type Column } from "@headrace/core/plugin";
import { Anchor, FixedSlot, Times } from "./constants.js";
import type { Filling, KernelType } from "./fillings.js";
import type { Cell, Kernel } from "./kernel.js";
import type { Settings } from "./options.js";
import type { Reading, TimeParser } from "./time/parser.js";
import { yearRule, type LineAnchor } from "./time/years.js";
import { setLocalZone } from "./wasm.js";

const VALUES = {
  string: Uint8Array,
  int: Int32Array,
  long: BigInt64Array,
  double: Float64Array,
  timestamp: BigInt64Array,
};

const NO_CELLS: readonly Cell[] = [];

/** A column that is still in the kernel's memory. */
export interface Filled {
  readonly type: KernelType;
  readonly validity: number;
  readonly offsets: number;
  readonly values: number;
  readonly validCount: number;
  /** The values that did not convert. */
  readonly failures: readonly Cell[];
  /** The doubles that converted, but not with all their digits. */
  readonly rounded: readonly Cell[];
  /** The strings that may have lost a backslash. */
  readonly doubtful: readonly Cell[];
  /** How many times rest on a guess, and the row of the first. */
  readonly guessCount: number;
  readonly firstGuess: number;
}

/** A slot whose times may lend their year to those that have none. */
export interface Clock {
  readonly filling: Filling;
  readonly kind: Anchor;
}

/** The batch's output, copied out of the kernel. `base` is the address of its first byte. */
export interface Output {
  readonly buffer: ArrayBufferLike;
  readonly base: number;
}

/** Drives the kernel's third step, and converts the values that it defers. */
export class Filler {
  readonly times: TimeParser;
  readonly #kernel: Kernel;
  readonly #settings: Settings;
  readonly #clocks: readonly Clock[];
  /** The word at which the kernel describes the column that it last filled. */
  readonly #columnAt: number;
  #hasAnchors = false;

  /** Of the clocks, the first that has a year on a line counts. */
  constructor(kernel: Kernel, times: TimeParser, settings: Settings, clocks: readonly Clock[] = []) {
    this.#columnAt = kernel.wasm.column.value >>> 2;
    this.#kernel = kernel;
    this.#settings = settings;
    this.#clocks = clocks;
    this.times = times;
    times.onFixedZone = (name, offset) => kernel.defineZone(name, offset);
    kernel.wasm.setDefaultZone(times.defaultOffset !== undefined, times.defaultOffset ?? 0);
  }

  /** Call it before a batch's first `fill`, with the time at which the batch's file last changed. */
  startBatch(modified: number | undefined): void {
    if (this.#settings.nearestTo === "file") this.times.years = yearRule(this.#settings, modified);
    const { fromLine, year, anchor } = this.times.years;
    this.#kernel.wasm.setYearRule(fromLine, year, anchor !== undefined, anchor ?? 0n);
    this.#hasAnchors = false;
  }

  fill(filling: Filling): Filled {
    const { slot, type, treat } = filling;
    const { wasm } = this.#kernel;
    if (type === "string") wasm.fillStrings(slot, treat);
    else if (type === "int") wasm.fillInts(slot, treat);
    else if (type === "long") wasm.fillLongs(slot, treat);
    else if (type === "double") wasm.fillDoubles(slot, treat);
    else this.#fillTimes(filling);

    const filled = this.lastFilled(type);
    const count = this.#kernel.words[this.#columnAt + this.#kernel.layout.COLUMN_DEFERRED_COUNT];
    if (count === 0) return filled;
    const cells = Array.from({ length: count }, (_, index) => this.#kernel.cellAt(wasm.deferred(index)));
    if (type === "string") return { ...filled, doubtful: cells };
    return type === "timestamp" ? this.#convertTimes(filling, filled, cells) : this.#convertNumbers(filled, cells);
  }

  /** What the kernel says of the column that it last filled. */
  lastFilled(type: KernelType): Filled {
    const { words, layout } = this.#kernel;
    const at = this.#columnAt;
    return {
      type,
      validity: words[at + layout.COLUMN_VALIDITY] >>> 0,
      offsets: words[at + layout.COLUMN_OFFSETS] >>> 0,
      values: words[at + layout.COLUMN_VALUES] >>> 0,
      validCount: words[at + layout.COLUMN_VALID_COUNT],
      failures: NO_CELLS,
      rounded: NO_CELLS,
      doubtful: NO_CELLS,
      guessCount: words[at + layout.COLUMN_GUESS_COUNT],
      firstGuess: words[at + layout.COLUMN_FIRST_GUESS],
    };
  }

  /** Copies all that was filled for a batch out of the kernel, in one buffer. */
  takeOutput(): Output {
    const { wasm, instance } = this.#kernel;
    const base = wasm.output.value >>> 0;
    const { buffer } = instance.take(base, (wasm.outputEnd.value >>> 0) - base);
    return { buffer, base };
  }

  /** Reads a time of a slot, with what the rest of its line says. */
  readTime({ forms = 0, unit }: Filling, text: string, row: number): Reading | undefined {
    return this.times.read(text, {
      unit,
      zone: forms & Times.DeviceZone ? this.#lineText(FixedSlot.DeviceZone, row) : undefined,
      pattern: forms & Times.Pattern ? this.#lineText(FixedSlot.TimePattern, row) : undefined,
      anchor: forms & Times.DatedOnly ? undefined : () => this.#anchorOf(row),
    });
  }

  #fillTimes({ slot, treat, forms = 0 }: Filling): void {
    const { wasm } = this.#kernel;
    const start = wasm.outputEnd.value;
    setLocalZone(this.times.defaultZone);
    wasm.fillTimes(slot, treat, forms);
    if (!wasm.needsAnchors.value) return;
    wasm.releaseOutput(start);
    this.#findAnchors();
    wasm.fillTimes(slot, treat, forms);
  }

  /** Few logs lack years, so this waits for the first time that does. */
  #findAnchors(): void {
    const { wasm } = this.#kernel;
    this.#hasAnchors = true;
    wasm.clearAnchors();
    this.#kernel.scanPrefixes();
    const start = wasm.outputEnd.value;
    for (const { filling, kind } of this.#clocks) {
      if (wasm.slotCellCount(filling.slot) === 0) continue;
      this.fill({ ...filling, forms: filling.forms! | Times.DatedOnly });
      wasm.addAnchors(kind);
      wasm.releaseOutput(start);
    }
  }

  #anchorOf(row: number): LineAnchor {
    if (!this.#hasAnchors) this.#findAnchors();
    const { wasm, words, layout } = this.#kernel;
    const line = wasm.lineAt(row) >>> 2;
    const [micros] = new BigInt64Array(words.buffer, 4 * (line + layout.LINE_ANCHOR), 1);
    return { kind: words[line + layout.LINE_ANCHOR_KIND], micros };
  }

  #lineText(slot: FixedSlot, row: number): string | undefined {
    const cell = this.#kernel.cellInRow(slot, row);
    const text = cell && bareText(this.#kernel.text(cell));
    return text === this.#settings.nullValue ? undefined : text;
  }

  #convertTimes(filling: Filling, filled: Filled, cells: readonly Cell[]): Filled {
    const readings = cells.map((cell) => this.readTime(filling, this.#kernel.text(cell), cell.row));
    const guesses = cells.filter((_, index) => readings[index]?.doubt !== undefined);
    const firstGuess = Math.min(filled.guessCount > 0 ? filled.firstGuess : Infinity, guesses[0]?.row ?? Infinity);
    const micros = readings.map((reading) => reading?.micros);
    return { ...this.#store(filled, cells, micros), guessCount: filled.guessCount + guesses.length, firstGuess };
  }

  #convertNumbers(filled: Filled, cells: readonly Cell[]): Filled {
    const { type } = filled;
    const convert = valueConverter(type, () => 0);
    const texts = cells.map((cell) => this.#kernel.text(cell));
    const numbers = texts.map((text) => convert(text) as number | bigint | undefined);
    const isRounded = (_: Cell, index: number): boolean =>
      numbers[index] !== undefined && !isExact(type, texts[index], numbers[index]);
    return { ...this.#store(filled, cells, numbers), rounded: type === "double" ? cells.filter(isRounded) : [] };
  }

  #store(filled: Filled, cells: readonly Cell[], converted: readonly (number | bigint | undefined)[]): Filled {
    const { buffer } = this.#kernel.wasm.memory;
    const validity = new Uint8Array(buffer, filled.validity);
    const values = new VALUES[filled.type](buffer, filled.values);
    cells.forEach(({ row }, index) => {
      if (converted[index] === undefined) return;
      values[row] = converted[index];
      validity[row >> 3] |= 1 << (row & 7);
    });
    const failures = cells.filter((_, index) => converted[index] === undefined);
    return { ...filled, validCount: filled.validCount + cells.length - failures.length, failures };
  }
}

export function columnOf(filled: Filled, output: Output, length: number): Column {
  const { buffer, base } = output;
  const validity = validityOf(filled, output, length);
  const offsets = filled.type === "string" ? new Int32Array(buffer, filled.offsets - base, length + 1) : undefined;
  const values = new VALUES[filled.type](buffer as ArrayBuffer, filled.values - base, offsets?.[length] ?? length);
  return { length, validity, offsets, values };
}

export function validityOf(filled: Filled, { buffer, base }: Output, length: number): Uint8Array | undefined {
  return filled.validCount < length ? new Uint8Array(buffer, filled.validity - base, (length + 7) >> 3) : undefined;
}

/** Without the blanks and the quotes around it. */
export function bareText(text: string): string {
  return text.replace(/^[ \t\r\n\0]+|(?<![ \t\r\n\0])[ \t\r\n\0]+$/g, "").replace(/^"(.*)"$/s, "$1");
}

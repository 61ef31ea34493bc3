import { isExact, valueConverter, type Column, type DataType, type ScalarType } from "@headrace/core";
import type { Cell, Kernel } from "./kernel.js";
import type { Settings } from "./options.js";
import { TimeParser } from "./times.js";
import { FixedSlot } from "./wasm.js";

const VALUES = {
  string: Uint8Array,
  int: Int32Array,
  long: BigInt64Array,
  double: Float64Array,
  timestamp: BigInt64Array,
};

export type KernelType = keyof typeof VALUES;

/** How to turn a slot into a column. */
export interface Filling {
  readonly slot: number;
  readonly type: KernelType;
  /** Flags of `Treat`. */
  readonly treat: number;
  /** Whether bare numbers are milliseconds, whatever `epochUnit` says. */
  readonly millis?: boolean;
}

/** A column that is still in the kernel's memory. */
export interface Filled {
  readonly type: KernelType;
  readonly validity: number;
  readonly offsets: number;
  readonly values: number;
  readonly validCount: number;
  /** The cells that did not convert. */
  readonly failures: readonly Cell[];
  /** The doubles that converted, but not with all their digits. */
  readonly rounded: readonly Cell[];
}

export function isKernelType(type: DataType): type is KernelType {
  return Object.hasOwn(VALUES, type as ScalarType);
}

/** Drives the kernel's third step, and converts the values that it defers. */
export class Filler {
  readonly times: TimeParser;
  readonly #kernel: Kernel;
  readonly #settings: Settings;
  /** The word at which the kernel describes the column that it last filled. */
  readonly #columnAt: number;

  constructor(kernel: Kernel, settings: Settings) {
    this.#columnAt = kernel.wasm.column.value >>> 2;
    this.#kernel = kernel;
    this.#settings = settings;
    this.times = new TimeParser(settings, (name, offset) => kernel.defineZone(name, offset));
    const offset = this.times.defaultOffset;
    kernel.wasm.setTimeDefaults(
      settings.nearestTo === undefined ? settings.year : 0,
      offset !== undefined,
      offset ?? 0,
    );
  }

  fill(filling: Filling): Filled {
    const { slot, type, treat, millis } = filling;
    const { wasm } = this.#kernel;
    const usual = this.#settings.timestampFormat === undefined;
    if (type === "string") wasm.fillStrings(slot, treat);
    else if (type === "int") wasm.fillInts(slot, treat);
    else if (type === "long") wasm.fillLongs(slot, treat);
    else if (type === "double") wasm.fillDoubles(slot, treat);
    else wasm.fillTimes(slot, treat, millis || (usual && this.#settings.epochUnit === "millis"), usual);

    const { words } = this.#kernel;
    const at = this.#columnAt;
    const filled = {
      type,
      validity: words[at] >>> 0,
      offsets: words[at + 1] >>> 0,
      values: words[at + 2] >>> 0,
      validCount: words[at + 3],
      failures: [],
      rounded: [],
    };
    return words[at + 4] === 0 ? filled : this.#convertDeferred(filling, filled, words[at + 4]);
  }

  /** Copies a batch's columns out of the kernel, all in one buffer. */
  takeColumns(filled: readonly Filled[], length: number): Column[] {
    const { wasm } = this.#kernel;
    const base = wasm.output.value >>> 0;
    const { buffer } = Buffer.allocUnsafeSlow((wasm.outputEnd.value >>> 0) - base);
    new Uint8Array(buffer).set(new Uint8Array(wasm.memory.buffer, base, buffer.byteLength));
    return filled.map((column) => {
      const validity =
        column.validCount < length ? new Uint8Array(buffer, column.validity - base, (length + 7) >> 3) : undefined;
      const offsets = column.type === "string" ? new Int32Array(buffer, column.offsets - base, length + 1) : undefined;
      const values = new VALUES[column.type](buffer, column.values - base, offsets ? offsets[length] : length);
      return { length, validity, offsets, values };
    });
  }

  /** The text of `dtz` in each row that has one. */
  deviceZones(): Map<number, string> {
    return new Map(this.#kernel.cells(FixedSlot.deviceZone).map((cell) => [cell.row, this.#kernel.text(cell).trim()]));
  }

  #convertDeferred({ type, millis }: Filling, filled: Filled, count: number): Filled {
    const kernel = this.#kernel;
    const zones = type === "timestamp" ? this.deviceZones() : undefined;
    const convert = valueConverter(type, () => 0);
    const cells = Array.from({ length: count }, (_, index) => kernel.cellAt(kernel.wasm.deferred(index)));
    const converted = cells.map((cell) =>
      zones ? this.times.parse(kernel.text(cell), zones.get(cell.row), millis) : convert(kernel.text(cell)),
    );

    const { buffer } = kernel.wasm.memory;
    const validity = new Uint8Array(buffer, filled.validity);
    const values = new VALUES[type](buffer, filled.values);
    const failures = cells.filter((_, index) => converted[index] === undefined);
    const isRounded = (cell: Cell, index: number): boolean =>
      converted[index] !== undefined && !isExact(type, kernel.text(cell), converted[index]);
    const rounded = type === "double" ? cells.filter(isRounded) : [];
    cells.forEach(({ row }, index) => {
      if (converted[index] === undefined) return;
      values[row] = converted[index] as number | bigint;
      validity[row >> 3] |= 1 << (row & 7);
    });
    return { ...filled, validCount: filled.validCount + count - failures.length, failures, rounded };
  }
}

// The kernel's interface. The constants and record layouts mirror those in ../kernel.
import { readFileSync } from "node:fs";

export const NameKind = { key: 0, label: 1, zone: 2 } as const;
export const StrayKind = { unknownKey: 0, duplicate: 1, unkeyed: 2, unknownLabel: 3 } as const;
export const Treat = {
  trim: 1,
  nullText: 2,
  emptyIsNull: 4,
  stripQuotes: 8,
  headerEscapes: 16,
  valueEscapes: 32,
} as const;

/** The slots that every configuration starts with. The six after `marker` hold the rest of the header. */
export const FixedSlot = { prefix: 0, version: 1, marker: 2, deviceZone: 9, count: 10 } as const;
/** In place of a slot, for a key whose values are not wanted. */
export const IGNORED = -1;

/** Sizes of records in 32-bit words. */
export const Words = { cell: 3, line: 3, stray: 6 } as const;

interface Global {
  readonly value: number;
}

export interface KernelExports {
  readonly memory: { readonly buffer: ArrayBuffer };
  readonly column: Global;
  readonly lines: Global;
  readonly output: Global;
  readonly outputEnd: Global;
  readonly rowCount: Global;
  readonly strayCount: Global;
  readonly strays: Global;

  createSlots(count: number, rows: number): void;
  createNames(count: number): void;
  createPivots(count: number): void;
  keepText(length: number): number;
  defineName(kind: number, start: number, end: number, value: number): void;
  addPivot(valueSlot: number, labelSlot: number, mark: number): void;
  setLineSuffix(start: number, end: number): void;
  setNullText(start: number, end: number): void;
  setTimeDefaults(year: number, fixed: boolean, offset: number): void;

  reserveInput(length: number): number;
  startBatch(): void;
  findLines(start: number, end: number, maxRows: number): number;
  addLine(start: number, end: number): void;
  tokenize(pairs: boolean): void;

  slotCells(slot: number): number;
  slotCellCount(slot: number): number;
  slotMarks(slot: number): number;
  fillStrings(slot: number, treat: number): void;
  fillInts(slot: number, treat: number): void;
  fillLongs(slot: number, treat: number): void;
  fillDoubles(slot: number, treat: number): void;
  fillTimes(slot: number, treat: number, epoch: boolean, text: boolean): void;
  deferred(index: number): number;
}

/** Node has WebAssembly, but its typings come only with the DOM's. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { readonly exports: KernelExports };
};

/** A kernel that grew past this, for some huge line, is not kept. */
const MAX_KEPT_BYTES = 128 << 20;

let module: object | undefined;
let idle: KernelExports | undefined;

/** Touching fresh memory costs more than parsing it, so a thread keeps one kernel from task to task. */
export function acquireKernel(): KernelExports {
  module ??= new WebAssembly.Module(readFileSync(new URL("kernel.wasm", import.meta.url)));
  const kernel = idle ?? new WebAssembly.Instance(module).exports;
  idle = undefined;
  return kernel;
}

export function releaseKernel(kernel: KernelExports): void {
  if (kernel.memory.buffer.byteLength <= MAX_KEPT_BYTES) idle = kernel;
}

// The kernel's interface. The record layouts mirror the classes in ../kernel.
import { readFileSync } from "node:fs";
import type { Anchor, Ends, NameKind, Syntax } from "./constants.js";

/** Where the fields of the kernel's records are, and how large they are, in 32-bit words. */
export const Layout = {
  cell: { row: 0, start: 1, end: 2, size: 3 },
  found: { kind: 3, keyStart: 4, keyEnd: 5, size: 6 },
  line: { start: 0, end: 1, anchorKind: 3, anchor: 4, size: 6 },
  column: { validity: 0, offsets: 1, values: 2, validCount: 3, deferredCount: 4, guessCount: 5, firstGuess: 6 },
  structuredData: { parameterOffsets: 1, ids: 2, names: 3, values: 4 },
  texts: { offsets: 0, bytes: 1, count: 2, length: 3 },
} as const;

interface Global {
  readonly value: number;
}

export interface KernelExports {
  readonly memory: { readonly buffer: ArrayBuffer };
  readonly column: Global;
  readonly findingCount: Global;
  readonly findings: Global;
  readonly markedCount: Global;
  readonly needsAnchors: Global;
  readonly output: Global;
  readonly outputEnd: Global;
  readonly rowCount: Global;
  readonly structuredData: Global;

  createSlots(syntax: Syntax, count: number, rows: number): void;
  createNames(count: number): void;
  createPivots(count: number): void;
  keepText(length: number): number;
  defineName(kind: NameKind, start: number, end: number, value: number): void;
  addPivot(valueSlot: number, labelSlot: number, mark: number): void;
  setLineSuffix(start: number, end: number): void;
  setNullText(start: number, end: number): void;
  setDefaultZone(fixed: boolean, offset: number): void;
  setYearRule(fromLine: boolean, year: number, hasAnchor: boolean, anchor: bigint): void;

  reserveInput(length: number): number;
  startsRecord(start: number, end: number): number;
  startBlock(ends: Ends): void;
  startBatch(): void;
  findRecords(start: number, end: number, maxRows: number): number;
  addRecord(start: number, end: number, checksLines: boolean): void;
  lineAt(row: number): number;
  tokenize(scan: number, maxMarked: number): void;
  scanPrefixes(): void;

  slotCells(slot: number): number;
  slotCellCount(slot: number): number;
  slotMarks(slot: number): number;
  cellInRow(slot: number, row: number): number;
  unescape(start: number, end: number, to: number, treat: number): number;
  fillStrings(slot: number, treat: number): void;
  fillInts(slot: number, treat: number): void;
  fillLongs(slot: number, treat: number): void;
  fillDoubles(slot: number, treat: number): void;
  fillTimes(slot: number, treat: number, forms: number): void;
  fillStructuredData(): void;
  deferred(index: number): number;
  clearAnchors(): void;
  addAnchors(kind: Anchor): void;
  releaseOutput(start: number): void;
}

export interface Instance {
  readonly wasm: KernelExports;
  /** What the kernel calls for the offset of a time in a zone that has summer time. */
  localOffset: (wallSeconds: number) => number;
}

/** Node has WebAssembly, but its typings come only with the DOM's. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: KernelExports };
};

/** A kernel that grew past this, for some huge line, is not kept. */
const MAX_KEPT_BYTES = 128 << 20;
/** One decodes while the other finds records. */
const MAX_IDLE = 2;

let module: object | undefined;
const idle: Instance[] = [];

/** Touching fresh memory costs more than parsing it, so a thread keeps its kernels from task to task. */
export function acquireKernel(): Instance {
  return idle.pop() ?? createInstance();
}

export function releaseKernel(instance: Instance): void {
  if (instance.wasm.memory.buffer.byteLength <= MAX_KEPT_BYTES && idle.length < MAX_IDLE) idle.push(instance);
}

function createInstance(): Instance {
  module ??= new WebAssembly.Module(readFileSync(new URL("kernel.wasm", import.meta.url)));
  const imports = { times: { localOffset: (wallSeconds: number) => instance.localOffset(wallSeconds) } };
  const instance: Instance = { wasm: new WebAssembly.Instance(module, imports).exports, localOffset: () => 0 };
  return instance;
}

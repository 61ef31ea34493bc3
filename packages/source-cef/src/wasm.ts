// The kernel's interface.
import { readFileSync } from "node:fs";
import type { Zone } from "@headrace/core";
import { KernelPool, type Global, type KernelExports } from "@headrace/core/kernel";
import type { Anchor, Ends, NameKind, Syntax } from "./constants.js";

/** Where the fields of the kernel's records are. The numbers are in ../kernel/layout.ts. */
type LayoutName =
  | `CELL_${"ROW" | "START" | "END" | "WORDS"}`
  | `FOUND_${"KIND" | "KEY_START" | "KEY_END" | "WORDS"}`
  | `LINE_${"START" | "END" | "ANCHOR_KIND" | "ANCHOR" | "WORDS"}`
  | `COLUMN_${"VALIDITY" | "OFFSETS" | "VALUES" | "VALID_COUNT" | "DEFERRED_COUNT" | "GUESS_COUNT" | "FIRST_GUESS"}`
  | `DATA_${"PARAMETER_OFFSETS" | "IDS" | "NAMES" | "VALUES"}`
  | `TEXTS_${"OFFSETS" | "BYTES" | "COUNT" | "LENGTH"}`;

export interface LogExports extends KernelExports, Record<LayoutName, Global> {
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

let localZone: Zone = () => 0;

/** Sets what the next `fillTimes` asks for the offset of a time, in a zone that has summer time. */
export function setLocalZone(zone: Zone): void {
  localZone = zone;
}

export const kernels = new KernelPool<LogExports>(() => readFileSync(new URL("kernel.wasm", import.meta.url)), {
  times: { localOffset: (wallSeconds: number) => localZone(wallSeconds) },
});

// The kernel's interface.
import { readFileSync } from "node:fs";
import { KernelPool, type Global, type KernelExports } from "@headrace/core/kernel";
import type { Op, PerStep } from "../constants.js";

/** Where the fields of the kernel's records are. The numbers are in ../../kernel/layout.ts. */
type LayoutName =
  | `PROBLEM_${"KIND" | "NODE_ID" | "RECORD" | "START" | "END" | "WORDS"}`
  | `COLUMN_${"VALIDITY" | "VALUES" | "DATA" | "END"}`;

export interface AsnExports extends KernelExports, Record<LayoutName, Global> {
  readonly problems: Global;
  readonly problemCount: Global;
  reserve(size: number): number;
  createNode(id: number, op: Op, flags: number, childCount: number, tagCount: number): number;
  setChild(parent: number, index: number, child: number): void;
  addTag(parent: number, tag: number, child: number): void;
  findUsualMembers(parent: number): void;
  setDefault(parent: number, child: number, start: number, end: number): void;
  decodeRecords(root: number, input: number, bounds: number, count: number): void;
  readonly column: Global;
  cellCount(node: number): number;
  clearCells(node: number): void;
  fillValidity(node: number, rows: number): boolean;
  fillLists(node: number, rows: number): boolean;
  fillBytes(node: number, rows: number): boolean;
  fillInts(node: number, rows: number, unsigned: boolean): boolean;
  fillLongs(node: number, rows: number, unsigned: boolean): boolean;
  fillBooleans(node: number, rows: number, length: number): boolean;
  fillNames(node: number, rows: number, names: number, longest: number): boolean;
  fillDigits(node: number, rows: number, skip: number, swapped: boolean): boolean;
  fillIpv4(node: number, rows: number): boolean;
  fillTimeStamps(node: number, rows: number): boolean;

  createStep(kind: PerStep, flags: number, rootCount: number, partCount: number, unit: number, slot: number): number;
  setStepTag(step: number, tag: bigint, tagBytes: number): void;
  setStepBounds(step: number, low: bigint, most: bigint): void;
  setPart(step: number, index: number, inner: number, value: bigint, optional: boolean, isKey: boolean): void;
  setFallback(step: number, index: number, start: number, size: number): void;
  readonly paddedCount: Global;
  startTranscoding(input: number, output: number, outputEnd: number, aligned: boolean): void;
  transcodeMessages(root: number, bounds: number, count: number, ends: number): number;
  transcodeRun(root: number, at: number, end: number, gap: number, bounds: number, count: number, ends: number): number;
}

export const kernels = new KernelPool<AsnExports>(() => readFileSync(new URL("../kernel.wasm", import.meta.url)));

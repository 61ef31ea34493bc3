// The kernel's interface. The constants and record layouts mirror those in ../../kernel.
import { readFileSync } from "node:fs";

export const Op = {
  skip: 0,
  primitive: 1,
  contents: 2,
  bits: 3,
  encoding: 4,
  choice: 5,
  wrapper: 6,
  list: 7,
  sequence: 8,
  set: 9,
} as const;
export const Flag = { mandatory: 1, wildcard: 2, positional: 4 } as const;
export const PROBLEMS = ["unknown", "duplicate", "wrongType", "missing", "broken"] as const;

/** The size of a problem's record, in 32-bit words. */
export const PROBLEM_WORDS = 5;

export interface KernelExports {
  readonly memory: { readonly buffer: ArrayBuffer };
  readonly problems: { readonly value: number };
  readonly problemCount: { readonly value: number };
  reserve(size: number): number;
  createNode(id: number, op: number, flags: number, childCount: number, tagCount: number): number;
  setChild(parent: number, index: number, child: number): void;
  addTag(parent: number, tag: number, child: number): void;
  findUsualMembers(parent: number): void;
  setDefault(parent: number, child: number, start: number, end: number): void;
  decodeRecords(root: number, input: number, bounds: number, count: number): void;
  readonly column: { readonly value: number };
  cellCount(node: number): number;
  clearCells(node: number): void;
  fillValidity(node: number, rows: number): boolean;
  fillLists(node: number, rows: number): boolean;
  fillBytes(node: number, rows: number): boolean;
  fillInts(node: number, rows: number): boolean;
  fillLongs(node: number, rows: number): boolean;
  fillBooleans(node: number, rows: number, length: number): boolean;
  fillNames(node: number, rows: number, names: number, longest: number): boolean;
  fillDigits(node: number, rows: number, skip: number, swapped: boolean): boolean;
  fillIpv4(node: number, rows: number): boolean;
  fillTimeStamps(node: number, rows: number): boolean;
}

/** Node has WebAssembly, but its typings come only with the DOM's. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { readonly exports: KernelExports };
};

let module: object | undefined;

export function createKernel(): KernelExports {
  module ??= new WebAssembly.Module(readFileSync(new URL("../kernel.wasm", import.meta.url)));
  return new WebAssembly.Instance(module).exports;
}

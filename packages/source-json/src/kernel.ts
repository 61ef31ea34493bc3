// The interface of ../kernel/read, whose functions have their own comments. A path is an address there, or 0 for none.
import { readFileSync } from "node:fs";
import { KernelPool, type CellExports, type Kernel } from "@headrace/core/kernel";
import type { Role } from "./constants.js";

interface Exports extends CellExports {
  reset(role: Role): number;
  defineMember(parent: number, name: number, length: number, role: Role): number;
  defineElement(parent: number, role: Role, cellsPerRow: number): number;

  startNews(rows: number, inferTimestamp: boolean, prefersDecimal: boolean): void;
  nextNews(row: number, rows: number, stride: number): number;

  scanBatch(rows: number, cellsPerRow: number, maxCells: number): number;
  oddCount(): number;
  oddRows(): number;
  placeCells(): number;
  cellsOf(path: number): number;
  lengthOf(path: number): number;
  rowAt(address: number): number;
}

export type JsonKernel = Kernel<Exports>;

/** A larger block has a huge record, which is not worth a copy that the kernel would never give back. */
export const MAX_KERNEL_BLOCK_BYTES = 20 << 20;

export const kernels = new KernelPool<Exports>(() => readFileSync(new URL("./read.wasm", import.meta.url)));

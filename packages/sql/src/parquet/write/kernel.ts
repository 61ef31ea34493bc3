// The interface of ../../../kernel/write.
import { readFileSync } from "node:fs";
import { KernelPool, type Global, type Kernel, type KernelExports } from "@headrace/core/kernel";
import type { Input, Kind } from "./constants.js";

interface Exports extends KernelExports {
  readonly heldBytes: Global;
  readonly heldValues: Global;
  startGroup(leafCount: number): void;
  reserveInput(input: Input, length: number): number;
  alignBits(input: Input, shift: number, count: number): void;
  startRows(count: number): void;
  enterStruct(depth: number): void;
  enterList(depth: number, repetition: number, elementCount: number): void;
  addLeaf(
    index: number,
    kind: Kind,
    depth: number,
    definition: number,
    repetition: number,
    rowCount: number,
    byteCount: number,
  ): void;

  readonly levelCount: Global;
  readonly valueCount: Global;
  readonly dictionaryCount: Global;
  readonly least: Global;
  readonly greatest: Global;
  readonly pageStart: Global;
  readonly pageLength: Global;
  startChunk(index: number): void;
  dictionaryPage(): void;
  dataPage(): number;
  compressPage(): void;
}

export type WritingKernel = Kernel<Exports>;

export const kernels = new KernelPool<Exports>(() => readFileSync(new URL("../../write.wasm", import.meta.url)));

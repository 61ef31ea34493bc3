// A row group is read with one kernel. For each leaf, pages are unpacked into its memory and opened, and their entries
// are staged. For each batch, rows are picked from every stage, written node by node, copied out, and dropped.
import { readFileSync } from "node:fs";
import { KernelPool, type Kernel, type KernelExports } from "@headrace/core/kernel";
import type { Encoding } from "../constants.js";
import { Fault, MAX_BUFFER_BYTES, type Conversion, type Storage } from "./constants.js";
import { damaged, Refusal, tooLarge } from "./errors.js";

/** kernel/read has the contracts. A `leaf` is an address, like every `start`, `end` and `to`. */
interface Exports extends KernelExports {
  reset(): void;
  allocatePage(length: number): number;
  reserveInput(length: number): number;
  unpackSnappy(start: number, end: number, to: number, length: number): void;
  unpackLz4(start: number, end: number, to: number, length: number): void;

  createLeaf(storage: Storage, fixedLength: number, maxRepetition: number, maxDefinition: number): number;
  openDictionary(leaf: number, start: number, end: number, count: number): void;
  openRepetitions(leaf: number, start: number, end: number): void;
  openDefinitions(leaf: number, start: number, end: number): void;
  makePlain(leaf: number, encoding: Encoding, start: number, end: number, maxCount: number): number;
  openValues(leaf: number, encoding: Encoding, start: number, end: number): void;
  stageEntries(leaf: number, count: number): number;

  pickRows(leaf: number, rows: number): number;
  pickedValues(leaf: number): number;
  pickedBytes(leaf: number): number;
  dropPicked(leaf: number): void;

  markValid(leaf: number, depth: number, slotLevel: number, validLevel: number): number;
  markedSlots(): number;
  writeListOffsets(leaf: number, depth: number, slotLevel: number, elementLevel: number): number;
  writeFixed(leaf: number, conversion: Conversion, width: number): number;
  writeStrings(leaf: number, length: number): void;
  roundedCount(): number;
  maskStart(): number;
  offsetsStart(): number;
  outputStart(): number;
}

export type ReadKernel = Kernel<Exports>;

export function refusalFor(fault: Fault): Refusal {
  switch (fault) {
    case Fault.Compression:
      return damaged("a page does not unpack to its stated size");
    case Fault.Levels:
      return damaged("a page's levels are out of range or cut short");
    case Fault.Values:
      return damaged("a page's values are malformed or cut short");
    case Fault.Dictionary:
      return damaged("a dictionary lacks a value");
    case Fault.DecimalRange:
      return damaged("a decimal has more digits than its type");
    case Fault.TimeRange:
      return new Refusal("CORRUPT_FILE", "a time is too far from 1970 to be held, so leave its column out");
    case Fault.TooLarge:
      return tooLarge(
        `a page or a row may take up to ${MAX_BUFFER_BYTES >> 20} MiB in a column, and under 2 GiB in all`,
        "Select fewer columns, or write the file again with smaller pages.",
      );
  }
}

function fail(fault: Fault): never {
  throw refusalFor(fault);
}

export const kernels = new KernelPool<Exports>(() => readFileSync(new URL("../../read.wasm", import.meta.url)), {
  host: { fail },
});

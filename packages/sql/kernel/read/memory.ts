// Memory holds one row group's reading, and is forgotten before the next. Its parts, and what bounds each:
//
//   pages       unpacked pages, which TypeScript uses again   allocatePage; every reader of one is given its end
//   stages      a leaf's levels and values, and dictionary    `extend` before each step (stage.ts)
//   input       a page as it is stored                        reserveInput
//   work        what lies between two passes of one call      `reserve` before each use
//   mask        the validity of the latest node               the same
//   offsets     the offsets of the latest list or string      the same
//   output      the latest values, or a page made plain       the same
//
// All have PADDING on both sides, so vector loads and wide stores may overshoot.
import { allocate, Region, regionAt } from "../../../../kernel/memory";
import { Fault, MAX_BUFFER_BYTES } from "../../src/parquet/read/constants";
import { fail } from "./host";

/** Keeps addresses positive as JavaScript sees them. */
const MAX_BYTES: u64 = 1900 << 20;

export const work = regionAt(memory.data(8));
export const mask = regionAt(memory.data(8));
export const offsets = regionAt(memory.data(8));
export const output = regionAt(memory.data(8));
const input = regionAt(memory.data(8));

let allocated: u64 = 0;

export function reset(): void {
  heap.reset();
  allocated = 0;
  work.forget();
  mask.forget();
  offsets.forget();
  output.forget();
  input.forget();
}

export function allocatePage(length: usize): usize {
  account(length);
  return allocate(length);
}

export function reserveInput(length: usize): usize {
  return reserve(input, length);
}

export function outputStart(): usize {
  return output.start;
}

export function maskStart(): usize {
  return mask.start;
}

export function offsetsStart(): usize {
  return offsets.start;
}

/** As a region's own `reserve`, but within the limits. */
export function reserve(region: Region, length: u64): usize {
  return extend(region, 0, length);
}

/** As a region's own `extend`, but within the limits. */
export function extend(region: Region, kept: usize, length: u64): usize {
  if (length > <u64>MAX_BUFFER_BYTES) fail(Fault.TooLarge);
  if (length >= region.capacity) account(length + (length >> 1));
  return region.extend(kept, <usize>length);
}

function account(length: u64): void {
  allocated += length;
  if (allocated > MAX_BYTES) fail(Fault.TooLarge);
}

// A leaf's picked values as Arrow's buffers, with a place for each null. The leaf must be the node that was marked last.
import { copy } from "../../../../kernel/bytes";
import { addUp } from "../../../../kernel/offsets";
import { Conversion } from "../../src/parquet/read/constants";
import { convert } from "./convert";
import { Leaf, sliceAt } from "./leaf";
import { markAtLeast } from "./levels";
import { mask, offsets, output, reserve, work } from "./memory";
import { slotCount } from "./nesting";

/** Gives the address of values that are `width` bytes each, or of the bits of booleans. */
export function writeFixed(leaf: Leaf, conversion: Conversion, width: usize): usize {
  const count = leaf.pickedValues;
  let values = leaf.values.start;
  if (conversion != Conversion.None) {
    values = reserve(work, <u64>count * width);
    convert(conversion, leaf.values.start, values, count);
  }
  if (hasNulls(leaf)) values = spread(values, width);
  if (conversion != Conversion.Boolean) return values;
  const bits = reserve(offsets, (slotCount >> 3) + 1);
  markAtLeast(values, slotCount, 1, bits);
  return bits;
}

/** Writes byte strings, which are `length` bytes together, to `output` and `offsets`. */
export function writeStrings(leaf: Leaf, length: f64): void {
  const bytes = reserve(output, <u64>length);
  const starts = reserve(offsets, 4 * (<u64>slotCount + 1));
  if (!hasNulls(leaf)) return joinAll(leaf.values.start, bytes, starts);
  memory.fill(starts, 0, 4 * (slotCount + 1));
  joinValid(leaf.values.start, bytes, starts + 4);
  addUp(starts + 4, slotCount);
}

/** Whatever the levels are, an entry has a value exactly if it starts a valid slot. */
function hasNulls(leaf: Leaf): bool {
  return leaf.pickedValues < slotCount;
}

function spread(values: usize, width: usize): usize {
  const to = reserve(output, <u64>slotCount * width);
  memory.fill(to, 0, slotCount * width);
  if (width == 1) spreadAs<u8>(values, to);
  else if (width == 2) spreadAs<u16>(values, to);
  else if (width == 4) spreadAs<u32>(values, to);
  else if (width == 8) spreadAs<u64>(values, to);
  else spreadAs<v128>(values, to);
  return to;
}

function spreadAs<T>(from: usize, to: usize): void {
  for (let first: usize = 0; first < slotCount; first += 64) {
    for (let valid = validFrom(first); valid != 0; valid &= valid - 1, from += sizeof<T>())
      store<T>(to + (first + <usize>ctz(valid)) * sizeof<T>(), load<T>(from));
  }
}

function joinAll(slices: usize, bytes: usize, starts: usize): void {
  const count = slotCount;
  let length: usize = 0;
  for (let slot: usize = 0; slot < count; slot++) {
    store<u32>(starts + 4 * slot, length);
    length += append(slices, slot, bytes + length);
  }
  store<u32>(starts + 4 * count, length);
}

function joinValid(slices: usize, to: usize, lengths: usize): void {
  let index: usize = 0;
  for (let first: usize = 0; first < slotCount; first += 64) {
    for (let valid = validFrom(first); valid != 0; valid &= valid - 1) {
      const length = append(slices, index++, to);
      store<u32>(lengths + 4 * (first + <usize>ctz(valid)), length);
      to += length;
    }
  }
}

function append(slices: usize, index: usize, to: usize): usize {
  const slice = sliceAt(slices, index);
  const length = slice.length;
  copy(slice.start, length, to);
  return length;
}

/** The validity of 64 slots. */
function validFrom(first: usize): u64 {
  return load<u64>(mask.start + (first >> 3));
}

// Passes over levels, which are a byte each.
import { lowBits } from "../../../../kernel/bits";
import { matches64 } from "../../../../kernel/bytes";
import { Fault } from "../../src/parquet/read/constants";
import { fail } from "./host";

export function countLevel(levels: usize, count: usize, level: u8): usize {
  let found: u64 = 0;
  for (; count >= 64; count -= 64, levels += 64) found += popcnt(matches64(levels, level));
  return <usize>(found + popcnt(matches64(levels, level) & lowBits(count)));
}

/** The index of the entry that starts a row, or `count` if there is none. */
export function findRow(repetitions: usize, count: usize, row: usize): usize {
  for (let index: usize = 0; index < count; index += 64) {
    let starts = matches64(repetitions + index, 0);
    const found = <usize>popcnt(starts);
    if (row < found) {
      for (; row > 0; row--) starts &= starts - 1;
      return min(index + <usize>ctz(starts), count);
    }
    row -= found;
  }
  return count;
}

export function checkLevels(levels: usize, count: usize, maximum: u8): void {
  const limits = i8x16.splat(maximum);
  let excess = i8x16.splat(0);
  for (; count >= 16; count -= 16, levels += 16) excess = v128.or(excess, i8x16.sub_sat_u(v128.load(levels), limits));
  const lastExcess = i8x16.bitmask(i8x16.gt_u(v128.load(levels), limits)) & (<i32>lowBits(count));
  if (v128.any_true(excess) || lastExcess) fail(Fault.Levels);
}

/** Writes a bit for each byte, set if that is at least `least`, and fills the last 64 up with zeros. Counts those set. */
export function markAtLeast(bytes: usize, count: usize, least: u8, to: usize): usize {
  const limits = i8x16.splat(least);
  let marked: usize = 0;
  let index: usize = 0;
  for (; index < count; index += 16) {
    const all = i8x16.bitmask(i8x16.ge_u(v128.load(bytes + index), limits));
    const bits = all & (<i32>lowBits(min<usize>(count - index, 16)));
    store<u16>(to + (index >> 3), bits);
    marked += popcnt(bits);
  }
  store<u64>(to + (index >> 3), 0);
  return marked;
}

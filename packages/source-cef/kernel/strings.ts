import { Treat } from "../src/constants";
import { BACKSLASH, copy, find } from "../../../kernel/bytes";
import { column, defer, isPlain, valueOf } from "./column";
import { isDoubtful, unescape } from "./escapes";
import { Cell, next, sentinel, slotAt, takeOutput } from "./memory";
import { rowCount } from "./records";

/** Marks a length as that of a value, where a null has plain zero. */
const PRESENT: u32 = 1 << 31;

/** Where the next value goes. */
let packed: usize = 0;

/** Copies a slot's values side by side, noting the length of each. The lengths then become offsets and validity. */
export function fillStrings(slot: i32, treat: Treat): void {
  const groups = (rowCount + 7) >> 3;
  column.validity = takeOutput(groups);
  column.offsets = takeOutput(4 + groups * 32);
  column.values = packed = takeOutput(0);
  column.deferredCount = 0;
  column.guessCount = 0;
  memory.fill(column.offsets, 0, packed - column.offsets);

  const lengths = column.offsets + 4;
  const first = next(sentinel(slot));
  const end = next(slotAt(slot).last);
  for (let cell = first; (cell = packUsualCells(cell, end, lengths)) != end; cell = next(cell)) {
    const value = valueOf(cell, treat);
    if (value) pack(value, lengths);
  }
  if (treat & (Treat.HeaderEscapes | Treat.ValueEscapes)) unescapeColumn(first, lengths, treat);
  takeOutput(packed - column.values);
  column.validCount = accumulate(lengths, column.validity, groups);
}

/** Packs cells while they need no narrowing. Returns the one at which it stopped. */
function packUsualCells(cell: Cell, end: Cell, lengths: usize): Cell {
  let to = packed;
  for (; cell != end; cell = next(cell)) {
    const start = cell.start;
    const length = cell.end - start;
    if (!isPlain(start, start + length)) break;
    store<u32>(lengths + cell.row * 4, (<u32>length) | PRESENT);
    copy(start, length, to);
    to += length;
  }
  packed = to;
  return cell;
}

function pack(cell: Cell, lengths: usize): void {
  const length = cell.end - cell.start;
  store<u32>(lengths + cell.row * 4, (<u32>length) | PRESENT);
  copy(cell.start, length, packed);
  packed += length;
}

/** Replaces lengths by their running totals, eight at a time. Returns how many of them are of values. */
function accumulate(at: usize, validity: usize, groups: i32): i32 {
  const lengthBits = i32x4.splat(~PRESENT);
  let total = i32x4.splat(0);
  let count = 0;
  for (const end = at + groups * 32; at < end; at += 32) {
    const low = v128.load(at);
    const high = v128.load(at, 16);
    const present = i32x4.bitmask(low) | (i32x4.bitmask(high) << 4);
    store<u8>(validity++, present);
    count += popcnt(present);
    const lowSums = i32x4.add(runningTotals(v128.and(low, lengthBits)), total);
    const highSums = i32x4.add(runningTotals(v128.and(high, lengthBits)), lastOf(lowSums));
    v128.store(at, lowSums);
    v128.store(at, highSums, 16);
    total = lastOf(highSums);
  }
  return count;
}

function runningTotals(numbers: v128): v128 {
  const pairs = i32x4.add(numbers, i64x2.shl(numbers, 32));
  return i32x4.add(pairs, v128.and(i32x4.shuffle(pairs, pairs, 1, 1, 1, 1), i32x4(0, 0, -1, -1)));
}

function lastOf(numbers: v128): v128 {
  return i32x4.shuffle(numbers, numbers, 3, 3, 3, 3);
}

/** Most columns have no backslash. The others are copied again, and their doubtful values deferred. */
function unescapeColumn(cell: Cell, lengths: usize, treat: Treat): void {
  let backslash = find(BACKSLASH, column.values, packed);
  if (backslash == packed) return;
  let to = packed;
  let copied = column.values;
  for (let start = copied; backslash < packed; cell = next(cell)) {
    const end = start + (load<u32>(lengths + cell.row * 4) & ~PRESENT);
    if (backslash < end) {
      copy(copied, start - copied, to);
      to += start - copied;
      to += unescapeCell(cell, to, lengths, treat);
      copied = end;
      backslash = find(BACKSLASH, end, packed);
    }
    start = end;
  }
  copy(copied, packed - copied, to);
  to += packed - copied;
  const length = to - packed;
  memory.copy(column.values, packed, length);
  packed = column.values + length;
}

/** Returns the new length. */
function unescapeCell(cell: Cell, to: usize, lengths: usize, treat: Treat): usize {
  const value = valueOf(cell, treat)!;
  const length = unescape(value.start, value.end, to, treat) - to;
  if (isDoubtful(value, treat)) defer(value);
  store<u32>(lengths + cell.row * 4, (<u32>length) | PRESENT);
  return length;
}

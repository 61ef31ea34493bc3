import { BACKSLASH, byteAt, CR, EQUALS, find, LF, PIPE } from "./bytes";
import { column, isPlain, narrow, Treat } from "./column";
import { rowCount } from "./lines";
import { Cell, next, sentinel, slotAt, takeOutput } from "./memory";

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
  memory.fill(column.offsets, 0, packed - column.offsets);

  const lengths = column.offsets + 4;
  const first = next(sentinel(slot));
  const end = next(slotAt(slot).last);
  for (let cell = first; (cell = packUsualCells(cell, end, lengths)) != end; cell = next(cell))
    if (narrow(cell, treat)) pack(cell, lengths);
  if (treat & (Treat.HeaderEscapes | Treat.ValueEscapes)) unescapeColumn(first, end, lengths, treat);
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

/** Copies at least 48 bytes, which spares most values a branch that is hard to predict. */
function copy(from: usize, length: usize, to: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
  v128.store(to, v128.load(from, 32), 32);
  if (length > 48) for (let at: usize = 48; at < length; at += 16) v128.store(to + at, v128.load(from + at));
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

/** Most columns have no backslash. The others are packed again. */
function unescapeColumn(cell: Cell, end: Cell, lengths: usize, treat: Treat): void {
  if (find(BACKSLASH, column.values, packed) == packed) return;
  for (let to = column.values; cell != end; cell = next(cell)) {
    const length = lengths + cell.row * 4;
    if (load<u32>(length) == 0) continue;
    packed = unescape(cell.start, cell.end, to, treat);
    store<u32>(length, (<u32>(packed - to)) | PRESENT);
    to = packed;
  }
}

/** Decodes once, from left to right. An unknown escape keeps both its characters. Returns the end of the result. */
function unescape(at: usize, end: usize, to: usize, treat: Treat): usize {
  while (true) {
    const plain = find(BACKSLASH, at, end) - at;
    copy(at, plain, to);
    at += plain;
    to += plain;
    if (at == end) return to;
    const decoded = ++at < end ? escaped(byteAt(at), treat) : 0;
    store<u8>(to++, decoded ? decoded : BACKSLASH);
    if (decoded) at++;
  }
}

function escaped(byte: u8, treat: Treat): u8 {
  if (byte == BACKSLASH || byte == PIPE) return byte;
  if (treat & Treat.HeaderEscapes) return 0;
  return byte == EQUALS ? EQUALS : byte == 0x6e ? LF : byte == 0x72 ? CR : 0;
}

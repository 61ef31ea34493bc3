import { BACKSLASH, byteAt, CR, EQUALS, LF, PIPE } from "./bytes";
import { column, narrow, setBit, startColumn, Treat } from "./column";
import { rowCount } from "./lines";
import { next, sentinel, slotAt, slotCellCount, takeOutput } from "./memory";

/** Copies a slot's values side by side, noting the length of each. Running totals then make offsets of the lengths. */
export function fillStrings(slot: i32, treat: Treat): void {
  startColumn(0);
  const validity = column.validity;
  const offsets = takeOutput((rowCount + 4) * 4);
  const values = takeOutput(0);
  memory.fill(offsets, 0, values - offsets);
  const last = slotAt(slot).last;
  let to = values;
  let nulls = 0;
  for (let cell = sentinel(slot); cell != last;) {
    cell = next(cell);
    if (!narrow(cell, treat)) {
      nulls++;
      continue;
    }
    let length = cell.end - cell.start;
    if (copy(cell.start, cell.end, to)) {
      if (treat & (Treat.HeaderEscapes | Treat.ValueEscapes)) length = unescape(cell.start, cell.end, to, treat) - to;
    }
    store<u32>(offsets + cell.row * 4, <u32>length, 4);
    setBit(validity, cell.row);
    to += length;
  }
  accumulate(offsets, values);
  takeOutput(to - values);
  column.offsets = offsets;
  column.values = values;
  column.validCount = <i32>slotCellCount(slot) - nulls;
}

/** Replaces 32-bit numbers by their running totals, four at a time. Up to three at the end are left as they are. */
function accumulate(at: usize, end: usize): void {
  const zero = i32x4.splat(0);
  for (let total = zero; at + 16 <= end; at += 16) {
    let sums = v128.load(at);
    sums = i32x4.add(sums, i32x4.shuffle(zero, sums, 3, 4, 5, 6));
    sums = i32x4.add(sums, i32x4.shuffle(zero, sums, 2, 3, 4, 5));
    sums = i32x4.add(sums, total);
    v128.store(at, sums);
    total = i32x4.shuffle(sums, sums, 3, 3, 3, 3);
  }
}

/** Copies 32 bytes at a time, so a little too much. Returns whether there was a backslash. */
function copy(start: usize, end: usize, to: usize): bool {
  const backslash = i8x16.splat(BACKSLASH);
  let seen = 0;
  do {
    const low = v128.load(start);
    const high = v128.load(start, 16);
    v128.store(to, low);
    v128.store(to, high, 16);
    const backslashes = i8x16.bitmask(i8x16.eq(low, backslash)) | (i8x16.bitmask(i8x16.eq(high, backslash)) << 16);
    seen |= i32(ctz<u32>(backslashes) < min<u32>(<u32>(end - start), 32));
    start += 32;
    to += 32;
  } while (start < end);
  return seen != 0;
}

/** Decodes once, from left to right. An unknown escape keeps both its characters. Returns the end of the result. */
function unescape(at: usize, end: usize, to: usize, treat: Treat): usize {
  while (at < end) {
    let byte = byteAt(at++);
    if (byte == BACKSLASH && at < end) {
      const decoded = escaped(byteAt(at), treat);
      if (decoded) {
        byte = decoded;
        at++;
      }
    }
    store<u8>(to++, byte);
  }
  return to;
}

function escaped(byte: u8, treat: Treat): u8 {
  if (byte == BACKSLASH || byte == PIPE) return byte;
  if (treat & Treat.HeaderEscapes) return 0;
  return byte == EQUALS ? EQUALS : byte == 0x6e ? LF : byte == 0x72 ? CR : 0;
}

// The usual forms of the commonest telecom values. src/values/ reads all forms, and must agree with these.
import { epochDay } from "../../../kernel/calendar";
import { ALPHANUMERIC, LEAST_ASCII_DIGITS, USUAL_PLANS } from "../src/constants";
import { CELL_BYTES, cellCount } from "./cells";
import { cellAt, column, finishOffsets, markValid, setLength, startColumn, startOffsets } from "./columns";
import { Node } from "./nodes";

// In a loop, V8 builds a constant vector anew each time, so these are loaded from memory.
const NIBBLES = memory.data<u64>([0x0f0f0f0f0f0f0f0f, 0x0f0f0f0f0f0f0f0f]);
const TBCD_DIGITS = memory.data<u8>([48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 42, 35, 97, 98, 99, 0]);
const BCD_DIGITS = memory.data<u8>([48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 97, 98, 99, 100, 101, 0]);

function isUsualKind(kind: u32): bool {
  if (kind >= 0xa0) return (kind & 0xf0) != ALPHANUMERIC;
  return kind >= 0x80 && ((USUAL_PLANS >> (kind & 15)) & 1) != 0;
}

/** The first byte may also be a plus. */
function mayBeAscii(start: usize, length: usize): bool {
  if ((load<u32>(start, 1) & 0xf0f0f0f0) != 0x30303030 || length < <usize>LEAST_ASCII_DIGITS) return false;
  for (let at = start + 1; at < start + length; at++) if ((load<u8>(at) & 0xf0) != 0x30) return false;
  return (load<u8>(start) & 0xe0) == 0x20;
}

/** Up to 16 bytes of digits, after a usual kind of number if `skip` is 1. `swapped` puts the low half of a byte first. */
export function fillDigits(node: Node, rows: u32, skip: usize, swapped: bool): bool {
  startOffsets(rows, cellCount(node) * 32);
  const digits = v128.load(swapped ? TBCD_DIGITS : BCD_DIGITS);
  const filler = v128.load(NIBBLES);
  const lengths = column.values;
  let to = column.data;
  for (let at = node.cells, last = node.cellsNext; at < last; at += CELL_BYTES) {
    const cell = cellAt(at);
    const length = cell.end - cell.start - skip;
    if (length > 16) return false;
    if (skip && !isUsualKind(load<u8>(cell.start))) return false;
    if (mayBeAscii(cell.start + skip, length)) return false;
    const bytes = v128.load(cell.start + skip);
    let first = v128.and(bytes, filler);
    let second = v128.and(i16x8.shr_u(bytes, 4), filler);
    if (!swapped) {
      second = first;
      first = v128.and(i16x8.shr_u(bytes, 4), filler);
    }
    const front = i8x16.shuffle(first, second, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const back = i8x16.shuffle(first, second, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
    v128.store(to, i8x16.swizzle(digits, front));
    v128.store(to, i8x16.swizzle(digits, back), 16);
    // A bit for each half that is filler or beyond the value. From the first on, all must be.
    const fillers = <u32>(i8x16.bitmask(i8x16.eq(front, filler)) | (i8x16.bitmask(i8x16.eq(back, filler)) << 16));
    const unused = (<u64>fillers) | (u64.MAX_VALUE << (2 * <u64>length));
    const count = ctz(unused);
    if (unused != u64.MAX_VALUE << count) return false;
    setLength(lengths, cell.row, <usize>count);
    to += <usize>count;
  }
  return finishOffsets(node, rows, to);
}

/** For each byte, its decimal digits and a dot, as a little-endian word. */
const OCTET_TEXTS = memory.data(4 * 256);
for (let byte: u32 = 0; byte < 256; byte++) {
  const zeros = u32(byte < 100) + u32(byte < 10);
  const text = 0x2e303030 + byte / 100 + (((byte / 10) % 10) << 8) + ((byte % 10) << 16);
  store<u32>(4 * byte, text >> (8 * zeros), OCTET_TEXTS);
}

/** Only `80 04` and four bytes: the encoding of an IPAddress that is binary IPv4. */
export function fillIpv4(node: Node, rows: u32): bool {
  startOffsets(rows, cellCount(node) * 16);
  let to = column.data;
  for (let at = node.cells; at < node.cellsNext; at += CELL_BYTES) {
    const cell = cellAt(at);
    if (load<u16>(cell.start) != 0x0480) return false;
    const start = to;
    for (let index: usize = 2; index < 6; index++) {
      const text = load<u32>(4 * <usize>load<u8>(cell.start + index), OCTET_TEXTS);
      store<u32>(to, text);
      to += 4 - (clz(text) >> 3);
    }
    setLength(column.values, cell.row, --to - start);
  }
  return finishOffsets(node, rows, to);
}

/** The day since 1970 on which each month starts, from January 2000 to January 2100. */
const MONTH_STARTS = memory.data(2 * 1201);
for (let month = 0; month <= 1200; month++)
  store<u16>(2 * month, <u16>epochDay(2000 + month / 12, (month % 12) + 1, 1), MONTH_STARTS);

// The bounds of each byte of a time stamp. Those of the sign, and of the bytes past the end, allow anything.
const MOST_ONES = memory.data<u8>([9, 9, 9, 9, 9, 9, 15, 9, 9, 15, 15, 15, 15, 15, 15, 15]);
const LEAST = memory.data<u8>([0, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
const MOST = memory.data<u8>([99, 12, 31, 23, 59, 59, 255, 23, 59, 255, 255, 255, 255, 255, 255, 255]);
const PARTS = memory.data(16);

/** YY MM DD hh mm ss, a sign, then hh mm: all but the sign in BCD. */
export function fillTimeStamps(node: Node, rows: u32): bool {
  startColumn(rows, rows * 8, 0);
  markValid(node, rows);
  const values = column.values;
  const nibble = v128.load(NIBBLES);
  for (let at = node.cells, last = node.cellsNext; at < last; at += CELL_BYTES) {
    const cell = cellAt(at);
    if (cell.end - cell.start != 9) return false;
    const bytes = v128.load(cell.start);
    const ones = v128.and(bytes, nibble);
    const eights = i16x8.shr_u(v128.andnot(bytes, nibble), 1);
    const parts = i8x16.add(i8x16.add(eights, i16x8.shr_u(eights, 2)), ones);
    const outside = v128.or(i8x16.sub_sat_u(v128.load(LEAST), parts), i8x16.sub_sat_u(parts, v128.load(MOST)));
    if (v128.any_true(v128.or(outside, i8x16.sub_sat_u(ones, v128.load(MOST_ONES))))) return false;
    const sign = 0x2c - <i32>load<u8>(cell.start, 6);
    if (sign * sign != 1) return false;

    v128.store(PARTS, parts);
    const month = 2 * (12 * part(0) + part(1) - 1);
    const day = <i32>load<u16>(month, MONTH_STARTS) + part(2) - 1;
    if (day >= <i32>load<u16>(month, MONTH_STARTS + 2)) return false;
    const minutes = (day * 24 + part(3)) * 60 + part(4) - sign * (part(7) * 60 + part(8));
    store<i64>(values + cell.row * 8, (<i64>minutes * 60 + part(5)) * 1_000_000);
  }
  return true;
}

function part(index: usize): i32 {
  return load<u8>(PARTS + index);
}

// The usual forms of the commonest telecom values. src/values/telecom.ts reads all forms, and must agree with these.
import { CELL_BYTES, cellCount } from "./cells";
import { cellAt, column, finishOffsets, setBit, setLength, startColumn, startOffsets } from "./columns";
import { Node } from "./nodes";

/** Up to 16 bytes of digits, after `skip` bytes whose top bit is set. `swapped` puts the low half of a byte first. */
export function fillDigits(node: Node, rows: u32, skip: usize, swapped: bool): bool {
  const digits = swapped
    ? i8x16(48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 42, 35, 97, 98, 99, 0)
    : i8x16(48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 97, 98, 99, 100, 101, 0);
  const filler = i8x16.splat(15);
  startOffsets(rows, cellCount(node) * 32);
  let to = column.data;
  for (let at = node.cells; at < node.cellsNext; at += CELL_BYTES) {
    const cell = cellAt(at);
    const length = cell.end - cell.start - skip;
    if (length > 16 || (skip > 0 && load<u8>(cell.start) < 0x80)) return false;
    const bytes = v128.load(cell.start + skip);
    const low = v128.and(bytes, filler);
    const high = v128.and(i16x8.shr_u(bytes, 4), filler);
    const first = swapped ? low : high;
    const second = swapped ? high : low;
    const front = i8x16.shuffle(first, second, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const back = i8x16.shuffle(first, second, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
    v128.store(to, i8x16.swizzle(digits, front));
    v128.store(to, i8x16.swizzle(digits, back), 16);
    // A bit for each half that is filler or beyond the value. From the first on, all must be.
    const fillers = <u32>(i8x16.bitmask(i8x16.eq(front, filler)) | (i8x16.bitmask(i8x16.eq(back, filler)) << 16));
    const unused = (<u64>fillers) | (u64.MAX_VALUE << (2 * <u64>length));
    const count = ctz(unused);
    if (unused != u64.MAX_VALUE << count) return false;
    setLength(cell.row, <usize>count);
    to += <usize>count;
  }
  return finishOffsets(to);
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
      const byte = <u32>load<u8>(cell.start + index);
      const zeros = u32(byte < 100) + u32(byte < 10);
      store<u32>(to, (0x2e303030 + byte / 100 + (((byte / 10) % 10) << 8) + ((byte % 10) << 16)) >> (8 * zeros));
      to += 4 - zeros;
    }
    setLength(cell.row, --to - start);
  }
  return finishOffsets(to);
}

const DAYS_BEFORE_MONTH = memory.data<u16>([0, 0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365]);
const DAYS_TO_2000 = 10_957;

/** YY MM DD hh mm ss, a sign, then hh mm: all but the sign in BCD. */
export function fillTimeStamps(node: Node, rows: u32): bool {
  const nibble = i8x16.splat(15);
  const least = i8x16(0, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  const most = i8x16(99, 12, 31, 23, 59, 59, 0, 23, 59, 0, 0, 0, 0, 0, 0, 0);
  startColumn(rows, rows * 8, 0);
  for (let at = node.cells; at < node.cellsNext; at += CELL_BYTES) {
    const cell = cellAt(at);
    const bytes = v128.load(cell.start);
    const ones = v128.and(bytes, nibble);
    const parts = i8x16.add(i16x8.mul(v128.and(i16x8.shr_u(bytes, 4), nibble), i16x8.splat(10)), ones);
    const wrong = v128.or(i8x16.gt_u(ones, i8x16.splat(9)), v128.or(i8x16.lt_u(parts, least), i8x16.gt_u(parts, most)));
    const sign = 0x2c - <i32>load<u8>(cell.start, 6);
    if (cell.end - cell.start != 9 || i8x16.bitmask(wrong) & 0b110111111 || sign * sign != 1) return false;

    const year: i32 = i8x16.extract_lane_u(parts, 0);
    const month: i32 = i8x16.extract_lane_u(parts, 1);
    const leap = i32((year & 3) == 0);
    const dayOfYear =
      <i32>load<u16>(DAYS_BEFORE_MONTH + month * 2) + (leap & i32(month > 2)) + i8x16.extract_lane_u(parts, 2);
    if (dayOfYear > <i32>load<u16>(DAYS_BEFORE_MONTH + month * 2, 2) + (leap & i32(month > 1))) return false;
    const day = DAYS_TO_2000 + year * 365 + ((year + 3) >> 2) + dayOfYear - 1;
    const local = <i32>i8x16.extract_lane_u(parts, 3) * 60 + i8x16.extract_lane_u(parts, 4);
    const offset = <i32>i8x16.extract_lane_u(parts, 7) * 60 + i8x16.extract_lane_u(parts, 8);
    store<i64>(
      column.values + cell.row * 8,
      (<i64>(day * 1440 + local - sign * offset) * 60 + i8x16.extract_lane_u(parts, 5)) * 1_000_000,
    );
    setBit(column.validity, cell.row);
  }
  return true;
}

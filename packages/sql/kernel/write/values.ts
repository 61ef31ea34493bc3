// From Arrow's buffers to Parquet's plain encoding.
import { bitAt } from "../../../../kernel/bits";
import { copy } from "../../../../kernel/bytes";
import { Input, Kind } from "../../src/parquet/write/constants";
import { region } from "./memory";

/** Text and bytes follow their length, which takes this much. */
export const LENGTH_BYTES: usize = 4;

/** What each value takes in a Segment. For `Kind.Bytes` it is the least. */
export function storedSize(kind: Kind): usize {
  if (kind == Kind.Boolean) return 1;
  if (kind == Kind.Decimal128) return 16;
  return kind == Kind.Long || kind == Kind.Double || kind == Kind.Decimal64 ? 8 : 4;
}

/** Copies the input's values at a list of rows, and returns the end of the copy. */
export function gather(kind: Kind, rows: usize, count: u32, to: usize): usize {
  const values = region(Input.Values).start;
  const rowsEnd = rows + count * 4;
  switch (kind) {
    case Kind.Bytes:
      return gatherUsualBytes(values, region(Input.Offsets).start, rows, rowsEnd, to);
    case Kind.Boolean:
      for (; rows < rowsEnd; rows += 4) store<u8>(to++, bitAt(values, load<i32>(rows)));
      return to;
    case Kind.Decimal128:
      for (; rows < rowsEnd; rows += 4, to += 16) v128.store(to, reversed(v128.load(values + load<u32>(rows) * 16)));
      return to;
    case Kind.Byte:
      return gatherNumbers<i8, i32>(values, 1, rows, rowsEnd, to);
    case Kind.Short:
      return gatherNumbers<i16, i32>(values, 2, rows, rowsEnd, to);
    case Kind.Decimal32:
      return gatherNumbers<i32, i32>(values, 16, rows, rowsEnd, to);
    case Kind.Decimal64:
      return gatherNumbers<i64, i64>(values, 16, rows, rowsEnd, to);
    case Kind.Int:
    case Kind.Float:
      return gatherNumbers<i32, i32>(values, 4, rows, rowsEnd, to);
    default:
      return gatherNumbers<i64, i64>(values, 8, rows, rowsEnd, to);
  }
}

function gatherNumbers<From, To>(values: usize, step: usize, rows: usize, rowsEnd: usize, to: usize): usize {
  for (; rows < rowsEnd; rows += 4, to += sizeof<To>()) store<To>(to, <To>load<From>(values + load<u32>(rows) * step));
  return to;
}

/** The input has only the bytes from the first offset on. */
function gatherUsualBytes(values: usize, offsets: usize, rows: usize, rowsEnd: usize, to: usize): usize {
  const base = values - load<u32>(offsets);
  for (; rows < rowsEnd; rows += 4) {
    const bounds = offsets + load<u32>(rows) * 4;
    const start = load<u32>(bounds);
    const length = load<u32>(bounds, 4) - start;
    store<u32>(to, length);
    copy(base + start, length, to + LENGTH_BYTES);
    to += LENGTH_BYTES + length;
  }
  return to;
}

/** Long decimals are the only numbers that Parquet stores with the high byte first. */
function reversed(bytes: v128): v128 {
  return i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
}

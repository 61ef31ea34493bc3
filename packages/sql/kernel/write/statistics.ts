// The least and the greatest of a chunk's values, in the order that Parquet gives their type.
import { Kind } from "../../src/parquet/write/constants";
import { LENGTH_BYTES } from "./values";

/** Where the two lie, in the plain encoding. Zero if there are no values, or if one is NaN, which engines order differently. */
export let least: usize = 0;
export let greatest: usize = 0;

let hasNaN = false;

export function clearBounds(): void {
  least = greatest = 0;
  hasNaN = false;
}

/** Takes in the values from `start` up to `end`. */
export function widenBounds(kind: Kind, start: usize, end: usize): void {
  if (start == end || hasNaN) return;
  if (least == 0) least = greatest = start;
  switch (kind) {
    case Kind.Bytes:
      return widenUsualBytes(start, end);
    case Kind.Decimal128:
      return widenLongDecimals(start, end);
    case Kind.Boolean:
      return widenNumbers<u8>(start, end);
    case Kind.Float:
      return widenNumbers<f32>(start, end);
    case Kind.Double:
      return widenNumbers<f64>(start, end);
    case Kind.Long:
    case Kind.Decimal64:
      return widenNumbers<i64>(start, end);
    default:
      return widenNumbers<i32>(start, end);
  }
}

function widenNumbers<T>(at: usize, end: usize): void {
  for (let low = load<T>(least), high = load<T>(greatest); at < end; at += sizeof<T>()) {
    const value = load<T>(at);
    if (value >= low && value <= high) continue;
    if (value < low) low = load<T>((least = at));
    else if (value > high) high = load<T>((greatest = at));
    else {
      clearBounds();
      hasNaN = true;
      return;
    }
  }
}

function widenUsualBytes(at: usize, end: usize): void {
  for (; at < end; at += LENGTH_BYTES + load<u32>(at)) {
    if (compareCounted(at, least) < 0) least = at;
    else if (compareCounted(at, greatest) > 0) greatest = at;
  }
}

function widenLongDecimals(at: usize, end: usize): void {
  for (; at < end; at += 16) {
    if (compareLongDecimals(at, least) < 0) least = at;
    else if (compareLongDecimals(at, greatest) > 0) greatest = at;
  }
}

/** Of two values that follow their lengths. */
function compareCounted(a: usize, b: usize): i32 {
  const order = compareBytes(a + LENGTH_BYTES, b + LENGTH_BYTES, min(load<u32>(a), load<u32>(b)));
  return order != 0 ? order : load<i32>(a) - load<i32>(b);
}

/** Only the first byte has a sign. */
function compareLongDecimals(a: usize, b: usize): i32 {
  const order = <i32>load<i8>(a) - <i32>load<i8>(b);
  return order != 0 ? order : compareBytes(a, b, 16);
}

function compareBytes(a: usize, b: usize, length: usize): i32 {
  for (let at: usize = 0; at < length; at += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(a + at), v128.load(b + at)));
    if (differing == 0) continue;
    at += ctz(differing);
    return at < length ? <i32>load<u8>(a + at) - <i32>load<u8>(b + at) : 0;
  }
  return 0;
}

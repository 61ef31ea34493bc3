// From stored values to ours, where they differ.
import { DAY_MICROS } from "../../../../kernel/calendar";
import { Conversion, Fault } from "../../src/parquet/read/constants";
import { fail } from "./host";
import { Slice, sliceAt } from "./leaf";

/** It and its negative are DuckDB's infinite times, in any unit. */
const INFINITY = i64.MAX_VALUE;
const JULIAN_DAY_OF_1970: i64 = 2_440_588;

let rounded = 0;

/** How many times the latest conversion has cut the nanoseconds of. */
export function roundedCount(): i32 {
  return rounded;
}

export function convert(conversion: Conversion, from: usize, to: usize, count: usize): void {
  rounded = 0;
  for (let index: usize = 0; index < count; index++) convertOne(conversion, from, to, index);
}

function convertOne(conversion: Conversion, from: usize, to: usize, index: usize): void {
  const int = from + 4 * index;
  const long = from + 8 * index;
  switch (conversion) {
    case Conversion.Boolean:
    case Conversion.Byte:
      return store<u8>(to + index, load<u8>(int));
    case Conversion.Short:
      return store<u16>(to + 2 * index, load<u16>(int));
    case Conversion.UnsignedByte:
      return store<u16>(to + 2 * index, load<u8>(int));
    case Conversion.UnsignedShort:
      return store<u32>(to + 4 * index, load<u16>(int));
    case Conversion.UnsignedInt:
      return store<u64>(to + 8 * index, load<u32>(int));
    case Conversion.UnsignedLong:
      return storeDecimal(to + 16 * index, load<i64>(long), 0);
    case Conversion.IntDecimal:
      return storeDecimal(to + 16 * index, load<i32>(int), load<i32>(int) >> 31);
    case Conversion.LongDecimal:
      return storeDecimal(to + 16 * index, load<i64>(long), load<i64>(long) >> 63);
    case Conversion.BytesDecimal:
      return storeBigEndian(to + 16 * index, sliceAt(from, index));
    case Conversion.HalfFloat:
      return store<f32>(to + 4 * index, fromHalf(load<u16>(sliceAt(from, index).start)));
    case Conversion.Millis:
      return store<i64>(to + 8 * index, fromMillis(load<i64>(long)));
    case Conversion.Nanos:
      return store<i64>(to + 8 * index, fromNanos(load<i64>(long)));
    case Conversion.UtcNanos:
      return store<i64>(to + 8 * index, isInfinite(load<i64>(long)) ? load<i64>(long) : load<i64>(long) / 1000);
    case Conversion.Int96:
      return store<i64>(to + 8 * index, fromInt96(sliceAt(from, index).start));
  }
}

function storeDecimal(to: usize, low: i64, high: i64): void {
  store<i64>(to, low);
  store<i64>(to, high, 8);
}

/** Two's complement of any length. Bytes before the last 16 may only repeat the sign. */
function storeBigEndian(to: usize, bytes: Slice): void {
  const end = bytes.start + bytes.length;
  const sign: i64 = bytes.length > 0 ? load<i8>(bytes.start) >> 7 : 0;
  let low = sign;
  let high = sign;
  for (let at = bytes.start; at < end; at++) {
    if (high >> 55 != sign) fail(Fault.DecimalRange);
    high = (high << 8) | (low >>> 56);
    low = (low << 8) | load<u8>(at);
  }
  storeDecimal(to, low, high);
}

function fromHalf(half: u32): f32 {
  const magnitude = (half & 0x7fff) << 13;
  const isFinite = (half & 0x7c00) != 0x7c00;
  // The factor is 2 to the power of 112, by which the two types' exponents are biased apart.
  const value = isFinite
    ? reinterpret<f32>(magnitude) * reinterpret<f32>(0x77800000)
    : reinterpret<f32>(magnitude | 0x7f800000);
  return half & 0x8000 ? -value : value;
}

function fromMillis(millis: i64): i64 {
  if (isInfinite(millis)) return millis;
  if (millis > INFINITY / 1000 || millis < -INFINITY / 1000) fail(Fault.TimeRange);
  return millis * 1000;
}

function fromNanos(nanos: i64): i64 {
  if (isInfinite(nanos)) return nanos;
  const micros = nanos / 1000;
  const rest = nanos - 1000 * micros;
  rounded += i32(rest != 0);
  return micros - i64(rest < 0);
}

/** The nanoseconds of a day, then its Julian number. */
function fromInt96(at: usize): i64 {
  return (<i64>load<u32>(at, 8) - JULIAN_DAY_OF_1970) * DAY_MICROS + load<i64>(at) / 1000;
}

function isInfinite(time: i64): bool {
  return time == INFINITY || time == -INFINITY;
}

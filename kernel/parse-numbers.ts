// Plain decimal numbers, from text.
import { byteAt, digitAt, DOT, find, keepLast, MINUS } from "./bytes";

export const INVALID: i64 = i64.MIN_VALUE;

/** Up to 15 digits and their power of ten are exact as doubles, so one division rounds rightly. */
const EXACT_DIGITS: usize = 15;
const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
]);

/** From 1 to 18 digits, which cannot overflow. */
export function parseDigits(start: usize, end: usize): i64 {
  const length = end - start;
  if (length - 1 < 16) return parseLastDigits(end, length);
  if (length - 1 >= 18) return INVALID;
  const high = parseLastDigits(end - 16, length - 16);
  const low = parseLastDigits(end, 16);
  return (high | low) < 0 ? INVALID : high * 10_000_000_000_000_000 + low;
}

/** Reads up to 16 digits at once, by joining neighbours into numbers of 2, 4 and then 8 digits. */
function parseLastDigits(end: usize, count: usize): i64 {
  const digits = keepLast(i8x16.sub(v128.load(end - 16), i8x16.splat(0x30)), count);
  if (v128.any_true(i8x16.sub_sat_u(digits, i8x16.splat(9)))) return INVALID;
  const twos = i16x8.shr_u(i16x8.mul(digits, i16x8.splat((10 << 8) + 1)), 8);
  const fours = i32x4.dot_i16x8_s(twos, i32x4.splat((1 << 16) + 100));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(fours, fours), i32x4.splat((1 << 16) + 10_000));
  return <i64>i32x4.extract_lane(eights, 0) * 100_000_000 + i32x4.extract_lane(eights, 1);
}

/** Negative unless both are digits. */
export function twoDigits(at: usize): i32 {
  const tens = digitAt(at);
  const ones = digitAt(at + 1);
  return select<i32>(tens * 10 + ones, -10_000, max(tens, ones) <= 9);
}

/** Negative unless all are digits. */
export function fourDigits(at: usize): i32 {
  return twoDigits(at) * 100 + twoDigits(at + 2);
}

export function powerOfTen(exponent: usize): f64 {
  return load<f64>(POWERS_OF_TEN + exponent * 8);
}

/** NaN unless it is a short, plain number. */
export function parseDouble(start: usize, end: usize): f64 {
  const negative = byteAt(start) == MINUS;
  if (negative) start++;
  if (end - start > EXACT_DIGITS) return NaN;
  const dot = find(DOT, start, end);
  const whole = parseDigits(start, dot);
  const fraction = dot == end ? 0 : parseDigits(dot + 1, end);
  if (whole == INVALID || fraction == INVALID) return NaN;
  const scale = powerOfTen(dot == end ? 0 : end - dot - 1);
  const value = (<f64>whole * scale + <f64>fraction) / scale;
  return negative ? -value : value;
}

// Doubles and floats in their fewest digits, as JavaScript prints them, but a whole number keeps its ".0".
//
// The method is Giulietti's Schubfach. It scales a number, and the two ends of the range that rounds to it, by a power
// of ten that leaves one to ten whole numbers in that range, and picks among those. NaN, the infinities and subnormal
// numbers are declined.
import { DOT, MINUS, PLUS, SMALL_E } from "./bytes";
import { formatSign, formatUnsigned, placePoint, ZEROS } from "./format-numbers";
import { bitsOfPower } from "./powers-of-ten";

/** In place of the end of a text that was not written. */
export const DECLINED: usize = 0;

/** JavaScript gives an exponent to a number whose first digit is worth less or more than these powers of ten. */
const LEAST_PLAIN_POWER = -6;
const MOST_PLAIN_POWER = 20;

export function formatDouble(value: f64, at: usize): usize {
  const bits = reinterpret<u64>(value);
  const start = formatSign(<i64>bits < 0, at);
  const size = abs(value);
  if (size < 2 ** 53 && size == floor(size)) return formatScaled(<u64>(<i64>size), 0, start);
  if (!(size >= f64.MIN_NORMAL_VALUE && size <= f64.MAX_VALUE)) return DECLINED;
  return formatShortest(bits & 0xfffffffffffff, 52, <i32>((bits >> 52) & 0x7ff) - 1075, start);
}

export function formatFloat(value: f32, at: usize): usize {
  const bits = reinterpret<u32>(value);
  const start = formatSign(<i32>bits < 0, at);
  const size = abs(value);
  if (size < 2 ** 24 && size == floor(size)) return formatScaled(<u64>(<i32>size), 0, start);
  // TypeScript reads a float's digits back by way of a double. Further out, that picks other digits for a few floats.
  if (!(size >= 1e-20 && size <= 1e20)) return DECLINED;
  return formatShortest(bits & 0x7fffff, 23, <i32>((bits >> 23) & 0xff) - 150, start);
}

/** The number is a one and the `width` bits of `fraction`, times two to the `exponent`. */
function formatShortest(fraction: u64, width: i32, exponent: i32, at: usize): usize {
  // In quarters of the gap between neighbours. Below a power of two, that gap is half as wide.
  const quarters = (fraction | ((<u64>1) << width)) << 2;
  const isLopsided = fraction == 0;
  // The factors are log₁₀ 2, log₁₀ ¾ and log₂ 10, in fixed point.
  const power = (exponent * 1_262_611 - (isLopsided ? 524_031 : 0)) >> 22;
  const shift = <u64>(exponent + ((-power * 1_741_647) >> 19) + 1);
  const factor = bitsOfPower(-power);
  const isOdd = fraction & 1;
  const least = scale((quarters - 2 + <u64>isLopsided) << shift, factor) + isOdd;
  const most = scale((quarters + 2) << shift, factor) - isOdd;
  const exact = scale(quarters << shift, factor);

  const tens = exact / 40;
  if (least <= 40 * tens) return formatTrimmed(tens, power + 1, at);
  if (40 * tens + 40 <= most) return formatTrimmed(tens + 1, power + 1, at);
  const below = exact >> 2;
  // Halfway between two, `String` takes the even one. A float's digits are those of `toPrecision`, which goes up.
  const tieGoesUp = width == 23 || (below & 1) == 1;
  const isNearerAbove = (exact & 3) + <u64>tieGoesUp > 2;
  const goesUp = least > 4 * below || (isNearerAbove && 4 * below + 4 <= most);
  return formatScaled(below + <u64>goesUp, power, at);
}

/** The upper 64 bits of `value` times the 128 at `factor`. The last is set if more than their rounding was cut off. */
function scale(value: u64, factor: usize): u64 {
  const high = load<u64>(factor, 8);
  const carried = highProduct(value, load<u64>(factor));
  const middle = value * high + carried;
  return (highProduct(value, high) + <u64>(middle < carried)) | (<u64>(middle > 1));
}

/** The upper 64 bits of a product. */
function highProduct(a: u64, b: u64): u64 {
  const lowA = a & 0xffffffff;
  const lowB = b & 0xffffffff;
  const first = (a >> 32) * lowB + ((lowA * lowB) >> 32);
  const second = lowA * (b >> 32) + (first & 0xffffffff);
  return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
}

/** As `formatScaled`, for digits that may end in up to 15 zeros. */
function formatTrimmed(digits: u64, power: i32, at: usize): usize {
  if (digits % 100_000_000 == 0) {
    digits /= 100_000_000;
    power += 8;
  }
  if (digits % 10_000 == 0) {
    digits /= 10_000;
    power += 4;
  }
  for (; digits % 10 == 0; digits /= 10) power++;
  return formatScaled(digits, power, at);
}

/** `digits` times ten to the `power`. */
function formatScaled(digits: u64, power: i32, at: usize): usize {
  let end = formatUnsigned(digits, at);
  const firstPower = power + <i32>(end - at) - 1;
  if (firstPower < LEAST_PLAIN_POWER || firstPower > MOST_PLAIN_POWER) return addExponent(at, end, firstPower);
  if (power < 0) return placePoint(at, end, -power);
  for (; power > 0; power--) store<u8>(end++, <u8>ZEROS);
  store<u8>(end, DOT);
  store<u8>(end, <u8>ZEROS, 1);
  return end + 2;
}

function addExponent(start: usize, end: usize, power: i32): usize {
  if (end - start > 1) end = placePoint(start, end, end - start - 1);
  store<u8>(end, SMALL_E);
  store<u8>(end, power < 0 ? MINUS : PLUS, 1);
  return formatUnsigned(abs(power), end + 2);
}

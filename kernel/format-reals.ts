// Doubles and floats in their fewest digits, as JavaScript prints them, but a whole number keeps its ".0".
//
// The method is Giulietti's Schubfach. It scales a number, and the two ends of the range that rounds to it, by a power
// of ten that leaves one to ten whole numbers in that range, and picks among those. Where the scaling is exact in 128
// bits, from about 1e-11 to 1e18, it needs no large table. Other numbers are declined.
import { DOT, MINUS } from "./bytes";
import { formatSign, formatUnsigned, placePoint, ZEROS } from "./format-numbers";

/** In place of the end of a text that was not written. */
export const DECLINED: usize = 0;

/** The least power of two whose scaling needs no more than 5²⁷, the last power of five in 63 bits. */
const LEAST_EXPONENT = -89;
const POWERS_OF_FIVE = memory.data(28 * 8, 8);
for (let index = 0, power: u64 = 1; index < 28; index++, power *= 5) store<u64>(POWERS_OF_FIVE + index * 8, power);

/** JavaScript gives an exponent to a number whose first digit is further behind the point. */
const MAX_PLAIN_PLACE = 6;
const LETTER_E: u8 = 0x65;

export function formatDouble(value: f64, at: usize): usize {
  const bits = reinterpret<u64>(value);
  const start = formatSign(<i64>bits < 0, at);
  const size = abs(value);
  if (size < 2 ** 53 && size == floor(size)) return formatScaled(<u64>(<i64>size), 0, start);
  return formatShortest(bits & 0xfffffffffffff, 52, <i32>((bits >> 52) & 0x7ff) - 1075, start);
}

export function formatFloat(value: f32, at: usize): usize {
  const bits = reinterpret<u32>(value);
  const start = formatSign(<i32>bits < 0, at);
  const size = abs(value);
  if (size < 2 ** 24 && size == floor(size)) return formatScaled(<u64>(<i32>size), 0, start);
  return formatShortest(bits & 0x7fffff, 23, <i32>((bits >> 23) & 0xff) - 150, start);
}

/** The number is a one and the `width` bits of `fraction`, times two to the `exponent`. */
function formatShortest(fraction: u64, width: i32, exponent: i32, at: usize): usize {
  if (exponent < LEAST_EXPONENT + <i32>(fraction == 0) || width + exponent > 60) return DECLINED;
  // In quarters of the gap between neighbours. Below a power of two, that gap is half as wide.
  const quarters = (fraction | ((<u64>1) << width)) << 2;
  const isLopsided = fraction == 0;
  const power = (exponent * 1_262_611 - (isLopsided ? 524_031 : 0)) >> 22;
  const isOdd = fraction & 1;
  const least = scale(quarters - 2 + <u64>isLopsided, exponent, power) + isOdd;
  const most = scale(quarters + 2, exponent, power) - isOdd;
  const exact = scale(quarters, exponent, power);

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

/** `value` times two to the `exponent`, over ten to the `power`. The last bit is set if anything was cut off. */
function scale(value: u64, exponent: i32, power: i32): u64 {
  const fives = load<u64>(POWERS_OF_FIVE + abs(power) * 8);
  const shift = <u64>abs(exponent - power);
  if (exponent > 0) return ((value << shift) / fives) | (<u64>((value << shift) % fives != 0));
  const low = value * fives;
  const kept = ((highProduct(value, fives) << 1) << (63 - shift)) | (low >> shift);
  return kept | (<u64>((low & (((<u64>1) << shift) - 1)) != 0));
}

/** The upper 64 bits of the product of two numbers below 2⁶³. */
function highProduct(a: u64, b: u64): u64 {
  const lowA = a & 0xffffffff;
  const lowB = b & 0xffffffff;
  const middle = (a >> 32) * lowB + lowA * (b >> 32) + ((lowA * lowB) >> 32);
  return (a >> 32) * (b >> 32) + (middle >> 32);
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
  if (power >= 0) {
    for (; power > 0; power--) store<u8>(end++, <u8>ZEROS);
    store<u8>(end, DOT);
    store<u8>(end, <u8>ZEROS, 1);
    return end + 2;
  }
  const afterFirst = <i32>(end - at) - 1;
  const firstPlace = -power - afterFirst;
  if (firstPlace <= MAX_PLAIN_PLACE) return placePoint(at, end, -power);
  if (afterFirst > 0) end = placePoint(at, end, afterFirst);
  store<u8>(end, LETTER_E);
  store<u8>(end, MINUS, 1);
  return formatUnsigned(firstPlace, end + 2);
}

// Whole and decimal numbers, as text. Each function writes at `at`, returns the end, and may spill 48 bytes past it.
import { DOT, MINUS } from "./bytes";

/** Eight times "0". */
export const ZEROS: u64 = 0x3030303030303030;
const EIGHT_PLACES: u64 = 100_000_000;

/** A byte for each digit of a number below 10⁸, in the order of text. Each step halves all the lanes at once. */
export function eightDigits(value: u32): u64 {
  const high = value / 10_000;
  const fours = (<u64>high) | ((<u64>(value - high * 10_000)) << 32);
  const hundreds = ((fours * 10_486) >> 20) & 0x0000007f0000007f;
  const twos = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - tens * 10) << 8);
}

/** Exactly eight digits. */
function formatPadded(value: u32, at: usize): usize {
  store<u64>(at, eightDigits(value) | ZEROS);
  return at + 8;
}

/** A number below 10⁸. */
function formatShort(value: u32, at: usize): usize {
  const digits = eightDigits(value);
  const leadingZeros = ctz(digits | ((<u64>1) << 56)) >> 3;
  store<u64>(at, (digits | ZEROS) >> (leadingZeros * 8));
  return at + 8 - <usize>leadingZeros;
}

export function formatUnsigned(value: u64, at: usize): usize {
  return value < EIGHT_PLACES ? formatShort(<u32>value, at) : formatLarge(value, at);
}

function formatLarge(value: u64, at: usize): usize {
  const high = value / EIGHT_PLACES;
  if (high < EIGHT_PLACES) at = formatShort(<u32>high, at);
  else at = formatPadded(<u32>(high % EIGHT_PLACES), formatShort(<u32>(high / EIGHT_PLACES), at));
  return formatPadded(<u32>(value - high * EIGHT_PLACES), at);
}

/** A minus, or nothing. */
export function formatSign(isNegative: bool, at: usize): usize {
  store<u8>(at, MINUS);
  return at + <usize>isNegative;
}

export function formatInteger(value: i64, at: usize): usize {
  return formatUnsigned(<u64>abs(value), formatSign(value < 0, at));
}

/** A signed number of 128 bits, with its last `scale` digits behind a point. */
export function formatDecimal(high: i64, low: u64, scale: usize, at: usize): usize {
  const start = formatSign(high < 0, at);
  const end = high < 0 ? formatWide(~high + <i64>(low == 0), 0 - low, start) : formatWide(high, low, start);
  return scale == 0 ? end : placePoint(start, end, scale);
}

/** Long division, by 32 bits at a time. */
function formatWide(high: u64, low: u64, at: usize): usize {
  if (high == 0) return formatUnsigned(low, at);
  const upper = ((high % EIGHT_PLACES) << 32) | (low >> 32);
  const lower = ((upper % EIGHT_PLACES) << 32) | (low & 0xffffffff);
  const lowQuotient = ((upper / EIGHT_PLACES) << 32) | (lower / EIGHT_PLACES);
  return formatPadded(<u32>(lower % EIGHT_PLACES), formatWide(high / EIGHT_PLACES, lowQuotient, at));
}

/** Puts a point before the last `scale` of some digits, with zeros in front if they are too few. Both are below 40. */
export function placePoint(start: usize, end: usize, scale: usize): usize {
  const count = end - start;
  if (count > scale) {
    moveDigits(end - scale, end - scale + 1);
    store<u8>(end - scale, DOT);
    return end + 1;
  }
  const first = start + "0.".length + scale - count;
  moveDigits(start, first);
  for (let at = start; at < first; at++) store<u8>(at, <u8>ZEROS);
  store<u8>(start + 1, DOT);
  return first + count;
}

/** Moves 40 bytes to a place that may overlap them. */
function moveDigits(from: usize, to: usize): void {
  const first = v128.load(from);
  const second = v128.load(from, 16);
  store<u64>(to, load<u64>(from, 32), 32);
  v128.store(to, second, 16);
  v128.store(to, first);
}

/** "0" to "f". */
const HEX_DIGITS = memory.data<u64>([0x3736353433323130, 0x6665646362613938]);

/** Two lowercase digits for each byte. */
export function formatHex(from: usize, length: usize, at: usize): usize {
  const digits = v128.load(HEX_DIGITS);
  for (let done: usize = 0; done < length; done += 8) {
    const bytes = v128.load8x8_u(from + done);
    const halves = v128.or(i16x8.shr_u(bytes, 4), i16x8.shr_u(i16x8.shl(bytes, 12), 4));
    v128.store(at + 2 * done, i8x16.swizzle(digits, halves));
  }
  return at + 2 * length;
}

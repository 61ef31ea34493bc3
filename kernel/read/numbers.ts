// Numbers as programs write them: with no plus sign, exponent or leading zero. The others are left to TypeScript.
import { byteAt, digitAt, DOT, find, MINUS } from "../bytes";
import { INVALID, parseDigits, parseDouble, powerOfTen } from "../parse-numbers";

const SHORT_DIGITS: usize = 15;
const MOST_DIGITS: usize = 18;
/** Greater powers of ten are not exact as doubles. */
const MOST_PLACES: usize = 22;
/** Less than a half by far more than the error of the arithmetic below. */
const NEARLY_HALF = 0.499;
/** Multiplying by this cuts a double into two halves, whose products are exact. */
const SPLITTER: f64 = 0x8000001;

/** Where the digits of a number start. */
export function skipMinus(start: usize): usize {
  return start + usize(byteAt(start) == MINUS);
}

/** INVALID for anything else, and for the least long. */
export function plainInteger(start: usize, end: usize): i64 {
  const first = skipMinus(start);
  if (first >= end || (digitAt(first) == 0 && end - first > 1)) return INVALID;
  const size = end - first == MOST_DIGITS + 1 ? parseLongest(first, end) : parseDigits(first, end);
  if (size < 0) return INVALID;
  return first > start ? -size : size;
}

/** Nineteen digits fit 64 bits, so what a long cannot hold comes out negative. */
function parseLongest(start: usize, end: usize): i64 {
  const rest = parseDigits(start + 1, end);
  return digitAt(start) > 9 || rest < 0 ? INVALID : <i64>digitAt(start) * 1_000_000_000_000_000_000 + rest;
}

/** NaN for anything else, and for a number that has more digits than its double gives back. */
export function plainReal(start: usize, end: usize): f64 {
  const first = skipMinus(start);
  if (first >= end || (digitAt(first) == 0 && end - first > 1 && byteAt(first + 1) != DOT)) return NaN;
  if (end - first <= SHORT_DIGITS) return parseDouble(start, end);
  const size = parseLongFraction(first, end);
  return first > start ? -size : size;
}

/** Divides the digits by a power of ten, mends the quotient, and accepts it if what is still missing is small. */
function parseLongFraction(start: usize, end: usize): f64 {
  const dot = find(DOT, start, end);
  if (dot == end) return NaN;
  const places = end - dot - 1;
  const whole = parseDigits(start, dot);
  let first = dot + 1;
  if (whole == 0) while (end - first > MOST_DIGITS && digitAt(first) == 0) first++;
  else if (end - start - 1 > MOST_DIGITS) return NaN;
  const fraction = parseDigits(first, end);
  if ((whole | fraction) < 0 || places > MOST_PLACES) return NaN;
  const scale = powerOfTen(places >> 1) * powerOfTen(places - (places >> 1));
  const digits = whole == 0 ? fraction : whole * <i64>scale + fraction;

  const rough = <f64>digits / scale;
  const value = rough + shortfall(digits, rough, scale) / scale;
  const error = abs(shortfall(digits, value, scale));
  const gapBelow = value - reinterpret<f64>(reinterpret<i64>(value) - 1);
  const isNearest = error < NEARLY_HALF * gapBelow * scale;
  const givesDigitsBack = error < NEARLY_HALF;
  return isNearest && givesDigitsBack ? value : NaN;
}

/** `digits - value * scale`, where the two are close, by Dekker's exact product. */
function shortfall(digits: i64, value: f64, scale: f64): f64 {
  const product = value * scale;
  const valueHigh = highHalf(value);
  const valueLow = value - valueHigh;
  const scaleHigh = highHalf(scale);
  const scaleLow = scale - scaleHigh;
  const dropped = valueHigh * scaleHigh - product + valueHigh * scaleLow + valueLow * scaleHigh + valueLow * scaleLow;
  const rounded = <f64>digits;
  return rounded - product + <f64>(digits - <i64>rounded) - dropped;
}

function highHalf(value: f64): f64 {
  const spread = value * SPLITTER;
  return spread - (spread - value);
}

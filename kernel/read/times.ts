// The common forms of ISO 8601. Each function gives INVALID for any other text, valid or not.
import { byteAt, CAPITAL_T, CAPITAL_Z, COLON, DOT, MINUS, PLUS, skipDigits, SPACE } from "../bytes";
import { DAY_MICROS, epochDay } from "../calendar";
import { fourDigits, INVALID, parseDigits, powerOfTen, twoDigits } from "../parse-numbers";

const DATE_LENGTH: usize = 10;
const TIME_LENGTH: usize = 19;
/** The calendar repeats itself after this many years and days. */
const ERA_YEARS = 400;
const ERA_DAYS = 146_097;
const MAX_OFFSET_MINUTES = 18 * 60;

/** Whether the text has the dashes of `2024-03-17`. */
export function startsAsDate(start: usize, end: usize): bool {
  return end - start >= DATE_LENGTH && byteAt(start + 4) == MINUS && byteAt(start + 7) == MINUS;
}

/** Days since 1970. */
export function plainDate(start: usize, end: usize): i64 {
  if (end - start != DATE_LENGTH || !startsAsDate(start, end)) return INVALID;
  const year = fourDigits(start);
  if (year < 0) return INVALID;
  // `epochDay` starts at the year 1, and ISO 8601 at 0.
  const day = epochDay(year + ERA_YEARS, twoDigits(start + 5), twoDigits(start + 8));
  return day == INVALID ? INVALID : day - ERA_DAYS;
}

/** Microseconds since 1970. `localOffset` is the seconds ahead of UTC of a time that names no zone, or NaN. */
export function plainTimestamp(start: usize, end: usize, localOffset: f64): i64 {
  const day = plainDate(start, min(end, start + DATE_LENGTH));
  if (day == INVALID) return INVALID;
  let micros = day * DAY_MICROS;
  let at = start + DATE_LENGTH;
  if (at < end) {
    const seconds = end - start >= TIME_LENGTH ? secondsOfDay(at) : -1;
    if (seconds < 0) return INVALID;
    micros += <i64>seconds * 1_000_000;
    at = start + TIME_LENGTH;
  }
  if (at < end && byteAt(at) == DOT) {
    const first = at + 1;
    at = skipDigits(first, end);
    const fraction = fractionMicros(first, at);
    if (fraction < 0) return INVALID;
    micros += fraction;
  }
  const offset = at == end ? localOffset : zoneOffset(at, end);
  return isNaN(offset) ? INVALID : micros - <i64>offset * 1_000_000;
}

/** Of `T12:30:00`, or else -1. */
function secondsOfDay(at: usize): i32 {
  if ((byteAt(at) != CAPITAL_T && byteAt(at) != SPACE) || byteAt(at + 3) != COLON || byteAt(at + 6) != COLON) return -1;
  const hour = twoDigits(at + 1);
  const minute = twoDigits(at + 4);
  const second = twoDigits(at + 7);
  if ((hour | minute | second) < 0) return -1;
  return hour > 23 || minute > 59 || second > 59 ? -1 : hour * 3600 + minute * 60 + second;
}

/** Negative unless there are from 1 to 9 digits, of which all past the sixth are zeros. */
function fractionMicros(start: usize, end: usize): i32 {
  const length = end - start;
  if (length == 0 || length > 9) return -1;
  const nanos = <i32>parseDigits(start, end) * <i32>powerOfTen(9 - length);
  return nanos % 1000 == 0 ? nanos / 1000 : -1;
}

/** The seconds of `Z`, `+02`, `+0200` or `+02:00`, or else NaN. */
function zoneOffset(start: usize, end: usize): f64 {
  const length = end - start;
  const sign = byteAt(start);
  if (length == 1 && sign == CAPITAL_Z) return 0;
  const hasMinutes = length == 5 || (length == 6 && byteAt(start + 3) == COLON);
  if ((sign != PLUS && sign != MINUS) || (length != 3 && !hasMinutes)) return NaN;
  const minutes = hasMinutes ? twoDigits(end - 2) : 0;
  const total = twoDigits(start + 1) * 60 + minutes;
  if (total < 0 || minutes > 59 || total > MAX_OFFSET_MINUTES) return NaN;
  return (sign == MINUS ? -total : total) * 60;
}

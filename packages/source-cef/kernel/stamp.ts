// Finds where the priority and the time of a syslog header end. times.ts and TypeScript say what a time means.
import { NameKind, Word } from "../src/constants";
import {
  byteAt,
  CAPITAL_T,
  CAPITAL_Z,
  COLON,
  COMMA,
  digitAt,
  DOT,
  GREATER,
  isLetter,
  LESS,
  matches64,
  MINUS,
  PLUS,
  skipDigits,
  SLASH,
  SPACE,
  startsWith,
} from "../../../kernel/bytes";
import { monthAt } from "../../../kernel/calendar";
import { isBlank } from "./characters";
import { lookUp } from "./names";

/** "mon" to "sun" as little-endian words. */
const WEEKDAYS = memory.data<u32>([0x6e6f6d, 0x657574, 0x646577, 0x756874, 0x697266, 0x746173, 0x6e7573]);
/** Nine letters of any alphabet. */
const MAX_MONTH_BYTES: usize = 27;
/** The shapes "Mar 00 00:00:00 ", whose month and first digit are checked apart, and "0000-00-00T00:00". */
const USUAL_SHAPE = memory.data<u64>([0x302030302072614d, 0x2030303a30303a30]);
const USUAL_FREE_BITS: u32 = 0b10111;
const USUAL_BYTES: usize = 15;
const ISO_SHAPE = memory.data<u64>([0x2d30302d30303030, 0x30303a3030543030]);
/** Sixteen times "0", then sixteen nines. */
const ZEROS = memory.data<u64>([0x3030303030303030, 0x3030303030303030, 0x0909090909090909, 0x0909090909090909]);

// A cursor, which each `take` function moves past what it finds.
let at: usize = 0;
let end: usize = 0;

/** What follows `<13>`, or `start` if there is no priority. */
export function skipPriority(start: usize, stop: usize): usize {
  moveTo(start, stop);
  return take(LESS) && takeDigits(1, 3) && take(GREATER) ? at : start;
}

/** What follows a time, or `start` if there is none. Seconds since 1970 count only with `afterPriority`. */
export function skipStamp(start: usize, stop: usize, afterPriority: bool): usize {
  if (isUsualStamp(start, stop)) return start + USUAL_BYTES;
  moveTo(start, stop);
  if (takeIso() && endsWord()) return at;
  at = start;
  if (takeMonthFirst() && endsWord()) return at;
  at = start;
  if (takeYearLast() && endsWord()) return at;
  at = start;
  if (takeDigits(13, 13) && endsWord()) return at;
  at = start;
  return afterPriority && takeDigits(10, 10) && takeFraction() && endsWord() ? at : start;
}

/** Whether there may be a clock, and so a time, in the 64 bytes at `start`. Most text is ruled out at once. */
export function mayHoldClock(start: usize): bool {
  const colons = matches64(start, COLON);
  return (colons & (colons >> 3)) != 0;
}

/** Whether a time starts here that cannot be mistaken, even in the middle of a word. */
export function startsWithPlainStamp(start: usize, stop: usize): bool {
  moveTo(start, stop);
  return digitAt(start) <= 9 ? takeIso() : monthAt(start) > 0 && byteAt(start + 3) == SPACE && takeMonthFirst();
}

/** RFC 3164's own form, before a word that can be neither a zone nor a year. */
function isUsualStamp(start: usize, stop: usize): bool {
  if (start + USUAL_BYTES + 1 >= stop || (shapeBits(start, USUAL_SHAPE) | USUAL_FREE_BITS) != 0xffff) return false;
  if (digitAt(start + 4) > 9 && byteAt(start + 4) != SPACE) return false;
  const isMonth = isLetter(byteAt(start)) && isLetter(byteAt(start + 1)) && isLetter(byteAt(start + 2));
  return isMonth && byteAt(start + USUAL_BYTES + 1) >= 0x61;
}

/** A bit for each of 16 bytes that is as in a shape, where "0" stands for any digit. */
function shapeBits(start: usize, shape: usize): u32 {
  const bytes = v128.load(start);
  const zeros = v128.load(ZEROS);
  const isDigit = i8x16.le_u(i8x16.sub(bytes, zeros), v128.load(ZEROS, 16));
  return i8x16.bitmask(i8x16.eq(v128.bitselect(zeros, bytes, isDigit), v128.load(shape)));
}

/** ISO 8601, and its kin with other signs between the fields. */
function takeIso(): bool {
  if (at + 16 < end && shapeBits(at, ISO_SHAPE) == 0xffff) {
    at += 16;
    takeSeconds();
  } else {
    if (!takeDigits(4, 4) || !takeDatePart() || !takeDatePart()) return false;
    if (!(take(CAPITAL_T) || take(SPACE) || take(MINUS) || take(COLON)) || !takeClock()) return false;
  }
  if (!take(CAPITAL_Z) && !takeOffset()) takeZoneWord();
  return true;
}

/** `01/03/2024:10:00:00`, which only a pattern can read. */
function takeYearLast(): bool {
  if (!takeDigits(2, 2) || !takeDatePart() || !take(SLASH) || !takeDigits(4, 4)) return false;
  if (!(take(COLON) || take(SPACE)) || !takeClock()) return false;
  takeZoneWord();
  return true;
}

function takeDatePart(): bool {
  return (take(MINUS) || take(SLASH) || take(COLON)) && takeDigits(2, 2);
}

/** RFC 3164's `Mar  1 10:00:00`, and its kin that have a weekday, a zone, or a year in any of three places. */
function takeMonthFirst(): bool {
  takeWeekday();
  let hasYear = takeYearAndSpace();
  if (!takeMonth() || !take(SPACE)) return false;
  take(SPACE);
  if (!takeDigits(1, 2) || !take(SPACE)) return false;
  hasYear = hasYear || takeYearAndSpace();
  if (!takeClock()) return false;
  const hasZone = takeZoneWord();
  if (!hasYear && takeLastYear() && !hasZone) takeZoneWord();
  return true;
}

function takeWeekday(): void {
  if (at + 4 >= end || byteAt(at + 3) != SPACE || !isLetter(byteAt(at + 4))) return;
  const name = (load<u32>(at) & 0xffffff) | 0x202020;
  for (let day = 0; day < 7; day++) if (load<u32>(WEEKDAYS + day * 4) == name) at += 4;
}

function takeMonth(): bool {
  const start = at;
  while (at < end && at - start <= MAX_MONTH_BYTES && (isLetter(byteAt(at)) || byteAt(at) >= 0x80)) at++;
  const length = at - start;
  take(DOT);
  return length >= 3 && length <= MAX_MONTH_BYTES;
}

function takeYearAndSpace(): bool {
  const start = at;
  return (takeDigits(4, 4) && take(SPACE)) || backTo(start);
}

/** After the clock a host may stand, so only a likely year counts. */
function takeLastYear(): bool {
  const start = at;
  const isLikely = startsWith(at, end, " 19") || startsWith(at, end, " 20");
  return (isLikely && take(SPACE) && takeDigits(4, 4) && endsWord()) || backTo(start);
}

function takeClock(): bool {
  if (!takeDigits(1, 2) || !take(COLON) || !takeDigits(2, 2) || !takeSeconds()) return false;
  const start = at;
  if (startsWith(at, end, " AM") || startsWith(at, end, " PM")) at += 3;
  if (!endsWord()) at = start;
  return true;
}

function takeSeconds(): bool {
  const start = at;
  if (!take(COLON) || !takeDigits(2, 2)) return backTo(start);
  takeFraction();
  return true;
}

function takeFraction(): bool {
  const start = at;
  return ((take(DOT) || take(COMMA)) && takeDigits(1, 9)) || backTo(start);
}

/** `+02:00` or `-0500`. */
function takeOffset(): bool {
  const start = at;
  if (!take(PLUS) && !take(MINUS)) return false;
  return takeDigits(4, 4) || (takeDigits(2, 2) && take(COLON) && takeDigits(2, 2)) || backTo(start);
}

/** A word in capitals after the time is a zone if it is a known one, and otherwise the host. */
function takeZoneWord(): bool {
  const start = at;
  if (!take(SPACE)) return false;
  while (at < end && <u32>byteAt(at) - 0x41 < 26) at++;
  const isNamed = at > start + 1;
  if (isNamed && lookUp(NameKind.Word, start + 1, at) != Word.Zone) return backTo(start);
  const mayHaveOffset = !isNamed || startsWith(start + 1, at, "GMT") || startsWith(start + 1, at, "UTC");
  const hasOffset = mayHaveOffset && takeOffset();
  return ((isNamed || hasOffset) && endsWord()) || backTo(start);
}

/** Some senders put a colon after the time. */
function endsWord(): bool {
  const after = at < end && byteAt(at) == COLON ? at + 1 : at;
  return after == end || isBlank(byteAt(after));
}

function moveTo(start: usize, stop: usize): void {
  at = start;
  end = stop;
}

/** Gives up what was taken since `start`. */
function backTo(start: usize): bool {
  at = start;
  return false;
}

function take(byte: u8): bool {
  if (at >= end || byteAt(at) != byte) return false;
  at++;
  return true;
}

/** Takes a run of digits, if its whole length is within these bounds. */
function takeDigits(least: usize, most: usize): bool {
  const stop = skipDigits(at, min(end, at + most + 1));
  if (stop - at < least || stop - at > most) return false;
  at = stop;
  return true;
}

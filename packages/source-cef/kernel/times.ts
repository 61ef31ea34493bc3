// Epochs of the usual lengths, `MMM d[ yyyy] HH:mm:ss[.S][ zone]` and ISO 8601. The rest is deferred.
import { FixedSlot, NameKind, Times, Treat } from "../src/constants";
import { byteAt, COLON, digitAt, DOT, MINUS, QUOTE, SPACE, startsWith } from "../../../kernel/bytes";
import { DAY_MICROS, epochDay, monthAt } from "../../../kernel/calendar";
import { skipBlanks, trimEnd } from "./characters";
import { column, defer, setValid, startColumn, valueOf } from "./column";
import { Cell, cellInRow, next, sentinel, slotAt, slotCellCount } from "./memory";
import { lookUp, NOT_FOUND } from "./names";
import { fourDigits, INVALID, parseDigits, powerOfTen, twoDigits } from "../../../kernel/parse-numbers";
import { anchorOf, defaultYear, isGuess, knowsAnchors, needsAnchors, roughYear } from "./years";

/** The seconds by which the `timeZone` option's zone is ahead of UTC, at a wall time in seconds since 1970. */
declare function localOffset(wallSeconds: f64): i32;

const MAX_MILLIS_DIGITS: usize = 15;
/** Those of 1970 are deferred, to be reported. */
const FIRST_YEAR_MILLIS: i64 = 31_536_000_000;
/** A time with no year, where only dated ones are wanted. */
const LEFT_OUT = INVALID + 1;
/** A time that is this near to its anchor cannot be nearer in another year. */
const SURELY_NEAREST = 180 * DAY_MICROS;
const HALF_A_YEAR = 184 * DAY_MICROS;

let defaultOffset = NOT_FOUND;
/** Of the column being filled. */
let forms: Times = 0;

// The times of a log mostly have the date and the zone of the one before. These are that one's text and meaning.
const DATE_BYTES: usize = 12;
let lastDateHead: u64 = 0;
let lastDateTail: u32 = 0;
let lastDay = INVALID;
let lastZone: u64 = 0;
let lastOffset = NOT_FOUND;

/** Unless it is `fixed`, the offset of a time without a zone is asked of TypeScript. */
export function setDefaultZone(fixed: bool, offset: i32): void {
  defaultOffset = fixed ? offset : NOT_FOUND;
}

/** It stops early if it sets `needsAnchors`. */
export function fillTimes(slot: i32, treat: Treat, wanted: Times): void {
  startColumn(8);
  lastOffset = NOT_FOUND;
  forms = slotCellCount(FixedSlot.DeviceZone) > 0 ? wanted : wanted & ~Times.DeviceZone;
  for (let cell = sentinel(slot), last = slotAt(slot).last; cell != last;) {
    cell = next(cell);
    const text = valueOf(cell, treat);
    if (!text) continue;
    const micros = wanted & Times.Pattern && hasOwnPattern(cell.row) ? INVALID : parseTime(text);
    if (micros > LEFT_OUT) {
      store<i64>(column.values + cell.row * 8, micros);
      setValid(cell.row);
    } else if (micros == INVALID) defer(text);
    else if (needsAnchors) return;
  }
}

function parseTime(text: Cell): i64 {
  if (digitAt(text.start) > 9) return forms & Times.Text ? parseMonthFirst(text) : INVALID;
  const number = parseDigits(text.start, text.end);
  if (number == INVALID) return forms & Times.Text ? parseIso(text) : INVALID;
  const digits = text.end - text.start;
  if (forms & Times.Millis) return digits <= MAX_MILLIS_DIGITS && number >= FIRST_YEAR_MILLIS ? number * 1000 : INVALID;
  if (!(forms & Times.AnyEpoch) || byteAt(text.start) == 0x30) return INVALID;
  return digits == 13 ? number * 1000 : digits == 10 ? number * 1_000_000 : digits == 16 ? number : INVALID;
}

/**
 * Whether the row's `devTimeFormat` may read a time otherwise than the usual forms do. src/time/patterns.ts says the
 * same.
 */
function hasOwnPattern(row: i32): bool {
  const pattern = cellInRow(FixedSlot.TimePattern, row);
  if (!pattern) return false;
  return !startsWith(pattern.start, pattern.end, "MMM d") && !startsWith(pattern.start, pattern.end, "yyyy-MM-dd");
}

// These read fixed places without checking the cell's end; `parseClock` checks it once, and the padding covers the rest.

function parseIso(text: Cell): i64 {
  const at = text.start;
  const separator = byteAt(at + 10);
  if (byteAt(at + 4) != MINUS || byteAt(at + 7) != MINUS || (separator != SPACE && separator != 0x54)) return INVALID;
  return parseClock(text, at + 11, epochDay(fourDigits(at), twoDigits(at + 5), twoDigits(at + 8)));
}

function parseMonthFirst(text: Cell): i64 {
  const head = load<u64>(text.start);
  const tail = load<u32>(text.start, 8);
  if (head == lastDateHead && tail == lastDateTail) return parseClock(text, text.start + DATE_BYTES, lastDay);
  if (byteAt(text.start + 3) != SPACE) return INVALID;
  const month = monthAt(text.start);
  let at = text.start + (byteAt(text.start + 4) == SPACE ? 5 : 4);
  const short = byteAt(at + 1) == SPACE;
  const day = short ? (digitAt(at) <= 9 ? <i32>digitAt(at) : -1) : twoDigits(at);
  at += short ? 1 : 2;
  if (byteAt(at++) != SPACE) return INVALID;
  if (byteAt(at + 4) != SPACE) return parseYearless(text, at, month, day);
  const date = epochDay(fourDigits(at), month, day);
  if (at + 5 == text.start + DATE_BYTES) {
    lastDateHead = head;
    lastDateTail = tail;
    lastDay = date;
  }
  return parseClock(text, at + 5, date);
}

/** The 29th of February is deferred. */
function parseYearless(text: Cell, clock: usize, month: i32, day: i32): i64 {
  // What follows the clock may be a year.
  if (text.end != clock + 8 && parseClock(text, clock, 0) == INVALID) return INVALID;
  if (forms & Times.DatedOnly || !knowsAnchors()) return LEFT_OUT;
  const anchor = anchorOf(text.row);
  const year = anchor == INVALID ? defaultYear : roughYear(anchor);
  if (year < 2 || year > 9998 || (month == 2 && day == 29)) return INVALID;
  let best = parseClock(text, clock, epochDay(year, month, day));
  if (best == INVALID) return INVALID;
  if (anchor != INVALID && abs(best - anchor) > SURELY_NEAREST) {
    const other = parseClock(text, clock, epochDay(best > anchor ? year - 1 : year + 1, month, day));
    const gain = abs(best - anchor) - abs(other - anchor);
    if (gain > 0 || (gain == 0 && other < best)) best = other;
    if (abs(best - anchor) > HALF_A_YEAR) return INVALID;
  }
  if (isGuess(text.row, best) && column.guessCount++ == 0) column.firstGuess = text.row;
  return best;
}

/** Reads `HH:mm:ss`, a fraction and a zone, from `at` to the end of the cell. */
function parseClock(text: Cell, at: usize, day: i64): i64 {
  const end = text.end;
  if (day == INVALID || at + 8 > end || byteAt(at + 2) != COLON || byteAt(at + 5) != COLON) return INVALID;
  const hour: u32 = twoDigits(at);
  const minute: u32 = twoDigits(at + 3);
  const second: u32 = twoDigits(at + 6);
  if (hour > 23 || minute > 59 || second > 59) return INVALID;
  at += 8;

  let micros: i64 = 0;
  if (at < end && byteAt(at) == DOT) {
    const start = ++at;
    while (at < end && digitAt(at) <= 9) at++;
    if (at == start || at - start > 9) return INVALID;
    const kept = min(at - start, 6);
    micros = parseDigits(start, start + kept) * <i64>powerOfTen(6 - kept);
  }

  const wall = day * 86400 + hour * 3600 + minute * 60 + second;
  const offset = at < end ? namedOffset(at + <usize>(byteAt(at) == SPACE), end) : lineOffset(text.row, wall);
  return offset == NOT_FOUND ? INVALID : (wall - offset) * 1_000_000 + micros;
}

function namedOffset(start: usize, end: usize): i32 {
  if (end - start - 1 >= 7) return lookUp(NameKind.Zone, start, end);
  // Its bytes at the top of a word, and its length at the bottom.
  const zone = (load<u64>(start) << (64 - 8 * <u64>(end - start))) | (<u64>(end - start));
  if (zone != lastZone || lastOffset == NOT_FOUND) lastOffset = lookUp(NameKind.Zone, start, end);
  lastZone = zone;
  return lastOffset;
}

/** For a time that names no zone. */
function lineOffset(row: i32, wall: i64): i32 {
  const zone = forms & Times.DeviceZone ? cellInRow(FixedSlot.DeviceZone, row) : null;
  if (!zone) return defaultOffset == NOT_FOUND ? localOffset(<f64>wall) : defaultOffset;
  const start = skipBlanks(zone.start, zone.end);
  const end = trimEnd(start, zone.end);
  const quotes = <usize>(end - start > 1 && byteAt(start) == QUOTE && byteAt(end - 1) == QUOTE);
  return lookUp(NameKind.Zone, start + quotes, end - quotes);
}

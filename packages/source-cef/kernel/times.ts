// Epoch milliseconds, `MMM d[ yyyy] HH:mm:ss[.S][ zone]` and ISO 8601, in zones of fixed offset. The rest is deferred.
import { byteAt, COLON, digitAt, DOT, MINUS, skipBlanks, SPACE, trimEnd } from "./bytes";
import { column, defer, isPlain, narrow, setValid, startColumn, Treat } from "./column";
import { Cell, next, sentinel, slotAt } from "./memory";
import { lookUp, NameKind, NOT_FOUND } from "./names";
import { INVALID, parseDigits, powerOfTen } from "./numbers";

/** The slot of `dtz`, the zone of a line's times. */
const DEVICE_ZONE = 9;
const MAX_EPOCH_DIGITS: usize = 15;
/** "jan" to "dec" as little-endian words. */
const MONTHS = memory.data<u32>([
  0x6e616a, 0x626566, 0x72616d, 0x727061, 0x79616d, 0x6e756a, 0x6c756a, 0x677561, 0x706573, 0x74636f, 0x766f6e,
  0x636564,
]);

let defaultYear = 0;
let defaultOffset = NOT_FOUND;

/** A year of 0 defers times that have none. An offset that is not `fixed` does the same for times without a zone. */
export function setTimeDefaults(year: i32, fixed: bool, offset: i32): void {
  defaultYear = year;
  defaultOffset = fixed ? offset : NOT_FOUND;
}

/** `epoch` and `text` say which forms have their usual meaning. */
export function fillTimes(slot: i32, treat: Treat, epoch: bool, text: bool): void {
  startColumn(8);
  const lastZone = slotAt(DEVICE_ZONE).last;
  let zone = sentinel(DEVICE_ZONE);
  for (let cell = sentinel(slot), last = slotAt(slot).last; cell != last;) {
    cell = next(cell);
    if (!isPlain(cell.start, cell.end)) if (!narrow(cell, treat)) continue;
    const millis = epoch && cell.end - cell.start <= MAX_EPOCH_DIGITS ? parseDigits(cell.start, cell.end) : INVALID;
    let micros = millis == INVALID ? INVALID : millis * 1000;
    if (micros == INVALID && text) {
      while (zone.row < cell.row && zone != lastZone) zone = next(zone);
      micros = digitAt(cell.start) <= 9 ? parseIso(cell, zone) : parseMonthFirst(cell, zone);
    }
    if (micros == INVALID) defer(cell);
    else {
      store<i64>(column.values + cell.row * 8, micros);
      setValid(cell.row);
    }
  }
}

// These read fixed places without checking the cell's end; `parseClock` checks it once, and the padding covers the rest.

function parseIso(cell: Cell, zone: Cell): i64 {
  const at = cell.start;
  const separator = byteAt(at + 10);
  if (byteAt(at + 4) != MINUS || byteAt(at + 7) != MINUS || (separator != SPACE && separator != 0x54)) return INVALID;
  return parseClock(cell, at + 11, epochDay(fourDigits(at), twoDigits(at + 5), twoDigits(at + 8)), zone);
}

function parseMonthFirst(cell: Cell, zone: Cell): i64 {
  if (byteAt(cell.start + 3) != SPACE) return INVALID;
  const month = monthAt(cell.start);
  let at = cell.start + (byteAt(cell.start + 4) == SPACE ? 5 : 4);
  const short = byteAt(at + 1) == SPACE;
  const day = short ? (digitAt(at) <= 9 ? <i32>digitAt(at) : -1) : twoDigits(at);
  at += short ? 1 : 2;
  if (byteAt(at++) != SPACE) return INVALID;
  if (byteAt(at + 4) != SPACE) return parseClock(cell, at, epochDay(defaultYear, month, day), zone);
  return parseClock(cell, at + 5, epochDay(fourDigits(at), month, day), zone);
}

/** Reads `HH:mm:ss`, a fraction and a zone, from `at` to the end of the cell. */
function parseClock(cell: Cell, at: usize, day: i64, zone: Cell): i64 {
  const end = cell.end;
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
    if (at == start || at - start > 6) return INVALID;
    micros = parseDigits(start, at) * <i64>powerOfTen(6 - (at - start));
  }

  let offset = defaultOffset;
  if (at < end) offset = lookUp(NameKind.Zone, at + <usize>(byteAt(at) == SPACE), end);
  else if (zone.row == cell.row) {
    const start = skipBlanks(zone.start, zone.end);
    offset = lookUp(NameKind.Zone, start, trimEnd(start, zone.end));
  }
  if (offset == NOT_FOUND) return INVALID;
  return (day * 86400 + hour * 3600 + minute * 60 + second - offset) * 1_000_000 + micros;
}

/** From 1, or 0 for no month. */
function monthAt(at: usize): i32 {
  const name = (load<u32>(at) & 0xffffff) | 0x202020;
  for (let month = 0; month < 12; month++) if (load<u32>(MONTHS + month * 4) == name) return month + 1;
  return 0;
}

/** Negative unless both are digits. */
function twoDigits(at: usize): i32 {
  const tens = digitAt(at);
  const ones = digitAt(at + 1);
  return select<i32>(tens * 10 + ones, -10_000, max(tens, ones) <= 9);
}

function fourDigits(at: usize): i32 {
  return twoDigits(at) * 100 + twoDigits(at + 2);
}

function epochDay(year: i32, month: i32, day: i32): i64 {
  if (min(year, min(month, day)) < 1 || month > 12) return INVALID;
  if (day > 28) {
    const leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (day > (month == 2 ? (leap ? 29 : 28) : 30 + ((month + (month >> 3)) & 1))) return INVALID;
  }
  // Years that start in March end with the leap day, so the months before it never shift.
  const y = <u32>(month > 2 ? year : year - 1);
  const dayOfYear = (153 * <u32>(month > 2 ? month - 3 : month + 9) + 2) / 5 + day;
  return <i64>(365 * y + y / 4 - y / 100 + y / 400 + dayOfYear) - 719_469;
}

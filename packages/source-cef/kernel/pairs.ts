// A pair starts at a word that is a legal key and is followed by "=". Its value runs to the space, tab or other control
// character before the next pair. An escaped "\=" needs no attention here: a backslash is not legal in a key.
import { Finding, IGNORED, NameKind } from "../src/constants";
import { byteAt, EQUALS, keepLast, matches16, matches64, QUOTE, SPACE } from "../../../kernel/bytes";
import { findUnescaped, isBlank, isWordByte, skipBlanks, SPACES } from "./characters";
import { addStray, Cell, openCell, report, slotAt } from "./memory";
import { firstEntry, lookUp, NOT_FOUND, tagOf, TAIL_BYTES } from "./names";

/** Takes the values that nobody wants. */
const DISCARDED = changetype<Cell>(memory.data(16));
/** Takes any text before a line's first key. */
const LEAD = changetype<Cell>(memory.data(16));

/** The positions of a line's "=" signs are listed for this many bytes at a time. */
const STRETCH: usize = 1024;
const SIGNS = memory.data(4 * (<i32>STRETCH + 8));

/** The value whose end is not known yet. */
let open = LEAD;
/** The end of the latest value in quotes. */
let quotedUntil: usize = 0;

/** The byte before `start` must belong to no cell. */
export function scanPairs(row: i32, start: usize, end: usize, quotedValues: bool): void {
  start = skipBlanks(start, end);
  if (start == end) return;
  store<u8>(start - 1, SPACE);
  open = LEAD;
  quotedUntil = 0;
  for (let stretch = start; stretch < end; stretch += STRETCH) {
    let signsEnd = listSigns(stretch, min(stretch + STRETCH, end));
    if (quotedValues) signsEnd = dropQuotedSigns(signsEnd, end);
    for (let sign = SIGNS; (sign = fileUsualPairs(row, sign, signsEnd)) < signsEnd; sign += 4)
      fileAnyPair(row, load<usize>(sign));
  }
  open.end = end;
  if (LEAD.end > start) report(Finding.Unkeyed, row, start, LEAD.end);
}

/** Files pairs while their keys are short, known and not repeated. Returns the sign at which it stopped. */
function fileUsualPairs(row: i32, sign: usize, signsEnd: usize): usize {
  let value = open;
  for (; sign < signsEnd; sign += 4) {
    const equals = load<usize>(sign);
    const before = v128.load(equals - TAIL_BYTES);
    const spaces = separators(before);
    if (!spaces) break;
    const length = <usize>clz(spaces) - 16;
    const tail = keepLast(before, length);
    const entry = firstEntry(tail);
    if (entry.tag != tagOf(NameKind.Key, length)) break;
    if (v128.any_true(v128.xor(entry.tail, tail))) break;
    const index = entry.value;
    if (index == IGNORED) {
      value.end = equals - length - 1;
      value = DISCARDED;
      continue;
    }
    const slot = slotAt(index);
    if (slot.last.row == row) break;
    value.end = equals - length - 1;
    value = openCell(slot, row, equals + 1);
  }
  open = value;
  return sign;
}

/** Files the pair at `equals`, unless the word before it is no key. */
function fileAnyPair(row: i32, equals: usize): void {
  const key = wordStart(equals);
  const slot = lookUp(NameKind.Key, key, equals);
  // Only legal keys are in the table.
  if (byteAt(key - 1) > SPACE || (slot == NOT_FOUND && !isKey(key, equals))) return;
  open.end = key - 1;
  open = openValue(slot, row, key, equals, equals);
}

/** Writes five positions at a time, needed or not, which spares a branch for each. Returns the end of the list. */
function listSigns(at: usize, end: usize): usize {
  let list = SIGNS;
  do {
    let signs = matches64(at, EQUALS);
    let to = list;
    list += 4 * <usize>popcnt(signs);
    do {
      store<usize>(to, at + <usize>ctz(signs));
      store<usize>(to, at + <usize>ctz((signs &= signs - 1)), 4);
      store<usize>(to, at + <usize>ctz((signs &= signs - 1)), 8);
      store<usize>(to, at + <usize>ctz((signs &= signs - 1)), 12);
      store<usize>(to, at + <usize>ctz((signs &= signs - 1)), 16);
      signs &= signs - 1;
      to += 20;
    } while (signs);
    at += 64;
  } while (at < end);
  return list - 4 * <usize>popcnt((matches64(at - 64, EQUALS) >> (63 - <u64>(at - end))) >> 1);
}

/**
 * Takes the signs within quoted values off the list. A quote counts if the next one ends a word. Returns the new end.
 */
function dropQuotedSigns(signsEnd: usize, end: usize): usize {
  let kept = SIGNS;
  for (let sign = SIGNS; sign < signsEnd; sign += 4) {
    const equals = load<usize>(sign);
    if (equals < quotedUntil) continue;
    store<usize>(kept, equals);
    kept += 4;
    if (equals + 1 == end || byteAt(equals + 1) != QUOTE) continue;
    const key = wordStart(equals);
    if (byteAt(key - 1) > SPACE || !isKey(key, equals)) continue;
    const closing = findUnescaped(QUOTE, equals + 2, end);
    if (closing + 1 == end || (closing < end && isBlank(byteAt(closing + 1)))) quotedUntil = closing;
  }
  return kept;
}

export function startsWithKey(start: usize, end: usize): bool {
  start = skipBlanks(start, end);
  const equals = skipKey(start, end);
  return equals > start && equals < end && byteAt(equals) == EQUALS;
}

/** Returns the cell of the value after `equals`, whose end is not known yet. */
export function openValue(index: i32, row: i32, key: usize, keyEnd: usize, equals: usize): Cell {
  if (index < 0) return index == IGNORED ? DISCARDED : addStray(Finding.UnknownKey, row, key, keyEnd, equals + 1, 0);
  const slot = slotAt(index);
  const last = slot.last;
  if (last.row != row) return openCell(slot, row, equals + 1);
  addStray(Finding.Duplicate, row, key, keyEnd, last.start, last.end);
  last.start = equals + 1;
  return last;
}

/** Where the word that ends at `end` starts. Stopping at an earlier "=" too keeps a line's scan linear. */
function wordStart(end: usize): usize {
  while (true) {
    const stops = separators(v128.load(end - 16)) | matches16(end - 16, EQUALS);
    if (stops) return end - clz(stops << 16);
    end -= 16;
  }
}

/** A bit for each space or control character. */
function separators(bytes: v128): u32 {
  return i8x16.bitmask(i8x16.le_u(bytes, v128.load(SPACES)));
}

function isKey(start: usize, end: usize): bool {
  return start < end && skipKey(start, end) == end;
}

/** Skips [A-Za-z0-9_][A-Za-z0-9_.,\[\]-]* */
function skipKey(at: usize, end: usize): usize {
  if (at == end || !isWordByte(byteAt(at))) return at;
  while (++at < end) {
    const byte = byteAt(at);
    const commaDashOrDot = byte >= 0x2c && byte <= 0x2e;
    if (!isWordByte(byte) && !commaDashOrDot && byte != 0x5b && byte != 0x5d) break;
  }
  return at;
}

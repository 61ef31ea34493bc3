// A pair starts at a word that is a legal key and is followed by "=". Its value runs to the space before the next
// pair. An escaped "\=" needs no attention here: a backslash is not legal in a key.
import { byteAt, EQUALS, find, matches16, matches64, skipBlanks, SPACE } from "./bytes";
import { addCell, addStray, Cell, slotAt, StrayKind } from "./memory";
import { IGNORED, lookUp, NameKind, NOT_FOUND } from "./names";

/** Takes the values that nobody wants. */
const DISCARDED = changetype<Cell>(memory.data(16));
/** Takes any text before a line's first key. */
const LEAD = changetype<Cell>(memory.data(16));

/** The positions of a line's "=" signs are listed for this many bytes at a time. */
const STRETCH: usize = 1024;
const SIGNS = memory.data(4 * (<i32>STRETCH + 8));

export function scanPairs(row: i32, start: usize, end: usize): void {
  start = skipBlanks(start, end);
  let open = LEAD;
  let floor = start;
  for (let stretch = start; stretch < end; stretch += STRETCH) {
    const signsEnd = listSigns(stretch, min(stretch + STRETCH, end));
    for (let sign = SIGNS; sign < signsEnd; sign += 4) {
      const equals = load<usize>(sign);
      const key = wordStart(floor, equals);
      floor = equals;
      // Only legal keys are in the table, so the usual key needs no other check.
      const slot = lookUp(NameKind.Key, key, equals);
      if (slot == NOT_FOUND) if (!isKey(key, equals)) continue;
      open.end = key - 1;
      open = openValue(slot, row, key, equals);
    }
  }
  open.end = end;
  if (LEAD.end > start) addStray(StrayKind.Unkeyed, row, start, start, start, LEAD.end);
}

/** Writes five positions at a time, needed or not, which spares a branch for each. Returns the end of the list. */
function listSigns(at: usize, end: usize): usize {
  let list = SIGNS;
  for (; at < end; at += 64) {
    let signs = matches64(at, EQUALS) & (u64.MAX_VALUE >> (<u64>(64 - min<usize>(end - at, 64))));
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
  }
  return list;
}

export function startsWithKey(start: usize, end: usize): bool {
  start = skipBlanks(start, end);
  const equals = find(EQUALS, start, end);
  return equals < end && isKey(start, equals);
}

/** Returns the cell of the value after `equals`, whose end is not known yet. */
function openValue(index: i32, row: i32, key: usize, equals: usize): Cell {
  if (index < 0) return index == IGNORED ? DISCARDED : addStray(StrayKind.UnknownKey, row, key, equals, equals + 1, 0);
  const slot = slotAt(index);
  const last = slot.last;
  if (last.row != row) return addCell(slot, row, equals + 1, 0);
  addStray(StrayKind.Duplicate, row, key, equals, last.start, last.end);
  last.start = equals + 1;
  return last;
}

/** Where the word that ends at `end` starts. Stopping at `floor`, the previous "=", keeps a line's scan linear. */
function wordStart(floor: usize, end: usize): usize {
  const spaces = matches16(end - 32, SPACE) | (matches16(end - 16, SPACE) << 16);
  let start = end - clz(spaces);
  if (spaces == 0) while (start > floor && byteAt(start - 1) != SPACE) start--;
  return max(start, floor);
}

/** Matches [A-Za-z0-9_][A-Za-z0-9_.,\[\]-]* */
function isKey(start: usize, end: usize): bool {
  if (start == end || !isWordByte(byteAt(start))) return false;
  for (let at = start + 1; at < end; at++) {
    const byte = byteAt(at);
    const commaDashOrDot = byte >= 0x2c && byte <= 0x2e;
    if (!isWordByte(byte) && !commaDashOrDot && byte != 0x5b && byte != 0x5d) return false;
  }
  return true;
}

function isWordByte(byte: u32): bool {
  return (byte | 0x20) - 0x61 < 26 || byte - 0x30 < 10 || byte == 0x5f;
}

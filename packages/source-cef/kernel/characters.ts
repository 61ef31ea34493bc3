// What blanks, words and escapes are in a log record.
import { BACKSLASH, byteAt, CR, find, isAlphanumeric, LF, NUL, SPACE, TAB } from "../../../kernel/bytes";

/** In a loop, V8 builds a constant vector anew each time, which costs more than a load. */
export const SPACES = memory.data<u64>([0x2020202020202020, 0x2020202020202020]);
export const PIPES = memory.data<u64>([0x7c7c7c7c7c7c7c7c, 0x7c7c7c7c7c7c7c7c]);

/** A space, a tab, a line break or a zero. */
export function isBlank(byte: u8): bool {
  return byte <= SPACE && (byte == SPACE || byte == TAB || isBreak(byte));
}

/** Whether a record may end at this byte. */
export function isBreak(byte: u8): bool {
  return byte == LF || byte == CR || byte == NUL;
}

export function isWordByte(byte: u32): bool {
  return isAlphanumeric(byte) || byte == 0x5f;
}

export function skipBlanks(start: usize, end: usize): usize {
  for (; start < end; start++) if (!isBlank(byteAt(start))) break;
  return start;
}

export function trimEnd(start: usize, end: usize): usize {
  for (; end > start; end--) if (!isBlank(byteAt(end - 1))) break;
  return end;
}

/** The first `byte` that an even number of backslashes stand before, or `end`. */
export function findUnescaped(byte: u8, at: usize, end: usize): usize {
  while (true) {
    const found = find(byte, at, end);
    let run = found;
    while (byteAt(run - 1) == BACKSLASH && run > at) run--;
    if (((found - run) & 1) == 0 || found == end) return found;
    at = found + 1;
  }
}

// Bytes: their names, and finding, comparing and copying them.
import { lowBits } from "./bits";

export const NUL: u8 = 0x00;
export const TAB: u8 = 0x09;
export const LF: u8 = 0x0a;
export const CR: u8 = 0x0d;
export const SPACE: u8 = 0x20;
export const QUOTE: u8 = 0x22;
export const HASH: u8 = 0x23;
export const APOSTROPHE: u8 = 0x27;
export const PLUS: u8 = 0x2b;
export const COMMA: u8 = 0x2c;
export const MINUS: u8 = 0x2d;
export const DOT: u8 = 0x2e;
export const SLASH: u8 = 0x2f;
export const COLON: u8 = 0x3a;
export const SEMICOLON: u8 = 0x3b;
export const LESS: u8 = 0x3c;
export const EQUALS: u8 = 0x3d;
export const GREATER: u8 = 0x3e;
export const QUESTION_MARK: u8 = 0x3f;
export const AT_SIGN: u8 = 0x40;
export const CAPITAL_T: u8 = 0x54;
export const CAPITAL_Z: u8 = 0x5a;
export const OPEN_BRACKET: u8 = 0x5b;
export const BACKSLASH: u8 = 0x5c;
export const CLOSE_BRACKET: u8 = 0x5d;
export const CARET: u8 = 0x5e;
export const SMALL_E: u8 = 0x65;
export const OPEN_BRACE: u8 = 0x7b;
export const PIPE: u8 = 0x7c;
export const CLOSE_BRACE: u8 = 0x7d;

export function byteAt(at: usize): u8 {
  return load<u8>(at);
}

export function isLetter(byte: u32): bool {
  return (byte | 0x20) - 0x61 < 26;
}

export function isAlphanumeric(byte: u32): bool {
  return isLetter(byte) || byte - 0x30 < 10;
}

/** Above 9 for a byte that is no digit. */
export function digitAt(at: usize): u32 {
  return <u32>byteAt(at) - 0x30;
}

export function skipDigits(start: usize, end: usize): usize {
  while (start < end && digitAt(start) <= 9) start++;
  return start;
}

/** A bit for each of the 16 bytes at `at` that equals `byte`. */
export function matches16(at: usize, byte: u8): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(byte)));
}

export function matches32(at: usize, byte: u8): u32 {
  return matches16(at, byte) | (matches16(at + 16, byte) << 16);
}

export function matches64(at: usize, byte: u8): u64 {
  const wanted = i8x16.splat(byte);
  return bitsOf(
    i8x16.eq(v128.load(at), wanted),
    i8x16.eq(v128.load(at, 16), wanted),
    i8x16.eq(v128.load(at, 32), wanted),
    i8x16.eq(v128.load(at, 48), wanted),
  );
}

/** A bit for each lane of four comparisons. */
export function bitsOf(first: v128, second: v128, third: v128, fourth: v128): u64 {
  const low: u32 = i8x16.bitmask(first) | (i8x16.bitmask(second) << 16);
  const high: u32 = i8x16.bitmask(third) | (i8x16.bitmask(fourth) << 16);
  return (<u64>low) | ((<u64>high) << 32);
}

/** The 16 bytes at offset n keep the last n bytes of a vector. */
const TAIL_MASKS = memory.data<i64>([0, 0, -1, -1]);

/** Zeroes all but the last `count` bytes, which may be up to 16. */
export function keepLast(bytes: v128, count: usize): v128 {
  return v128.and(bytes, v128.load(count, TAIL_MASKS));
}

/** The first `byte` from `at`, or `end` if there is none before it. */
export function find(byte: u8, at: usize, end: usize): usize {
  for (; at < end; at += 32) {
    const found = matches32(at, byte);
    if (found) return min(at + ctz(found), end);
  }
  return end;
}

/** Whether the bytes at `at` spell a text of ASCII, all of it before `end`. */
export function startsWith(at: usize, end: usize, text: string): bool {
  if (at + text.length > end) return false;
  for (let index = 0; index < text.length; index++) if (byteAt(at + index) != text.charCodeAt(index)) return false;
  return true;
}

export function sameBytes(a: usize, b: usize, length: usize): bool {
  for (; length >= 8; length -= 8, a += 8, b += 8) if (load<u64>(a) != load<u64>(b)) return false;
  return ((load<u64>(a) ^ load<u64>(b)) & lowBits(length * 8)) == 0;
}

/** The most that `copy` writes past its end. */
export const COPY_SPILL: usize = 48;

/** Copies at least 48 bytes, which spares most values a branch that is hard to predict. */
export function copy(from: usize, length: usize, to: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
  v128.store(to, v128.load(from, 32), 32);
  if (length > 48) for (let at: usize = 48; at < length; at += 16) v128.store(to + at, v128.load(from + at));
}

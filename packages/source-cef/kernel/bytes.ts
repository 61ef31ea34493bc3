export const TAB: u8 = 0x09;
export const LF: u8 = 0x0a;
export const CR: u8 = 0x0d;
export const SPACE: u8 = 0x20;
export const QUOTE: u8 = 0x22;
export const MINUS: u8 = 0x2d;
export const DOT: u8 = 0x2e;
export const COLON: u8 = 0x3a;
export const EQUALS: u8 = 0x3d;
export const BACKSLASH: u8 = 0x5c;
export const PIPE: u8 = 0x7c;

export function byteAt(at: usize): u8 {
  return load<u8>(at);
}

export function isBlank(byte: u8): bool {
  return <bool>(u32(byte == SPACE) | u32(byte == TAB));
}

/** Above 9 for a byte that is no digit. */
export function digitAt(at: usize): u32 {
  return <u32>byteAt(at) - 0x30;
}

export function skipBlanks(start: usize, end: usize): usize {
  for (; start < end; start++) if (!isBlank(byteAt(start))) break;
  return start;
}

export function trimEnd(start: usize, end: usize): usize {
  for (; end > start; end--) if (!isBlank(byteAt(end - 1))) break;
  return end;
}

/** A bit for each of the 16 bytes at `at` that equals `byte`. */
export function matches16(at: usize, byte: u8): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(byte)));
}

export function matches32(at: usize, byte: u8): u32 {
  return matches16(at, byte) | (matches16(at + 16, byte) << 16);
}

export function matches64(at: usize, byte: u8): u64 {
  return (<u64>matches32(at, byte)) | ((<u64>matches32(at + 32, byte)) << 32);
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

export function sameBytes(a: usize, b: usize, length: usize): bool {
  for (; length >= 8; length -= 8, a += 8, b += 8) if (load<u64>(a) != load<u64>(b)) return false;
  return ((load<u64>(a) ^ load<u64>(b)) & (((<u64>1) << (<u64>length * 8)) - 1)) == 0;
}

// Strings, as JSON.
import { BACKSLASH, byteAt, CR, LF, QUOTE, SPACE, TAB } from "../bytes";
import { formatHex } from "../format-numbers";
import { appendByte, reserve } from "./output";

const BACKSPACE: u8 = 0x08;
const FORM_FEED: u8 = 0x0c;
const DELETE: u8 = 0x7f;
/** The first byte of U+0080 to U+00BF. Those below U+00A0 are controls. */
const C1_LEAD: u8 = 0xc2;
/** "\u00", little-endian. */
const LONG_ESCAPE: u32 = 0x3030755c;

// prettier-ignore
/** Vectors of the last control, a quote, a backslash, DELETE and C1_LEAD. */
const SUSPECTS = memory.data<u64>([
  0x1f1f1f1f1f1f1f1f, 0x1f1f1f1f1f1f1f1f,
  0x2222222222222222, 0x2222222222222222,
  0x5c5c5c5c5c5c5c5c, 0x5c5c5c5c5c5c5c5c,
  0x7f7f7f7f7f7f7f7f, 0x7f7f7f7f7f7f7f7f,
  0xc2c2c2c2c2c2c2c2, 0xc2c2c2c2c2c2c2c2,
], 16);

let isTerminalSafe = false;

/** Escapes are those of `JSON.stringify`, until this adds DEL and the C1 controls, and spells out `\b` and `\f`. */
export function escapeForTerminals(): void {
  isTerminalSafe = true;
}

/** A bit for each byte that may need an escape. */
function suspects(bytes: v128): u32 {
  const controls = i8x16.le_u(bytes, v128.load(SUSPECTS));
  const marks = v128.or(i8x16.eq(bytes, v128.load(SUSPECTS, 16)), i8x16.eq(bytes, v128.load(SUSPECTS, 32)));
  const unsafe = v128.or(i8x16.eq(bytes, v128.load(SUSPECTS, 48)), i8x16.eq(bytes, v128.load(SUSPECTS, 64)));
  return i8x16.bitmask(v128.or(v128.or(controls, marks), unsafe));
}

/** Copies 32 bytes, and returns how many of them come before the first suspect. */
function copyPlain(from: usize, at: usize): usize {
  const first = v128.load(from);
  const second = v128.load(from, 16);
  v128.store(at, first);
  v128.store(at, second, 16);
  return ctz(suspects(first) | (suspects(second) << 16));
}

export function writeString(from: usize, end: usize, at: usize): usize {
  const length = end - from;
  at = appendByte(QUOTE, reserve(at, length));
  return appendByte(QUOTE, copyPlain(from, at) >= length ? at + length : writeLongOrEscaped(from, end, at));
}

function writeLongOrEscaped(from: usize, end: usize, at: usize): usize {
  while (true) {
    const plain = copyPlain(from, at);
    if (plain >= end - from) return at + (end - from);
    from += plain;
    at += plain;
    if (plain == 32) continue;
    const isC1 = isTerminalSafe && byteAt(from) == C1_LEAD && from + 1 < end && byteAt(from + 1) < 0xa0;
    if (isC1) from++;
    at = isC1 ? writeLongEscape(from, at) : writeSuspect(from, at);
    from++;
    at = reserve(at, end - from);
  }
}

function writeSuspect(from: usize, at: usize): usize {
  const byte = byteAt(from);
  const letter = escapeLetter(byte);
  if (letter) return appendByte(letter, appendByte(BACKSLASH, at));
  return byte < SPACE || (byte == DELETE && isTerminalSafe) ? writeLongEscape(from, at) : appendByte(byte, at);
}

function writeLongEscape(from: usize, at: usize): usize {
  store<u32>(at, LONG_ESCAPE);
  return formatHex(from, 1, at + 4);
}

/** What follows the backslash in a byte's short escape, or zero. */
function escapeLetter(byte: u8): u8 {
  if (byte == QUOTE || byte == BACKSLASH) return byte;
  if (byte == LF) return <u8>"n".charCodeAt(0);
  if (byte == CR) return <u8>"r".charCodeAt(0);
  if (byte == TAB) return <u8>"t".charCodeAt(0);
  if (isTerminalSafe) return 0;
  if (byte == BACKSPACE) return <u8>"b".charCodeAt(0);
  return byte == FORM_FEED ? <u8>"f".charCodeAt(0) : 0;
}

// Quotes whatever a reader could take for something else. `encloser` in src/cell-text.ts states the rules in full.
import { lowBits } from "../../../../kernel/bits";
import { byteAt, copy, HASH, matches16, sameBytes, SPACE } from "../../../../kernel/bytes";
import { appendByte, reserve } from "../../../../kernel/text/output";
import { isUtf8 } from "../../../../kernel/utf8";
import { escape, hasWideSeparator, nullLength, nullText, quote, quotesAll, riskyBytes, scratch } from "./dialect";

const END_OF_FILE: u8 = 0x1a;
// Little-endian text.
const BYTE_ORDER_MARK: u32 = 0xbfbbef;
/** "sep=", which tells a spreadsheet the separator. */
export const SEP_HINT: u32 = 0x3d706573;

export const enum Needs {
  Nothing,
  Quotes,
  /** Only TypeScript can tell. */
  Host,
}

export function needsOf(from: usize, end: usize): Needs {
  if (from == end) return Needs.Host;
  let risky: u32 = 0;
  let wide: u32 = 0;
  for (let at = from; at < end; at += 32) {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    const within = <u32>lowBits(min<usize>(end - at, 32));
    risky |= (riskyBytes(first) | (riskyBytes(second) << 16)) & within;
    wide |= (i8x16.bitmask(first) | (i8x16.bitmask(second) << 16)) & within;
  }
  if (wide) if (hasWideSeparator || !isUtf8(from, end)) return Needs.Host;
  if (!risky && !quotesAll && !misleads(from, end)) return Needs.Nothing;
  return quote ? Needs.Quotes : Needs.Host;
}

/** Whether a text that is not empty could pass for a null, a comment or a mark, or lose a space. */
function misleads(from: usize, end: usize): bool {
  const first = byteAt(from);
  if (first == SPACE || first == HASH || first == END_OF_FILE || byteAt(end - 1) == SPACE) return true;
  const opening = load<u32>(from);
  if ((opening & 0xffffff) == BYTE_ORDER_MARK && end - from >= 3) return true;
  if (opening == SEP_HINT && end - from >= 4) return true;
  return end - from == nullLength && sameBytes(from, nullText, nullLength);
}

/** Writes a text that lies outside the output. */
export function writeQuoted(from: usize, end: usize, at: usize): usize {
  at = appendByte(quote, reserve(at, end - from));
  for (; from < end; from += 16) {
    const count = min<usize>(end - from, 16);
    v128.store(at, v128.load(from));
    const marks = (matches16(from, quote) | matches16(from, escape)) & (<u32>lowBits(count));
    at = marks ? reserve(writeEscaped(from, count, marks, at), end - from - count) : at + count;
  }
  return appendByte(quote, at);
}

/** Each mark moves the rest of the bytes on by one. */
function writeEscaped(from: usize, count: usize, marks: u32, at: usize): usize {
  for (; marks; marks &= marks - 1) {
    const index = ctz(marks);
    store<u8>(at + index, escape);
    v128.store(++at + index, v128.load(from + index));
  }
  return at + count;
}

/** Quotes the end of the output, from `start`. */
export function quoteInPlace(start: usize, end: usize): usize {
  const length = end - start;
  const text = scratch.reserve(length);
  copy(start, length, text);
  return writeQuoted(text, text + length, start);
}

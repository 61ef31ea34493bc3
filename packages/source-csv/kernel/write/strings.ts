// A string's cell. A short and plain one is copied at once. One that may be a formula, or have a rare blank to trim, is declined.
import { AT_SIGN, byteAt, digitAt, DOT, EQUALS, MINUS, PLUS, skipDigits, SPACE } from "../../../../kernel/bytes";
import { DECLINED } from "../../../../kernel/format-reals";
import { append } from "../../../../kernel/text/output";
import {
  defusesFormulas,
  emptyLength,
  emptyText,
  nullLength,
  quotesAll,
  riskyBytes,
  trimsEnd,
  trimsStart,
} from "./dialect";
import { Needs, needsOf, SEP_HINT, writeQuoted } from "./quoting";

const OPEN_PAREN: u8 = 0x28;
const CLOSE_PAREN: u8 = 0x29;

/** Gives DECLINED before it writes anything, or else the end. The first 32 bytes go in the output's slack. */
export function writeString(from: usize, end: usize, at: usize): usize {
  const length = end - from;
  const first = v128.load(from);
  const second = v128.load(from, 16);
  v128.store(at, first);
  v128.store(at, second, 16);
  const plain = ctz(oddBytes(first) | (oddBytes(second) << 16));
  return length - 1 < plain && hasPlainEnds(from, end) ? at + length : writeAny(from, end, at);
}

/** A bit for each byte that is risky or past ASCII. */
function oddBytes(bytes: v128): u32 {
  return riskyBytes(bytes) | i8x16.bitmask(bytes);
}

/** Whether no rule can apply to a text of ASCII that has no risky byte. All the other signs come before a dot. */
function hasPlainEnds(from: usize, end: usize): bool {
  const first = byteAt(from);
  if (first < DOT || first == EQUALS || first == AT_SIGN || load<u32>(from) == SEP_HINT) return false;
  return byteAt(end - 1) > SPACE && end - from != nullLength && !quotesAll;
}

function writeAny(from: usize, end: usize, at: usize): usize {
  if (trimsStart) while (from < end && byteAt(from) == SPACE) from++;
  if (trimsEnd) while (from < end && byteAt(end - 1) == SPACE) end--;
  if (from == end) return append(emptyText, emptyText + emptyLength, at);
  if (trimsStart && mayBeBlank(from)) return DECLINED;
  if (trimsEnd && mayBeBlank(lastCharacter(from, end))) return DECLINED;
  if (defusesFormulas && mayBeFormula(from, end) && !isHarmless(from, end)) return DECLINED;
  const needs = needsOf(from, end);
  if (needs == Needs.Nothing) return append(from, end, at);
  return needs == Needs.Quotes ? writeQuoted(from, end, at) : DECLINED;
}

function mayBeFormula(from: usize, end: usize): bool {
  while (from < end - 1 && byteAt(from) == SPACE) from++;
  const first = byteAt(from);
  return first == EQUALS || first == AT_SIGN || first == PLUS || first == MINUS || mayBeBlank(from);
}

/** The usual ones of `HARMLESS` in src/cell-text.ts. */
function isHarmless(from: usize, end: usize): bool {
  return isPlainNumber(from, end) || isTelephoneNumber(from, end);
}

/** A lone dash, or a sign before digits and at most one point. */
function isPlainNumber(from: usize, end: usize): bool {
  const first = byteAt(from);
  if (first != PLUS && first != MINUS) return false;
  const point = skipDigits(from + 1, end);
  if (point == from + 1) return point == end && first == MINUS;
  return point == end || (byteAt(point) == DOT && skipDigits(point + 1, end) == end);
}

/** A plus and a digit, then 5 to 24 digits and marks. */
function isTelephoneNumber(from: usize, end: usize): bool {
  if (end - from < 7 || end - from > 26 || byteAt(from) != PLUS || digitAt(from + 1) > 9) return false;
  for (let at = from + 2; at < end; at++) {
    const byte = byteAt(at);
    const isMark = byte == SPACE || byte == DOT || byte == MINUS || byte == OPEN_PAREN || byte == CLOSE_PAREN;
    if (!isMark && digitAt(at) > 9) return false;
  }
  return true;
}

/** True for every character that JavaScript trims, and for the full-width signs. Two bytes tell enough. */
function mayBeBlank(at: usize): bool {
  if (byteAt(at) < 0x80) return byteAt(at) <= SPACE;
  const pair = bswap(load<u16>(at));
  const isSpace = pair == 0xc2a0 || pair == 0xe19a || pair == 0xe280 || pair == 0xe281 || pair == 0xe380;
  return isSpace || pair == 0xefbb || pair == 0xefbc;
}

function lastCharacter(from: usize, end: usize): usize {
  let at = end - 1;
  while (at > from && (byteAt(at) & 0xc0) == 0x80) at--;
  return at;
}

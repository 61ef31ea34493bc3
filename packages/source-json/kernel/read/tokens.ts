// The tokens of RFC 8259. A zero byte follows the record, and no function here passes one.
import {
  BACKSLASH,
  byteAt,
  CR,
  digitAt,
  DOT,
  LF,
  MINUS,
  PLUS,
  QUOTE,
  SMALL_E,
  SPACE,
  TAB,
} from "../../../../kernel/bytes";
import { skipMinus } from "../../../../kernel/read/numbers";
import { escapeEnd } from "./escapes";

/** In place of the end of something that is malformed or unusual. */
export const ODD: usize = 0;

const LOWER_CASE: u8 = 0x20;

/** V8 builds a constant vector anew each time, which costs more than a load. */
const QUOTES = memory.data<u64>([0x2222222222222222, 0x2222222222222222]);
const BACKSLASHES = memory.data<u64>([0x5c5c5c5c5c5c5c5c, 0x5c5c5c5c5c5c5c5c]);
const SPACES = memory.data<u64>([0x2020202020202020, 0x2020202020202020]);

/** Whether the string that `closingQuote` last passed has escapes. */
export let hasEscapes = false;

export function skipSpace(at: usize): usize {
  for (let byte = byteAt(at); byte <= SPACE; byte = byteAt(++at)) {
    if (byte != SPACE && byte != LF && byte != CR && byte != TAB) break;
  }
  return at;
}

/** Where the string whose text starts at `at` ends. Half of a surrogate pair makes it odd. */
export function closingQuote(at: usize): usize {
  hasEscapes = false;
  while (true) {
    const bytes = v128.load(at);
    const marks = v128.or(i8x16.eq(bytes, v128.load(QUOTES)), i8x16.eq(bytes, v128.load(BACKSLASHES)));
    const stops = i8x16.bitmask(v128.or(marks, i8x16.lt_u(bytes, v128.load(SPACES))));
    if (!stops) {
      at += 16;
      continue;
    }
    at += ctz(stops);
    if (byteAt(at) == QUOTE) return at;
    if (byteAt(at) != BACKSLASH) return ODD;
    hasEscapes = true;
    at = escapeEnd(at);
    if (at == ODD) return ODD;
  }
}

export function numberEnd(start: usize): usize {
  const first = skipMinus(start);
  let at = digitAt(first) == 0 ? first + 1 : digitsEnd(first);
  if (at != ODD && byteAt(at) == DOT) at = digitsEnd(at + 1);
  if (at == ODD || (byteAt(at) | LOWER_CASE) != SMALL_E) return at;
  const sign = byteAt(at + 1);
  return digitsEnd(at + (sign == PLUS || sign == MINUS ? 2 : 1));
}

/** There must be at least one. */
export function digitsEnd(start: usize): usize {
  let at = start;
  let run: usize;
  do {
    const digits = i8x16.sub(v128.load(at), i8x16.splat(0x30));
    run = ctz(~i8x16.bitmask(i8x16.le_u(digits, i8x16.splat(9))));
    at += run;
  } while (run == 16);
  return at == start ? ODD : at;
}

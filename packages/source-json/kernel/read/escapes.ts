// The escapes of JSON's strings.
import { BACKSLASH, byteAt, CR, digitAt, find, LF, QUOTE, SLASH, TAB } from "../../../../kernel/bytes";

const LETTER_U: u8 = 0x75;
const UNIT_LENGTH: usize = 6;
const HIGH_SURROGATE = 0xd800;
const LOW_SURROGATE = 0xdc00;
/** The bits that tell the two apart from each other, and from any other unit. */
const SURROGATE_MASK = ~0x3ff;

/** Where the escape at `at` ends, or 0 if it is malformed or half of a surrogate pair. */
export function escapeEnd(at: usize): usize {
  if (shortEscape(byteAt(at + 1))) return at + 2;
  const unit = unitAt(at);
  if (unit < 0 || (unit & SURROGATE_MASK) == LOW_SURROGATE) return 0;
  if ((unit & SURROGATE_MASK) != HIGH_SURROGATE) return at + UNIT_LENGTH;
  return (unitAt(at + UNIT_LENGTH) & SURROGATE_MASK) == LOW_SURROGATE ? at + 2 * UNIT_LENGTH : 0;
}

/** Writes what a well-formed text stands for in its own place, and returns the new end. */
export function unescape(start: usize, end: usize): usize {
  let at = find(BACKSLASH, start, end);
  let to = at;
  while (at < end) {
    if (byteAt(at) != BACKSLASH) {
      store<u8>(to++, byteAt(at++));
    } else if (byteAt(at + 1) != LETTER_U) {
      store<u8>(to++, shortEscape(byteAt(at + 1)));
      at += 2;
    } else {
      let point = unitAt(at);
      at += UNIT_LENGTH;
      if ((point & SURROGATE_MASK) == HIGH_SURROGATE) {
        point = 0x10000 + ((point - HIGH_SURROGATE) << 10) + unitAt(at) - LOW_SURROGATE;
        at += UNIT_LENGTH;
      }
      to = putUtf8(point, to);
    }
  }
  return to;
}

/** What a backslash and this letter stand for, or 0. */
function shortEscape(letter: u8): u8 {
  if (letter == QUOTE || letter == BACKSLASH || letter == SLASH) return letter;
  if (letter == 0x6e /* n */) return LF;
  if (letter == 0x72 /* r */) return CR;
  if (letter == 0x74 /* t */) return TAB;
  if (letter == 0x62 /* b */) return 0x08;
  return letter == 0x66 /* f */ ? 0x0c : 0;
}

/** The value of `\u00e9`, or -1. */
function unitAt(at: usize): i32 {
  if (byteAt(at) != BACKSLASH || byteAt(at + 1) != LETTER_U) return -1;
  let unit = 0;
  for (let place = at + 2; place < at + UNIT_LENGTH; place++) {
    const letter = ((<u32>byteAt(place)) | 0x20) - 0x61;
    if (digitAt(place) > 9 && letter > 5) return -1;
    unit = (unit << 4) | (digitAt(place) <= 9 ? digitAt(place) : letter + 10);
  }
  return unit;
}

function putUtf8(point: i32, to: usize): usize {
  if (point < 0x80) {
    store<u8>(to, point);
    return to + 1;
  }
  const trailing = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  store<u8>(to++, (0xff80 >> trailing) | (point >> (6 * trailing)));
  for (let shift = 6 * (trailing - 1); shift >= 0; shift -= 6) store<u8>(to++, 0x80 | ((point >> shift) & 0x3f));
  return to;
}

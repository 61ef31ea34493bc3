// LEEF's attributes: `key=value`, with a delimiter between them that is a tab unless the header names another.
import { Finding, NameKind } from "../src/constants";
import {
  BACKSLASH,
  byteAt,
  CARET,
  digitAt,
  EQUALS,
  find,
  isAlphanumeric,
  PIPE,
  QUESTION_MARK,
  QUOTE,
  sameBytes,
  SEMICOLON,
  SLASH,
  SPACE,
  startsWith,
  TAB,
} from "../../../kernel/bytes";
import { isWordByte, skipBlanks, trimEnd } from "./characters";
import { Cell, report } from "./memory";
import { lookUp, NOT_FOUND } from "./names";
import { openValue, scanPairs, startsWithKey } from "./pairs";

const MAX_KEY_BYTES: usize = 64;
/** `0x` and four digits. */
const MAX_DELIMITER_FIELD: usize = 6;
const AMPERSAND: u8 = 0x26;
const LETTER_T: u8 = 0x74;
const LETTER_X: u8 = 0x78;

/** Takes any text before a line's first key. */
const LEAD = changetype<Cell>(memory.data(16));
const DELIMITER = memory.data(16);
let delimiterLength: usize = 1;

/** Reads the field in which LEEF 2.0 names its delimiter, if there is one. Returns where the attributes start. */
export function readDelimiter(start: usize, end: usize): usize {
  setDelimiter(TAB, 1);
  if (startsWith(start, end, "||")) {
    setDelimiter(PIPE, 1);
    return start + 2;
  }
  const limit = min(end, start + MAX_DELIMITER_FIELD + 1);
  const pipe = find(PIPE, start, limit);
  if (pipe == limit) return start;
  if (pipe == start || (pipe == start + 2 && startsWith(start, end, "\\t"))) return pipe + 1;

  const first = byteAt(start);
  const characterBytes: usize = first < 0x80 ? 1 : clz(~((<u32>first) << 24));
  if (pipe - start == characterBytes && !isAlphanumeric(first) && first != EQUALS) {
    setDelimiter(load<u32>(start), characterBytes);
    return pipe + 1;
  }
  const code = parseHex(first == 0x30 ? start + 1 : start, pipe);
  if (code <= 0) return start;
  if (code < 0x80) setDelimiter(code, 1);
  else if (code < 0x800) setDelimiter(0x80c0 | (code >> 6) | ((code & 0x3f) << 8), 2);
  else setDelimiter(0x8080e0 | (code >> 12) | (((code >> 6) & 0x3f) << 8) | ((code & 0x3f) << 16), 3);
  return pipe + 1;
}

export function scanAttributes(row: i32, start: usize, end: usize, quotedValues: bool): void {
  if (findDelimiter(start, end) == end) {
    const isNamed = byteAt(DELIMITER) != TAB;
    // Some senders name one delimiter, and send tabs.
    if (isNamed) setDelimiter(TAB, 1);
    else if (!findOtherDelimiter(start, end)) return scanPairs(row, start, end, quotedValues);
  }

  let value = LEAD;
  LEAD.end = start;
  for (let at = start; at < end;) {
    const stop = findDelimiter(at, end);
    const key = skipBlanks(at, stop);
    const equals = find(EQUALS, key, stop);
    const keyEnd = trimEnd(key, equals);
    const slot = equals < stop ? lookUp(NameKind.Key, key, keyEnd) : NOT_FOUND;
    if (equals < stop && (slot != NOT_FOUND || isKey(key, keyEnd))) value = openValue(slot, row, key, keyEnd, equals);
    // A piece that is no pair is more of the value before it, delimiter and all.
    if (key < stop) value.end = stop;
    at = stop + delimiterLength;
  }
  if (LEAD.end > start) report(Finding.Unkeyed, row, start, LEAD.end);
}

/**
 * Senders that name no delimiter also use a pipe, a caret, a semicolon, or the two characters of `\t`. Failing those,
 * a space.
 */
function findOtherDelimiter(start: usize, end: usize): bool {
  if (tryDelimiter(PIPE, 1, start, end) || tryDelimiter(CARET, 1, start, end)) return true;
  if (tryDelimiter(SEMICOLON, 1, start, end)) return true;
  return tryDelimiter((<u32>BACKSLASH) | ((<u32>LETTER_T) << 8), 2, start, end);
}

/** Whether the second attribute follows this delimiter. */
function tryDelimiter(bytes: u32, length: usize, start: usize, end: usize): bool {
  setDelimiter(bytes, length);
  const first = find(EQUALS, start, end);
  const second = first < end ? find(EQUALS, first + 1, end) : end;
  for (let at = findDelimiter(first, second); at < second; at = findDelimiter(at + length, second))
    if (startsWithKey(at + length, end)) return true;
  return false;
}

function setDelimiter(bytes: u32, length: usize): void {
  store<u32>(DELIMITER, bytes);
  delimiterLength = length;
}

function findDelimiter(at: usize, end: usize): usize {
  const first = byteAt(DELIMITER);
  at = find(first, at, end);
  if (delimiterLength == 1) return at;
  while (at < end && (at + delimiterLength > end || !sameBytes(at, DELIMITER, delimiterLength)))
    at = find(first, at + 1, end);
  return at;
}

/** `x` and one to four hexadecimal digits, or -1. */
function parseHex(start: usize, end: usize): i32 {
  if (end - start < 2 || end - start > 5 || (byteAt(start) | 0x20) != LETTER_X) return -1;
  let code = 0;
  for (let at = start + 1; at < end; at++) {
    const letter = <u32>(byteAt(at) | 0x20) - 0x61;
    if (digitAt(at) > 9 && letter > 5) return -1;
    code = code * 16 + (digitAt(at) <= 9 ? digitAt(at) : letter + 10);
  }
  return code;
}

/**
 * Wider than CEF's, since the delimiter says where a key starts. It must not look like part of a URL or a quotation.
 */
function isKey(start: usize, end: usize): bool {
  if (start == end || end - start > MAX_KEY_BYTES) return false;
  if (!isWordByte(byteAt(start)) && byteAt(start) < 0x80) return false;
  for (let at = start + 1; at < end; at++) {
    const byte = byteAt(at);
    if (byte < SPACE || byte == QUOTE || byte == SLASH || byte == BACKSLASH) return false;
    if (byte == AMPERSAND || byte == QUESTION_MARK) return false;
  }
  return true;
}

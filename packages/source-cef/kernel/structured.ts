// RFC 5424's structured data, `[id name="value" ...]...`, as a list of elements that each have a list of parameters.
import { FixedSlot } from "../src/constants";
import {
  BACKSLASH,
  byteAt,
  CLOSE_BRACKET,
  copy,
  COPY_SPILL,
  EQUALS,
  find,
  matches16,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
} from "../../../kernel/bytes";
import { findUnescaped, SPACES } from "./characters";
import { column, setValid, startColumn } from "./column";
import { next, sentinel, slotAt, takeOutput } from "./memory";
import { rowCount } from "./records";

/** The buffers of a string column, as they fill. */
@unmanaged
export class Texts {
  offsets: usize;
  bytes: usize;
  count: i32;
  length: usize;
}

/** Where `fillStructuredData` left its results. The rows' validity is in `column`. */
@unmanaged
export class StructuredData {
  /** For each row where its elements start, and for each element where its parameters do. */
  elementOffsets: usize;
  parameterOffsets: usize;
  ids: Texts;
  names: Texts;
  values: Texts;
}

export const structuredData = changetype<StructuredData>(memory.data(32));
const IDS = changetype<Texts>(memory.data(16));
const NAMES = changetype<Texts>(memory.data(16));
const VALUES = changetype<Texts>(memory.data(16));

const enum Pass {
  /** It may count the parts of an element that turns out broken, which costs only room. */
  Measure,
  Write,
}

export function forgetStructuredData(): void {
  structuredData.ids = clear(IDS);
  structuredData.names = clear(NAMES);
  structuredData.values = clear(VALUES);
}

/** What follows the elements at `start`, or `start` if the first is not well formed. */
export function skipStructuredData(start: usize, end: usize): usize {
  return walk(start, end, Pass.Measure);
}

export function fillStructuredData(): void {
  const first = next(sentinel(FixedSlot.StructuredData));
  const end = next(slotAt(FixedSlot.StructuredData).last);
  startColumn(0);
  column.offsets = structuredData.elementOffsets = takeOffsets(rowCount);
  structuredData.parameterOffsets = takeOffsets(IDS.count);
  allocate(IDS);
  allocate(NAMES);
  allocate(VALUES);
  for (let row = 0, cell = first; row < rowCount; row++) {
    if (cell != end && cell.row == row) {
      walk(cell.start, cell.end, Pass.Write);
      setValid(row);
      cell = next(cell);
    }
    store<i32>(column.offsets + 4 * (row + 1), IDS.count);
  }
}

function walk(at: usize, end: usize, pass: Pass): usize {
  while (at < end && byteAt(at) == OPEN_BRACKET) {
    const after = walkElement(at, end, pass);
    if (after == at) break;
    at = after;
  }
  return at;
}

/** What follows the element, or `start` if it is not well formed. Spare spaces are allowed. */
function walkElement(start: usize, end: usize, pass: Pass): usize {
  let at = skipName(start + 1, end);
  if (at == start + 1) return start;
  add(IDS, start + 1, at, pass);
  while (true) {
    while (at < end && byteAt(at) == SPACE) at++;
    if (at == end) return start;
    if (byteAt(at) == CLOSE_BRACKET) break;
    const equals = skipName(at, end);
    if (equals == at || equals + 2 > end || byteAt(equals) != EQUALS || byteAt(equals + 1) != QUOTE) return start;
    const closing = findUnescaped(QUOTE, equals + 2, end);
    if (closing == end) return start;
    add(NAMES, at, equals, pass);
    add(VALUES, equals + 2, closing, pass);
    at = closing + 1;
  }
  if (pass == Pass.Write) store<i32>(structuredData.parameterOffsets + 4 * IDS.count, NAMES.count);
  return at + 1;
}

function skipName(at: usize, end: usize): usize {
  for (; at < end; at += 16) {
    const blanks = i8x16.bitmask(i8x16.le_u(v128.load(at), v128.load(SPACES)));
    const stops = blanks | matches16(at, EQUALS) | matches16(at, CLOSE_BRACKET) | matches16(at, QUOTE);
    if (stops) return min(at + ctz(stops), end);
  }
  return end;
}

/** A backslash before a quote, a closing bracket or another backslash is dropped. Any other stays. */
function add(texts: Texts, at: usize, end: usize, pass: Pass): void {
  texts.count++;
  if (pass == Pass.Measure) {
    texts.length += end - at;
    return;
  }
  let to = texts.bytes + texts.length;
  const backslash = texts == VALUES ? find(BACKSLASH, at, end) : end;
  copy(at, backslash - at, to);
  to += backslash - at;
  for (at = backslash; at < end; at++) {
    if (byteAt(at) == BACKSLASH && at + 1 < end && isEscapable(byteAt(at + 1))) at++;
    store<u8>(to++, byteAt(at));
  }
  texts.length = to - texts.bytes;
  store<i32>(texts.offsets + 4 * texts.count, texts.length);
}

function isEscapable(byte: u8): bool {
  return byte == QUOTE || byte == CLOSE_BRACKET || byte == BACKSLASH;
}

function clear(texts: Texts): Texts {
  texts.count = 0;
  texts.length = 0;
  return texts;
}

/** Makes room for what was measured. */
function allocate(texts: Texts): void {
  texts.offsets = takeOffsets(texts.count);
  texts.bytes = takeOutput(texts.length + COPY_SPILL);
  clear(texts);
}

function takeOffsets(count: i32): usize {
  const offsets = takeOutput(4 * (count + 1));
  store<i32>(offsets, 0);
  return offsets;
}

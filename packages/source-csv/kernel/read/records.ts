// Finds records, going from quote to quote. A quote opens only at the start of a field. One that holds a line break
// counts only if it also closes at the end of a field, so that a stray quote costs one line and not the rest.
import { byteAt, CR, find, LF, matches32, SPACE, TAB } from "../../../../kernel/bytes";
import { regionAt } from "../../../../kernel/memory";
import { SPAN_BYTES, spanAt } from "../../../../kernel/read/spans";
import { Mark } from "../../src/constants";
import { isMarkAt, markByte, markLength, markStart, NO_BYTE } from "./marks";

/** How DOS ends a file. */
const CTRL_Z: u8 = 0x1a;

const bounds = regionAt(memory.data(8));
let consumed: usize = 0;

let textStart: usize = 0;
let textEnd: usize = 0;
let isLastText = false;
let trimsStart = false;

/** Returns how many whole records the text has. With `trims`, spaces may stand before a quote that opens. */
export function findRecords(text: usize, length: usize, atEnd: bool, multiLine: bool, trims: bool): usize {
  textStart = text;
  textEnd = text + length;
  isLastText = atEnd;
  trimsStart = trims;
  const followsQuotes = multiLine && markByte(Mark.Quote) != NO_BYTE;
  let count: usize = 0;
  let start = text;
  while (start < textEnd) {
    const isComment = isMarkAt(Mark.Comment, start, textEnd);
    const end = followsQuotes && !isComment ? recordEnd(start) : lineEnd(start);
    if (end == textEnd && !atEnd) break;
    if (!isComment && !isBlank(start, end)) {
      const table = bounds.extend(count * SPAN_BYTES, (count + 1) * SPAN_BYTES);
      spanAt(table, count++).set(start - text, end - text);
    }
    start = end + max<usize>(1, markLength(Mark.LineEnd));
  }
  consumed = min(start, textEnd) - text;
  return count;
}

/** Where each record that was found starts and ends, counted from the start of the text. */
export function foundBounds(): usize {
  return bounds.start;
}

/** How much of the text is done with. */
export function consumedBytes(): usize {
  return consumed;
}

/** Where the record ends, or the end of the text if that cannot be told yet. */
function recordEnd(start: usize): usize {
  const quote = <u8>markByte(Mark.Quote);
  let end = lineEnd(start);
  for (let open = find(quote, start, end); open < end;) {
    const close = startsField(open, start) ? closingQuote(open, quote) : open;
    if (close > end) {
      const after = skipSpaces(close + 1);
      if (after + markLength(Mark.Separator) > textEnd && !isLastText) return textEnd;
      if (close == textEnd || !endsField(after)) return end;
      end = lineEnd(close);
    }
    open = find(quote, close + 1, end);
  }
  return end;
}

/** The next end of a line, or of the text. */
function lineEnd(from: usize): usize {
  if (markLength(Mark.LineEnd) == 0) return findUsualBreak(from, textEnd);
  const first = byteAt(markStart(Mark.LineEnd));
  let at = find(first, from, textEnd);
  while (at < textEnd && !isMarkAt(Mark.LineEnd, at, textEnd)) at = find(first, at + 1, textEnd);
  return at;
}

function findUsualBreak(at: usize, end: usize): usize {
  for (; at < end; at += 32) {
    const found = matches32(at, LF) | matches32(at, CR);
    if (found) return min(at + ctz(found), end);
  }
  return end;
}

function startsField(at: usize, recordStart: usize): bool {
  if (trimsStart) while (at > recordStart && isPadding(at - 1)) at--;
  const length = markLength(Mark.Separator);
  return at == recordStart || (at - textStart >= length && isMarkAt(Mark.Separator, at - length, at));
}

function endsField(at: usize): bool {
  if (at == textEnd || isMarkAt(Mark.Separator, at, textEnd)) return true;
  return markLength(Mark.LineEnd) == 0 ? byteAt(at) == LF || byteAt(at) == CR : isMarkAt(Mark.LineEnd, at, textEnd);
}

function skipSpaces(at: usize): usize {
  while (at < textEnd && isPadding(at)) at++;
  return at;
}

function isPadding(at: usize): bool {
  return byteAt(at) == SPACE && markByte(Mark.Separator) != SPACE;
}

function closingQuote(open: usize, quote: u8): usize {
  const escape = <u8>markByte(Mark.Escape);
  for (let at = find(quote, open + 1, textEnd); at < textEnd; at = find(quote, at + 1, textEnd)) {
    // The quote that opens ends any run of escapes.
    let escapes: usize = 0;
    while (escape != quote && byteAt(at - 1 - escapes) == escape) escapes++;
    if (escapes & 1) continue;
    if (at + 1 == textEnd || byteAt(at + 1) != quote) return at;
    at++;
  }
  return textEnd;
}

function isBlank(start: usize, end: usize): bool {
  for (let at = start; at < end; at++) {
    const byte = byteAt(at);
    const isFiller = byte == SPACE || byte == TAB || byte == CR || byte == LF || byte == CTRL_Z;
    if (!isFiller || byte == markByte(Mark.Separator)) return false;
  }
  return true;
}

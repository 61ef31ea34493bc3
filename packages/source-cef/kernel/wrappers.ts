// What stands around an event: quotes, rsyslog's "message repeated 3 times: [ ...]", or a row of JSON or CSV.
import { Finding } from "../src/constants";
import {
  APOSTROPHE,
  bitsOf,
  byteAt,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  digitAt,
  find,
  OPEN_BRACKET,
  PIPE,
  QUOTE,
  SEMICOLON,
  SPACE,
  startsWith,
  TAB,
} from "../../../kernel/bytes";
import { findUnescaped, PIPES, trimEnd } from "./characters";
import { findMarkerOf, marker } from "./marker";
import { lineAt, report, syntax } from "./memory";
import { startsWithOpening } from "./prefix";

/** Sixteen each of a quote, a comma and a semicolon. */
const SIGNS = memory.data<u64>([
  0x2222222222222222, 0x2222222222222222, 0x2c2c2c2c2c2c2c2c, 0x2c2c2c2c2c2c2c2c, 0x3b3b3b3b3b3b3b3b,
  0x3b3b3b3b3b3b3b3b,
]);
const REPEATED = "message repeated ";

/** Removes from a line what can be removed, unless it `isVerbatim`, and reports that and any other wrapper. */
export function unwrap(row: i32, isVerbatim: bool): void {
  const line = lineAt(row);
  const last = byteAt(line.end - 1);
  if (last != CLOSE_BRACKET && last != APOSTROPHE && hasPlainPrefix(line.start, line.end)) return;
  if (!findMarkerOf(syntax, line.start, line.end)) return;
  const event = marker.start;

  const quote = findOpenQuote(line.start, event);
  if (quote < event) unquote(row, quote, event, isVerbatim);
  else if (last == APOSTROPHE && find(APOSTROPHE, line.start, event) < event) {
    if (byteAt(line.start) != APOSTROPHE) report(Finding.InQuotes, row, line.start, line.end);
    else if (!isVerbatim) dropQuotes(row, line.start);
  } else if (followsSeparator(line.start, event)) report(Finding.InTable, row, line.start, line.end);
  if (!isVerbatim && byteAt(line.end - 1) == CLOSE_BRACKET) dropRepetition(row, event);
}

/** The first pipe, or one of the SIGNS. If there is none before `end`, some position that is not before it. */
export function findPipeOrSign(at: usize, end: usize): usize {
  while (true) {
    const found = bitsOf(signsAt(at), signsAt(at + 16), signsAt(at + 32), signsAt(at + 48));
    if (u32(found != 0) | u32(at + 64 >= end)) return at + <usize>ctz(found);
    at += 64;
  }
}

function signsAt(at: usize): v128 {
  const bytes = v128.load(at);
  const separators = v128.or(i8x16.eq(bytes, v128.load(SIGNS, 16)), i8x16.eq(bytes, v128.load(SIGNS, 32)));
  return v128.or(v128.or(i8x16.eq(bytes, v128.load(SIGNS)), separators), i8x16.eq(bytes, v128.load(PIPES)));
}

/** Whether no quote or separator stands before the first pipe, which ends a version. */
function hasPlainPrefix(start: usize, end: usize): bool {
  const first = findPipeOrSign(start, end);
  return first >= end || (byteAt(first) == PIPE && digitAt(first - 1) <= 9);
}

/** The quote that is still open at `end`, or `end`. A doubled quote, as in CSV, closes nothing. */
function findOpenQuote(start: usize, end: usize): usize {
  let open = findUnescaped(QUOTE, start, end);
  for (let at = open; at < end;) {
    at = findUnescaped(QUOTE, at + 1, end);
    if (at + 1 < end && byteAt(at + 1) == QUOTE) at++;
    else if (at < end) at = open = findUnescaped(QUOTE, at + 1, end);
  }
  return open;
}

function unquote(row: i32, quote: usize, event: usize, isVerbatim: bool): void {
  const line = lineAt(row);
  const lead = trimEnd(line.start, quote);
  const isMember = lead > line.start + 1 && byteAt(lead - 1) == COLON && byteAt(lead - 2) == QUOTE;
  const isElement = lead > line.start && byteAt(lead - 1) == OPEN_BRACKET;
  const isLaterField = quote > line.start && isSeparator(byteAt(quote - 1));
  if (isMember || isElement) report(Finding.InJson, row, line.start, line.end);
  else if (isLaterField || endsField(event, line.end)) report(Finding.InTable, row, line.start, line.end);
  else if (byteAt(line.end - 1) != QUOTE) report(Finding.InQuotes, row, line.start, line.end);
  else if (!isVerbatim) dropQuotes(row, quote);
}

/** Whether a quote that is not doubled has a separator behind it. */
function endsField(start: usize, end: usize): bool {
  for (let at = find(QUOTE, start, end); at + 1 < end; at = find(QUOTE, at + 1, end)) {
    if (isSeparator(byteAt(at + 1))) return true;
    if (byteAt(at + 1) == QUOTE) at++;
  }
  return false;
}

/** Drops the quote at `open` and the one that ends the line. If all those between are doubled, they are halved. */
function dropQuotes(row: i32, open: usize): void {
  const line = lineAt(row);
  const isCsv = byteAt(open) == QUOTE && areQuotesDoubled(open + 1, line.end - 1);
  let to = open;
  for (let at = open + 1; at < line.end - 1; at++) {
    const byte = byteAt(at);
    store<u8>(to++, byte);
    if (isCsv && byte == QUOTE) at++;
  }
  line.end = trimEnd(line.start, to);
  report(Finding.QuotesRemoved, row, line.start, line.end);
}

function areQuotesDoubled(start: usize, end: usize): bool {
  for (let at = find(QUOTE, start, end); at < end; at = find(QUOTE, at + 2, end))
    if (at + 1 == end || byteAt(at + 1) != QUOTE) return false;
  return true;
}

/** Whether the event, or a syslog header before it, starts right after a comma or a semicolon. */
function followsSeparator(start: usize, event: usize): bool {
  for (let at = start; at < event; at++) {
    const byte = byteAt(at);
    if (byte == QUOTE) at = findUnescaped(QUOTE, at + 1, event);
    else if ((byte == COMMA || byte == SEMICOLON) && (at + 1 == event || startsWithOpening(at + 1, event))) return true;
  }
  return false;
}

function isSeparator(byte: u8): bool {
  return byte == COMMA || byte == SEMICOLON || byte == TAB;
}

function dropRepetition(row: i32, event: usize): void {
  const line = lineAt(row);
  for (let at = line.start; at < event; at++) {
    if (!startsWith(at, event, REPEATED)) continue;
    if (find(OPEN_BRACKET, at, event) == event) return;
    const count = at + REPEATED.length;
    report(Finding.Repeated, row, count, find(SPACE, count, event));
    line.end = trimEnd(line.start, line.end - 1);
    return;
  }
}

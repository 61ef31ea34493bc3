import { BACKSLASH, byteAt, digitAt, find, matches32, PIPE, SPACE } from "./bytes";
import { rowCount } from "./lines";
import { addCell, lineAt, previous, slotAt } from "./memory";
import { scanPairs, startsWithKey } from "./pairs";
import { applyPivots } from "./pivot";

// The first slots are fixed. The six after MARKER hold vendor, product, version, class, name and severity.
const PREFIX = 0;
const VERSION = 1;
const MARKER = 2;

const HEADER_FIELDS = 7;
/** "CEF:" as a little-endian word. */
const MARKER_TEXT: u32 = 0x3a464543;

/** Files the cells of every line. Without `pairs`, the extensions are not looked at. */
export function tokenize(pairs: bool): void {
  for (let row = 0; row < rowCount; row++) {
    let extension = scanUsualHeader(row);
    if (!extension) extension = scanAnyHeader(row);
    if (!pairs) continue;
    scanPairs(row, extension, lineAt(row).end);
    applyPivots(row);
  }
}

/** As `scanAnyHeader`, for a whole header with a one-digit version and no escaped pipe. Otherwise it gives 0. */
function scanUsualHeader(row: i32): usize {
  const line = lineAt(row);
  const start = line.start;
  const end = line.end;
  const marked = nextPipe(start, end);
  const marker = marked - 5;
  if (u32(marked >= end) | u32(marked - start < 5)) return 0;
  if (u32(load<u32>(marker) != MARKER_TEXT) | u32(digitAt(marked - 1) > 9)) return 0;

  let pipe = marked;
  for (let slot = MARKER + 1; slot < MARKER + HEADER_FIELDS; slot++) {
    const at = pipe + 1;
    pipe = nextPipe(at, end);
    if (u32(pipe >= end) | u32(byteAt(pipe - 1) == BACKSLASH)) {
      while (--slot > MARKER) slotAt(slot).last = previous(slotAt(slot).last);
      return 0;
    }
    addCell(slotAt(slot), row, at, pipe);
  }
  if (marker > start) addCell(slotAt(PREFIX), row, start, marker);
  addCell(slotAt(VERSION), row, marked - 1, marked);
  addCell(slotAt(MARKER), row, marker, marked);
  line.fields = HEADER_FIELDS;
  return pipe + 1;
}

/** The first pipe from `at`. If there is none before `end`, some position that is not before it. */
function nextPipe(at: usize, end: usize): usize {
  let pipes = matches32(at, PIPE);
  if (pipes) return at + ctz(pipes);
  while (u32(pipes == 0) & u32(at + 32 < end)) pipes = matches32((at += 32), PIPE);
  return at + ctz(pipes);
}

/** Sets the line's `fields`, and returns where its extension starts. */
function scanAnyHeader(row: i32): usize {
  const line = lineAt(row);
  const end = line.end;
  let at = scanMarker(row, line.start, end);
  if (at > end) {
    line.fields = line.start == end ? -1 : 0;
    return end;
  }
  let fields = 1;
  for (; fields < HEADER_FIELDS; fields++) {
    const pipe = findUnescapedPipe(at, end);
    if (pipe == end) break;
    addCell(slotAt(MARKER + fields), row, at, pipe);
    at = pipe + 1;
  }
  // What follows the last pipe of a short header is one more field, unless it is plainly the extension.
  if (fields < HEADER_FIELDS && at < end && !startsWithKey(at, end)) {
    addCell(slotAt(MARKER + fields++), row, at, end);
    at = end;
  }
  line.fields = fields;
  return at;
}

/** Finds the first "CEF:", spaces, digits and pipe. Returns what follows, or a position past `end`. */
function scanMarker(row: i32, start: usize, end: usize): usize {
  for (let pipe = find(PIPE, start, end); pipe < end; pipe = find(PIPE, pipe + 1, end)) {
    let digits = pipe;
    while (digits > start && digitAt(digits - 1) <= 9) digits--;
    let spaces = digits;
    while (spaces > start && byteAt(spaces - 1) == SPACE) spaces--;
    if (digits == pipe || spaces - start < 4 || load<u32>(spaces - 4) != MARKER_TEXT) continue;
    // The input is the kernel's own copy, so "CEF: 0" can be closed up in place.
    if (spaces < digits) store<u32>(digits - 4, MARKER_TEXT);
    if (spaces - 4 > start) addCell(slotAt(PREFIX), row, start, spaces - 4);
    addCell(slotAt(VERSION), row, digits, pipe);
    addCell(slotAt(MARKER), row, digits - 4, pipe);
    return pipe + 1;
  }
  return end + 1;
}

/** A pipe is escaped when an odd number of backslashes stand before it. */
function findUnescapedPipe(at: usize, end: usize): usize {
  while (true) {
    const pipe = find(PIPE, at, end);
    let run = pipe;
    while (byteAt(run - 1) == BACKSLASH && run > at) run--;
    if (((pipe - run) & 1) == 0 || pipe == end) return pipe;
    at = pipe + 1;
  }
}

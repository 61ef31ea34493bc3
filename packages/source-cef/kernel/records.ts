// Finds where records end: at a line break, at a zero byte before another record, or where a second event is glued on.
import { Ends, Syntax } from "../src/constants";
import { lowBits } from "../../../kernel/bits";
import { bitsOf, byteAt, CR, HASH, LF, matches64, NUL, PIPE, SPACE } from "../../../kernel/bytes";
import { isBreak, PIPES, skipBlanks, SPACES } from "./characters";
import { findGluedEvent, sawSecondMarker } from "./glued";
import { countMarkerEnds, findMarker, headerFields } from "./marker";
import { clearBatch, lineAt, rowCapacity, syntax } from "./memory";
import { startsWithOpening } from "./prefix";

/** How much of a line tells whether it starts a record. Core's `lineBlocks` shows as much. */
const OPENING_BYTES: usize = 1024;
/** With its two low bits flipped, "#" is a space, the space is not, and control characters stay such. */
const FLIP = memory.data<u64>([0x0303030303030303, 0x0303030303030303]);

export let rowCount = 0;

let ends = Ends.Any;
/** The end of the latest line. Where that holds several events, it is looked for once. */
let lineEnd: usize = 0;
let pipeCount = 0;
let hasHash = false;

export function startBlock(rule: Ends): void {
  ends = rule;
  lineEnd = 0;
}

export function clearRecords(): void {
  clearBatch();
  rowCount = 0;
}

/** Adds records that are not blank, until there are `maxRows`. Returns where it stopped. */
export function findRecords(at: usize, end: usize, maxRows: i32): usize {
  maxRows = min(maxRows, rowCapacity);
  while (true) {
    if (at >= lineEnd && ends < Ends.MultiLine) at = addUsualLines(at, end, maxRows);
    if (at >= end || rowCount == maxRows) break;
    if (at >= lineEnd) lineEnd = findLineEnd(at, end);
    const isCut = hasManyPipes() && ends != Ends.Lines;
    const recordEnd = isCut ? findGluedEvent(at, lineEnd) : lineEnd;
    if (skipBlanks(at, recordEnd) < recordEnd) addLine(at, recordEnd, isCut ? sawSecondMarker : hasManyPipes());
    at = recordEnd < lineEnd ? recordEnd : lineEnd + 1;
  }
  return min(at, end);
}

/** Adds a record whose bounds are known. With `checksLines`, it is cut at a line that starts another. */
export function addRecord(start: usize, end: usize, checksLines: bool): void {
  if (rowCount == rowCapacity) unreachable();
  pipeCount = 0;
  hasHash = false;
  let at = start;
  for (; (at = findStop(at, end)) < end; at++) {
    if (byteAt(at) == HASH) hasHash = true;
    else if (checksLines && isBreak(byteAt(at)) && isFollowedByRecord(at, end) && skipBlanks(start, at) < at) break;
  }
  addLine(start, at, hasManyPipes());
  lineAt(rowCount - 1).isCut = at < end;
}

export function keepRows(count: i32): void {
  rowCount = count;
}

/** Whether a line, or its first bytes, is the start of a record, and not more of the one before. */
export function startsRecord(start: usize, end: usize): bool {
  return startsWithOpening(start, end) || findMarker(start, end);
}

/**
 * Adds lines while they start with text, end in LF or CRLF, and have no "#" or second marker. Returns where it
 * stopped.
 */
function addUsualLines(at: usize, end: usize, maxRows: i32): usize {
  const maxPipes = syntax == Syntax.Syslog ? i32.MAX_VALUE : headerFields(syntax);
  let row = rowCount;
  for (; at < end && row < maxRows; row++) {
    pipeCount = 0;
    const stop = inline.always(findStop(at, end));
    const next = stop + <usize>(byteAt(stop) == CR);
    if (u32(byteAt(next) != LF) | u32(byteAt(at) <= SPACE)) break;
    const hasManyPipes = pipeCount > maxPipes;
    if (hasManyPipes && countMarkerEnds(at, stop) > 1) break;
    const line = lineAt(row);
    line.start = at;
    line.end = stop;
    line.hasManyPipes = hasManyPipes;
    line.mayHoldEvent = line.hasHash = line.isCut = false;
    at = next + 1;
  }
  rowCount = row;
  return at;
}

function addLine(start: usize, end: usize, mayHoldEvent: bool): void {
  while (end > start && isBreak(byteAt(end - 1))) end--;
  const line = lineAt(rowCount++);
  line.start = start;
  line.end = end;
  line.hasManyPipes = hasManyPipes();
  line.mayHoldEvent = mayHoldEvent;
  line.hasHash = hasHash;
  line.isCut = false;
}

function hasManyPipes(): bool {
  return pipeCount > headerFields(syntax) && syntax != Syntax.Syslog;
}

function findLineEnd(at: usize, end: usize): usize {
  pipeCount = 0;
  hasHash = false;
  for (; (at = findStop(at, end)) < end; at++) {
    const byte = byteAt(at);
    if (byte == HASH) hasHash = true;
    else if (isBreak(byte) && endsRecord(at, end)) return at;
  }
  return end;
}

/** For a line break or a zero byte. */
function endsRecord(at: usize, end: usize): bool {
  if (byteAt(at) == NUL ? ends == Ends.Zeros : ends < Ends.MultiLine) return true;
  return ends != Ends.Lines && isFollowedByRecord(at, end);
}

function isFollowedByRecord(at: usize, end: usize): bool {
  const start = at + 1;
  const limit = min(start + OPENING_BYTES, end);
  let stop = start;
  while (stop < limit && !isBreak(byteAt(stop))) stop++;
  return stop > start && startsRecord(start, stop);
}

/** The first control character or "#", or `end`. The pipes before it are counted. */
function findStop(at: usize, end: usize): usize {
  const flip = v128.load(FLIP);
  const spaces = v128.load(SPACES);
  const pipes = v128.load(PIPES);
  // Each lane counts the pipes that it has seen.
  let lanes = i8x16.splat(0);
  while (true) {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    const third = v128.load(at, 32);
    const fourth = v128.load(at, 48);
    const low = i8x16.min_u(v128.xor(first, flip), v128.xor(second, flip));
    const high = i8x16.min_u(v128.xor(third, flip), v128.xor(fourth, flip));
    if (i8x16.bitmask(i8x16.le_u(i8x16.min_u(low, high), spaces)) | u32(at + 64 > end)) break;
    const lowPipes = i8x16.add(i8x16.eq(first, pipes), i8x16.eq(second, pipes));
    const highPipes = i8x16.add(i8x16.eq(third, pipes), i8x16.eq(fourth, pipes));
    lanes = i8x16.sub_sat_s(lanes, i8x16.add(lowPipes, highPipes));
    at += 64;
  }
  const stops = bitsOf(
    i8x16.le_u(v128.xor(v128.load(at), flip), spaces),
    i8x16.le_u(v128.xor(v128.load(at, 16), flip), spaces),
    i8x16.le_u(v128.xor(v128.load(at, 32), flip), spaces),
    i8x16.le_u(v128.xor(v128.load(at, 48), flip), spaces),
  );
  const length = min(<usize>ctz(stops), end - at);
  const lastPipes = matches64(at, PIPE) & lowBits(length);
  pipeCount += sumOf(lanes) + <i32>popcnt(lastPipes);
  return at + length;
}

/** A sum that would not fit a byte is given as 255, which is more pipes than any header has. */
function sumOf(lanes: v128): i32 {
  const pairs = <u64>i64x2.extract_lane(lanes, 0) + <u64>i64x2.extract_lane(lanes, 1);
  return pairs & 0xf0f0f0f0f0f0f0f0 ? 255 : <i32>((pairs * 0x0101010101010101) >> 56);
}

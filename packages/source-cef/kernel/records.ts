// Finds where records end: at a line break, at a zero byte before another record, or where a second event is glued on.
import { Syntax } from "../src/constants";
import { byteAt, HASH, isBreak, matches64, NUL, PIPE, skipBlanks } from "./bytes";
import { findGluedEvent } from "./glued";
import { findMarker, headerFields } from "./marker";
import { clearBatch, lineAt, rowCapacity, syntax } from "./memory";
import { startsWithOpening } from "./prefix";

/** How much of a line tells whether it starts a record. Core's `lineBlocks` shows as much. */
const OPENING_BYTES: usize = 1024;
/** Each byte that needs a look, at the index of its low four bits: zero, "#", LF and CR. */
const STOPS = memory.data<u8>([0, 0, 0, 0x23, 0, 0, 0, 0, 0, 0, 0x0a, 0, 0, 0x0d, 0, 0]);
const LOW_BITS = memory.data<u64>([0x0f0f0f0f0f0f0f0f, 0x0f0f0f0f0f0f0f0f]);

export let rowCount = 0;

let multiLine = false;
/** The end of the latest line. Where that holds several events, it is looked for once. */
let lineEnd: usize = 0;
let pipeCount = 0;
let hasHash = false;

export function startBlock(joinsLines: bool): void {
  multiLine = joinsLines;
  lineEnd = 0;
}

export function startBatch(): void {
  clearBatch();
  rowCount = 0;
}

/** Adds records that are not blank, until there are `maxRows`. Returns where it stopped. */
export function findRecords(at: usize, end: usize, maxRows: i32): usize {
  while (at < end && rowCount < min(maxRows, rowCapacity)) {
    if (at >= lineEnd) lineEnd = findLineEnd(at, end);
    const recordEnd = hasManyPipes() ? findGluedEvent(at, lineEnd) : lineEnd;
    if (skipBlanks(at, recordEnd) < recordEnd) addLine(at, recordEnd);
    at = recordEnd < lineEnd ? recordEnd : lineEnd + 1;
  }
  return min(at, end);
}

/** Adds a record whose bounds are known. */
export function addRecord(start: usize, end: usize): void {
  if (rowCount == rowCapacity) unreachable();
  pipeCount = 0;
  hasHash = false;
  for (let at = start; (at = findUsualStop(at, end)) < end; at++) if (byteAt(at) == HASH) hasHash = true;
  addLine(start, end);
}

export function keepRows(count: i32): void {
  rowCount = count;
}

/** Whether a line, or its first bytes, is the start of a record, and not more of the one before. */
export function startsRecord(start: usize, end: usize): bool {
  return startsWithOpening(start, end) || findMarker(start, end);
}

function addLine(start: usize, end: usize): void {
  while (end > start && isBreak(byteAt(end - 1))) end--;
  const line = lineAt(rowCount++);
  line.start = start;
  line.end = end;
  line.hasManyPipes = hasManyPipes();
  line.hasHash = hasHash;
}

function hasManyPipes(): bool {
  return pipeCount > headerFields(syntax) && syntax != Syntax.Syslog;
}

function findLineEnd(at: usize, end: usize): usize {
  pipeCount = 0;
  hasHash = false;
  for (; (at = findUsualStop(at, end)) < end; at++) {
    const byte = byteAt(at);
    if (byte == HASH) hasHash = true;
    else if ((byte != NUL && !multiLine) || isFollowedByRecord(at, end)) return at;
  }
  return end;
}

function isFollowedByRecord(at: usize, end: usize): bool {
  const start = at + 1;
  const limit = min(start + OPENING_BYTES, end);
  let stop = start;
  while (stop < limit && !isBreak(byteAt(stop))) stop++;
  return stop > start && startsRecord(start, stop);
}

/** The first of the STOPS, or `end`. The pipes before it are counted. */
function findUsualStop(at: usize, end: usize): usize {
  let pipes = pipeCount;
  while (at < end) {
    const low = stops(at) | (stops(at + 16) << 16);
    const high = stops(at + 32) | (stops(at + 48) << 16);
    const length = min(<usize>ctz((<u64>low) | ((<u64>high) << 32)), end - at);
    const found = matches64(at, PIPE);
    if (length < 64) {
      pipeCount = pipes + <i32>popcnt(found & (((<u64>1) << (<u64>length)) - 1));
      return at + length;
    }
    pipes += <i32>popcnt(found);
    at += 64;
  }
  pipeCount = pipes;
  return end;
}

function stops(at: usize): u32 {
  const bytes = v128.load(at);
  return i8x16.bitmask(i8x16.eq(bytes, i8x16.swizzle(v128.load(STOPS), v128.and(bytes, v128.load(LOW_BITS)))));
}

// The header of CEF or LEEF: a marker, then fields that each end in a pipe.
import { Finding, FixedSlot, Syntax } from "../src/constants";
import {
  BACKSLASH,
  byteAt,
  digitAt,
  EQUALS,
  find,
  matches32,
  PIPE,
  skipDigits,
  SPACE,
  TAB,
} from "../../../kernel/bytes";
import { findUnescaped } from "./characters";
import { CEF_TEXT, findMarker, findMarkerOf, headerFields, marker } from "./marker";
import { addCell, lineAt, previous, report, slotAt, syntax } from "./memory";
import { startsWithKey } from "./pairs";
import { startsWithOpening } from "./prefix";
import { findPipeOrSign } from "./wrappers";

/** "Very-High" is the longest severity of the standard. */
const SEVERITY_BYTES: usize = 9;

/** Files the prefix and the header's fields. Returns where the pairs start, or 0 if there is no marker. */
export function scanHeader(row: i32): usize {
  const pairs = syntax == Syntax.Cef ? scanUsualHeader(row) : 0;
  return pairs ? pairs : scanAnyHeader(row);
}

/** Where more fields follow the header, and then pairs or nothing, the header has a pipe too many. */
export function skipSurplusFields(row: i32, start: usize, end: usize): usize {
  const sign = find(EQUALS, start, end);
  let pairs = start;
  for (let pipe = findUnescaped(PIPE, start, sign); pipe < sign; pipe = findUnescaped(PIPE, pairs, sign))
    pairs = pipe + 1;
  if (pairs == start || (pairs < end && !startsWithKey(pairs, end))) return start;
  report(Finding.LongHeader, row, start, pairs - 1);
  return pairs;
}

/**
 * As `scanAnyHeader`, for CEF's whole header with a plain prefix, a one-digit version and at most one escaped pipe in
 * a field. Or 0.
 */
export function scanUsualHeader(row: i32): usize {
  const line = lineAt(row);
  const start = line.start;
  const end = line.end;
  const marked = findPipeOrSign(start, end);
  const name = marked - 5;
  if (u32(marked >= end) | u32(marked - start < 5)) return 0;
  if (u32(load<u32>(name) != CEF_TEXT) | u32(digitAt(marked - 1) > 9) | u32(byteAt(marked) != PIPE)) return 0;

  let pipe = marked;
  let at = pipe;
  let slot: i32 = FixedSlot.Marker + 1;
  for (; slot < FixedSlot.DeviceZone; slot++) {
    at = pipe + 1;
    pipe = nextPipe(at, end);
    if (u32(pipe >= end) | u32(byteAt(pipe - 1) == BACKSLASH)) {
      if (pipe >= end || byteAt(pipe - 2) == BACKSLASH) break;
      pipe = nextPipe(pipe + 1, end);
      if (pipe >= end || byteAt(pipe - 1) == BACKSLASH) break;
    }
    addCell(slotAt(slot), row, at, pipe);
  }
  if (u32(slot < FixedSlot.DeviceZone) | u32(pipe - at > SEVERITY_BYTES)) {
    while (--slot > FixedSlot.Marker) slotAt(slot).last = previous(slotAt(slot).last);
    return 0;
  }
  if (name > start) addCell(slotAt(FixedSlot.Prefix), row, start, name);
  addCell(slotAt(FixedSlot.Version), row, marked - 1, marked);
  addCell(slotAt(FixedSlot.Marker), row, name, marked);
  return pipe + 1;
}

/** The first pipe from `at`. If there is none before `end`, some position that is not before it. */
function nextPipe(at: usize, end: usize): usize {
  let pipes = matches32(at, PIPE);
  if (pipes) return at + ctz(pipes);
  while (u32(pipes == 0) & u32(at + 32 < end)) pipes = matches32((at += 32), PIPE);
  return at + ctz(pipes);
}

function scanAnyHeader(row: i32): usize {
  const start = lineAt(row).start;
  const end = lineAt(row).end;
  if (!findMarkerOf(syntax, start, end)) {
    const isMisspelt = (load<u32>(start) | 0x202020) == (CEF_TEXT | 0x202020);
    const fault = isMisspelt || startsWithOpening(start, end) ? Finding.NoMarker : Finding.NoOpening;
    report(findMarker(start, end) ? Finding.OtherMarker : fault, row, start, end);
    return 0;
  }
  fileMarker(row, start);

  const wanted = headerFields(syntax);
  let at = marker.pipe + 1;
  let fields = 1;
  for (; fields < wanted; fields++) {
    const pipe = findUnescaped(PIPE, at, end);
    // Where a pipe is missing, the last may be one within a value.
    if (pipe == end || (fields == wanted - 1 && holdsPairs(at, pipe, end))) break;
    addCell(slotAt(FixedSlot.Marker + fields), row, at, pipe);
    at = pipe + 1;
  }
  // What follows the last pipe of a short header is one more field, unless it is plainly the extension.
  if (fields < wanted && at < end && !startsWithKey(at, end)) {
    const fieldEnd = fields == wanted - 1 ? findPairs(at, end) : end;
    addCell(slotAt(FixedSlot.Marker + fields++), row, at, fieldEnd);
    at = min(fieldEnd + 1, end);
  }
  if (fields < wanted) report(Finding.ShortHeader, row, at, at + fields);
  return at;
}

/** Whether the last field is or has pairs. CEF's may be any text, where sound pairs or nothing follow its pipe. */
function holdsPairs(start: usize, pipe: usize, end: usize): bool {
  if (syntax == Syntax.Leef) return findPairs(start, pipe) < pipe;
  if (pipe - start <= SEVERITY_BYTES || pipe + 1 == end || startsWithKey(pipe + 1, end)) return false;
  return startsWithKey(start, pipe) || findPairs(start, pipe) < pipe;
}

/** The first space, or for LEEF tab, if a pair follows it. Otherwise `end`. */
function findPairs(start: usize, end: usize): usize {
  const blank = find(syntax == Syntax.Leef ? TAB : SPACE, start, end);
  return startsWithKey(blank, end) ? blank : end;
}

function fileMarker(row: i32, lineStart: usize): void {
  if (marker.start > lineStart) addCell(slotAt(FixedSlot.Prefix), row, lineStart, marker.start);
  // The input is the kernel's own copy, so "CEF: 0" can be closed up in place.
  const nameLength = marker.colon + 1 - marker.start;
  const name = marker.version - nameLength;
  if (name > marker.start) memory.copy(name, marker.start, nameLength);
  // CEF's documents call version 0 "0.1", and version 1 "1.0" to "1.2".
  addCell(slotAt(FixedSlot.Version), row, marker.version, skipDigits(marker.version, marker.pipe));
  addCell(slotAt(FixedSlot.Marker), row, name, marker.pipe);
}

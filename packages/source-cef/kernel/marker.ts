// A marker is "CEF:" or "LEEF:", any spaces, a version such as 0 or 1.2, and a pipe.
import { Syntax } from "../src/constants";
import { byteAt, COLON, DOT, matches32, PIPE, skipDigits, SPACE } from "../../../kernel/bytes";

@unmanaged
export class Marker {
  syntax: Syntax;
  start: usize;
  colon: usize;
  version: usize;
  pipe: usize;
}

/** The one that `findMarker` last found. */
export const marker = changetype<Marker>(memory.data(32));

/** "CEF:" and "EEF:" as little-endian words. */
export const CEF_TEXT: u32 = 0x3a464543;
const EEF_TEXT: u32 = 0x3a464545;
/** Sixteen each of "F" and ":". */
const MARKER_END = memory.data<u64>([0x4646464646464646, 0x4646464646464646, 0x3a3a3a3a3a3a3a3a, 0x3a3a3a3a3a3a3a3a]);
const LETTER_F: u8 = 0x46;
const LETTER_L: u8 = 0x4c;

/** With the marker, as the standards count them. */
export function headerFields(syntax: Syntax): i32 {
  return syntax == Syntax.Cef ? 7 : 5;
}

/** Finds the first marker of either kind that lies between `start` and `end`. */
export function findMarker(start: usize, end: usize): bool {
  for (let at = start + 3; at < end; at += 32) {
    for (let colons = matches32(at, COLON) & matches32(at - 1, LETTER_F); colons; colons &= colons - 1)
      if (readMarker(start, at + ctz(colons), end)) return true;
  }
  return false;
}

/** How often "F:" occurs, which is no less than the number of markers. It may count some just past `end`. */
export function countMarkerEnds(at: usize, end: usize): i32 {
  let count = 0;
  for (; at < end; at += 16) {
    const found = v128.and(
      i8x16.eq(v128.load(at), v128.load(MARKER_END)),
      i8x16.eq(v128.load(at, 1), v128.load(MARKER_END, 16)),
    );
    count += popcnt(i8x16.bitmask(found));
  }
  return count;
}

export function findMarkerOf(syntax: Syntax, start: usize, end: usize): bool {
  for (; findMarker(start, end); start = marker.pipe + 1) if (marker.syntax == syntax) return true;
  return false;
}

export function isMarkerAt(at: usize, end: usize): bool {
  return readMarker(at, at + (byteAt(at) == LETTER_L ? 4 : 3), end);
}

function readMarker(start: usize, colon: usize, end: usize): bool {
  const word = load<u32>(colon - 3);
  const isLeef = word == EEF_TEXT && colon - 4 >= start && byteAt(colon - 4) == LETTER_L;
  if (word != CEF_TEXT && !isLeef) return false;
  let version = colon + 1;
  while (version < end && byteAt(version) == SPACE) version++;
  let pipe = skipDigits(version, end);
  if (pipe == version) return false;
  if (byteAt(pipe) == DOT && skipDigits(pipe + 1, end) > pipe + 1) pipe = skipDigits(pipe + 1, end);
  if (pipe >= end || byteAt(pipe) != PIPE) return false;
  marker.syntax = isLeef ? Syntax.Leef : Syntax.Cef;
  marker.start = colon - (isLeef ? 4 : 3);
  marker.colon = colon;
  marker.version = version;
  marker.pipe = pipe;
  return true;
}

// The part of a syslog header that all its forms share: a priority, a time and a host, each of which may be missing.
import { FixedSlot, NameKind, Word } from "../src/constants";
import {
  AT_SIGN,
  byteAt,
  COLON,
  DOT,
  find,
  GREATER,
  isLetter,
  LESS,
  MINUS,
  skipDigits,
  SLASH,
  SPACE,
} from "../../../kernel/bytes";
import { isBlank, isWordByte, skipBlanks } from "./characters";
import { addCell, slotAt } from "./memory";
import { lookUp } from "./names";
import { skipPriority, skipStamp } from "./stamp";

/** A part that is missing is empty. */
@unmanaged
export class Opening {
  priority: usize;
  priorityEnd: usize;
  /** Whether RFC 5424's version follows the priority. */
  hasVersion: bool;
  stamp: usize;
  stampEnd: usize;
  host: usize;
  hostEnd: usize;
  /** What follows the host and its spaces. */
  rest: usize;

  get hasPriority(): bool {
    return this.priorityEnd > this.priority;
  }

  get hasStamp(): bool {
    return this.stampEnd > this.stamp;
  }

  get hasHost(): bool {
    return this.hostEnd > this.host;
  }
}

/** A line's first header, and the one behind it where a relay put its own in front. */
export const outer = changetype<Opening>(memory.data(32));
export const inner = changetype<Opening>(memory.data(32));

const PERCENT: u8 = 0x25;
const MAX_FACILITY_BYTES: usize = 8;
/** "1 " as a little-endian word. */
const VERSION_TEXT: u16 = 0x2031;
/** Set for the bytes that a host's name or address may have. */
const HOST_BYTES = memory.data(256);
for (let byte: u32 = 0; byte < 256; byte++) store<bool>(byte, isHostByte(<u8>byte), HOST_BYTES);
/** EF BB BF as a little-endian word. */
const BYTE_ORDER_MARK: u32 = 0xbfbbef;

export function startsWithOpening(start: usize, end: usize): bool {
  readOpening(inner, start, end);
  return inner.hasPriority || inner.hasStamp;
}

/** Files the parts of the text before a marker. The time is the first, and the host the first sender's. */
export function scanPrefix(row: i32, start: usize, end: usize): void {
  readOpening(outer, start, end);
  if (outer.hasPriority) addCell(slotAt(FixedSlot.Priority), row, outer.priority, outer.priorityEnd);
  if (outer.hasStamp) addCell(slotAt(FixedSlot.Stamp), row, outer.stamp, outer.stampEnd);

  let host = outer.host;
  let hostEnd = outer.hostEnd;
  let rest = outer.rest;
  let stamps = i32(outer.hasStamp);
  for (let word = host; word < end; word = skipBlanks(find(SPACE, word, end), end)) {
    if (!startsWithOpening(word, end) || !inner.hasStamp) continue;
    if (stamps < 2)
      addCell(slotAt(stamps == 0 ? FixedSlot.Stamp : FixedSlot.SecondStamp), row, inner.stamp, inner.stampEnd);
    stamps++;
    // After a program's tag, a time is more likely that program's own than a header's.
    const isHeader = word <= rest || inner.hasPriority;
    if (word == host || (isHeader && inner.hasHost)) {
      host = inner.host;
      hostEnd = inner.hostEnd;
      rest = inner.rest;
    }
    word = inner.stampEnd;
  }
  if (host == hostEnd) {
    host = skipBlanks(skipFacility(host, end), end);
    hostEnd = skipHost(host, end);
  }
  if (host < hostEnd) addCell(slotAt(FixedSlot.Host), row, host, hostEnd);
}

export function readOpening(opening: Opening, start: usize, end: usize): void {
  start = skipCount(skipByteOrderMark(start, end), end);
  let at = skipPriority(start, end);
  opening.priority = opening.priorityEnd = at;
  if (at > start) {
    opening.priority = start + 1;
    opening.priorityEnd = at - 1;
  }
  const hasPriority = at > start;
  if (hasPriority) at = skipBlanks(at, end);

  const hasVersion =
    at + 2 < end && load<u16>(at) == VERSION_TEXT && (isNil(at + 2, end) ? hasPriority : isStamp(at + 2, end));
  opening.hasVersion = hasVersion;
  if (hasVersion) at += 2;
  opening.stamp = at;
  opening.stampEnd = at = skipStamp(at, end, hasPriority);
  if (!opening.hasStamp && isNil(at, end)) at++;
  else if (opening.hasStamp && at < end && byteAt(at) == COLON) at++;

  opening.host = at = skipBlanks(at, end);
  opening.hostEnd = at = skipHost(at, end);
  if (hasVersion && !opening.hasHost && isNil(at, end)) at++;
  opening.rest = skipBlanks(at, end);
}

/** RFC 5424's "-", which stands for a field with no value. */
export function isNil(at: usize, end: usize): bool {
  return at < end && byteAt(at) == MINUS && (at + 1 == end || byteAt(at + 1) == SPACE);
}

export function skipByteOrderMark(at: usize, end: usize): usize {
  return at + 3 <= end && (load<u32>(at) & 0xffffff) == BYTE_ORDER_MARK ? at + 3 : at;
}

function isStamp(at: usize, end: usize): bool {
  return skipStamp(at, end, true) > at;
}

/** RFC 6587's length, where a priority follows it. */
function skipCount(start: usize, end: usize): usize {
  const space = skipDigits(start, min(end, start + 10));
  const isCount = space > start && byteAt(space) == SPACE && skipPriority(space + 1, end) > space + 1;
  return isCount ? space + 1 : start;
}

/** A word that ends in a colon is a program's tag, and one such as INFO or local0.info is a level. */
function skipHost(start: usize, end: usize): usize {
  let at = start;
  while (at < end && load<bool>(byteAt(at), HOST_BYTES)) at++;
  if (at == start || (at < end && !isBlank(byteAt(at)))) return start;
  const last = byteAt(at - 1);
  if (!isWordByte(last) && last < 0x80) return start;
  const isCapital = <u32>last - 0x41 < 26;
  if (isCapital && lookUp(NameKind.Word, start, at) == Word.Level) return start;
  return isLetter(last) && skipFacility(start, at) == at ? start : at;
}

/** What follows `local0.info`, with or without angle brackets, or `start` if there is no such word. */
function skipFacility(start: usize, end: usize): usize {
  const name = start + <usize>(byteAt(start) == LESS);
  const dot = find(DOT, name, min(end, name + MAX_FACILITY_BYTES));
  if (dot >= end || byteAt(dot) != DOT || lookUp(NameKind.Word, name, dot) != Word.Facility) return start;
  let at = dot + 1;
  while (at < end && isLetter(byteAt(at))) at++;
  if (lookUp(NameKind.Word, dot + 1, at) != Word.Level) return start;
  return at + <usize>(at < end && byteAt(at) == GREATER);
}

function isHostByte(byte: u8): bool {
  if (isWordByte(byte) || byte == DOT || byte == MINUS || byte >= 0x80) return true;
  return byte == COLON || byte == PERCENT || byte == SLASH || byte == AT_SIGN;
}

// A second marker on a line is another event, whose line break was lost, or an event that a value quotes.
import {
  BACKSLASH,
  byteAt,
  COLON,
  digitAt,
  DOT,
  EQUALS,
  find,
  isAlphanumeric,
  PIPE,
  QUOTE,
} from "../../../kernel/bytes";
import { findUnescaped, isBlank, isBreak } from "./characters";
import { findMarker, headerFields, marker } from "./marker";
import { startsWithKey } from "./pairs";
import { skipPriority, startsWithPlainStamp } from "./stamp";

/** How far a syslog header before a marker, or the first key after a header, is looked for. */
const REACH: usize = 256;
/** The same for the end of a header's field, and for a quote. */
const LONG_REACH: usize = 1024;

const enum Inner {
  /** Part of a value. */
  Text,
  /** Its pairs are not escaped, but it stands in quotes. */
  Quoted,
  /** It may be an event, whose pairs then pass for the outer one's. */
  Doubtful,
  Event,
}

/** Whether the last search met a marker after the first. */
export let sawSecondMarker = false;
/** Where the marker that `judge` last saw starts its event, with any syslog header. */
let eventStart: usize = 0;

/** Where a second event plainly starts, or `end`. */
export function findGluedEvent(start: usize, end: usize): usize {
  return findInner(start, end, Inner.Event);
}

/** Where an event starts whose pairs would blend with those of the first, or `end`. */
export function findBlendingEvent(start: usize, end: usize, quotedValues: bool): usize {
  return findInner(start, end, quotedValues ? Inner.Doubtful : Inner.Quoted);
}

function findInner(start: usize, end: usize, least: Inner): usize {
  sawSecondMarker = false;
  if (!findMarker(start, end)) return end;
  const header = marker.pipe + 1;
  for (let from = header; findMarker(from, end); from = marker.pipe + 1) {
    sawSecondMarker = true;
    if (judge(header, from, end) >= least) return eventStart;
  }
  return end;
}

/**
 * Judges the marker that was just found. The outer event's fields start at `header`, and the last marker ends at
 * `from`.
 */
function judge(header: usize, from: usize, end: usize): Inner {
  const pairs = skipHeader(end);
  const reach = min(end, pairs + REACH);
  const sign = pairs ? find(EQUALS, pairs, reach) : reach;
  if (sign < reach && byteAt(sign - 1) == BACKSLASH) return Inner.Text;
  const hasPairs = sign < reach && startsWithKey(pairs, reach);

  eventStart = findSyslogHeader(max(from, marker.start - REACH), marker.start);
  const verdict = judgeByPlace(header, from, pairs, hasPairs);
  if (verdict == Inner.Text || !isInQuotes(header, end)) return verdict;
  return hasPairs ? Inner.Quoted : Inner.Text;
}

/** By what stands before `eventStart`, and after the header. `pairs` is where that ends, or 0. */
function judgeByPlace(header: usize, from: usize, pairs: usize, hasPairs: bool): Inner {
  const before = byteAt(eventStart - 1);
  if (isBreak(before)) return Inner.Event;
  if (pairs && from == header && find(EQUALS, header, eventStart) == eventStart && before == PIPE) return Inner.Event;

  // The letter may be that of an escaped line break.
  const isGlued = isAlphanumeric(before) && byteAt(eventStart - 2) != BACKSLASH;
  if (!hasPairs) return isGlued ? Inner.Doubtful : Inner.Text;
  // Text in a sound value has no bare sign, so it cannot forge a pair. But the next of the outer event's may follow it.
  if (isBlank(byteAt(pairs))) return Inner.Doubtful;
  const followsNumber = eventStart == marker.start && isBlank(before) && endsWithNumber(from, eventStart - 1);
  return isGlued || followsNumber ? Inner.Event : Inner.Doubtful;
}

/** What follows the marker's header, or 0 if that is not whole. */
function skipHeader(end: usize): usize {
  let at = marker.pipe + 1;
  for (let fields = headerFields(marker.syntax); fields > 1; fields--) {
    const limit = min(end, at + LONG_REACH);
    at = findUnescaped(PIPE, at, limit) + 1;
    if (at > limit) return 0;
  }
  return at;
}

/** Whether the marker is within a value that has quotes around it. */
function isInQuotes(start: usize, end: usize): bool {
  let open = marker.start - 1;
  const first = max(start, marker.start - LONG_REACH);
  while (open > first && (byteAt(open) != QUOTE || byteAt(open - 1) == BACKSLASH)) open--;
  if (open <= first || byteAt(open - 1) != EQUALS) return false;
  const limit = min(end, marker.pipe + 4 * LONG_REACH);
  const closing = findUnescaped(QUOTE, marker.pipe, limit);
  return closing < limit && (closing + 1 == end || isBlank(byteAt(closing + 1)));
}

/** The first priority, or else time, in the text of one value before a marker at `end`. Without one it gives `end`. */
function findSyslogHeader(start: usize, end: usize): usize {
  if (isAlphanumeric(byteAt(end - 1))) return end;
  // Structured data has signs too, each with a quote behind it.
  let value = end;
  while (value > start && byteAt(value - 1) != PIPE && (byteAt(value - 1) != EQUALS || byteAt(value) == QUOTE)) value--;
  for (let at = value; at < end; at++) if (skipPriority(at, end) > at) return at;
  for (let at = value; at < end; at++) if (startsWithPlainStamp(at, end)) return at;
  return end;
}

/** Whether a value that is a number or an address ends here. Such a value quotes nothing. */
function endsWithNumber(start: usize, end: usize): bool {
  let at = end;
  while (at > start && (digitAt(at - 1) <= 9 || byteAt(at - 1) == DOT || byteAt(at - 1) == COLON)) at--;
  return at < end && digitAt(end - 1) <= 9 && byteAt(at - 1) == EQUALS;
}

// A syslog message: the opening, then RFC 5424's fields or RFC 3164's tag, then free text.
import { Finding, FixedSlot } from "../src/constants";
import {
  byteAt,
  CLOSE_BRACKET,
  COLON,
  digitAt,
  DOT,
  find,
  OPEN_BRACKET,
  PIPE,
  QUOTE,
  skipDigits,
  SPACE,
} from "../../../kernel/bytes";
import { skipBlanks } from "./characters";
import { isMarkerAt } from "./marker";
import { addCell, report, slotAt } from "./memory";
import { parseDigits } from "../../../kernel/parse-numbers";
import { inner, isNil, Opening, outer, readOpening, skipByteOrderMark } from "./prefix";
import { mayHoldClock, skipStamp } from "./stamp";
import { skipStructuredData } from "./structured";

const MAX_PRIORITY = 191;
/** RFC 3164 allows 32, which paths of programs exceed. */
const MAX_TAG_BYTES: usize = 128;
const MAX_WORDS_BEFORE_TIME = 3;
const ASTERISK: u8 = 0x2a;

export function scanSyslog(row: i32, start: usize, end: usize): void {
  readOpening(outer, start, end);
  if (outer.hasPriority) {
    if (parseDigits(outer.priority, outer.priorityEnd) > MAX_PRIORITY)
      report(Finding.BadPriority, row, outer.priority, outer.priorityEnd);
    else file(FixedSlot.Priority, row, outer.priority, outer.priorityEnd);
  } else if (!outer.hasStamp) {
    report(Finding.NoOpening, row, start, end);
    return file(FixedSlot.Message, row, start, end);
  }
  if (!outer.hasStamp && !outer.hasVersion) return scanContent(row, outer.stamp, end);

  if (outer.hasStamp) file(FixedSlot.Stamp, row, outer.stamp, outer.stampEnd);
  const sender = findSender(row, end);
  if (sender.hasHost) file(FixedSlot.Host, row, sender.host, sender.hostEnd);
  if (!sender.hasVersion || !scanFields(row, sender.rest, end)) scanTagged(row, sender.rest, end);
}

/** RFC 3164: without a time, all that follows the priority is content. Cisco's has one, after a count or a name. */
function scanContent(row: i32, start: usize, end: usize): void {
  for (let at = start, words = 0; words <= MAX_WORDS_BEFORE_TIME && at < end; words++) {
    // These say that the clock was never set, or has lost its source.
    const stamp = at + <usize>(byteAt(at) == ASTERISK || byteAt(at) == DOT);
    const stampEnd = skipStamp(stamp, end, false);
    if (stampEnd > stamp && stampEnd < end && byteAt(stampEnd) == COLON) {
      file(FixedSlot.Stamp, row, stamp, stampEnd);
      return file(FixedSlot.Message, row, start, end);
    }
    const space = find(SPACE, at, end);
    if (byteAt(space - 1) != COLON) break;
    at = skipBlanks(space, end);
  }
  scanTagged(row, start, end);
}

/** The header of the first sender, where a relay put its own before that. A message may start with a time too. */
function findSender(row: i32, end: usize): Opening {
  if (!mayHoldClock(outer.host) && !mayHoldClock(outer.rest)) return outer;
  readOpening(inner, outer.host, end);
  if (!inner.hasStamp || !inner.hasHost) {
    if (!outer.hasHost) return outer;
    readOpening(inner, outer.rest, end);
    if (!inner.hasStamp || !inner.hasHost) return outer;
    // Programs start their own lines with ISO times, but hardly ever with RFC 3164's.
    const isTagged = digitAt(inner.stamp) > 9 && skipTag(inner.rest, end) > inner.rest;
    if (!inner.hasPriority && !inner.hasVersion && !isTagged && !isMarkerAt(inner.rest, end)) return outer;
    file(FixedSlot.Relay, row, outer.host, outer.hostEnd);
  }
  if (!outer.hasPriority && inner.hasPriority && parseDigits(inner.priority, inner.priorityEnd) <= MAX_PRIORITY)
    file(FixedSlot.Priority, row, inner.priority, inner.priorityEnd);
  file(outer.hasStamp ? FixedSlot.SecondStamp : FixedSlot.Stamp, row, inner.stamp, inner.stampEnd);
  return inner;
}

/** Files what follows RFC 5424's host. Many senders claim that form and go on with free text, which gives false. */
function scanFields(row: i32, app: usize, end: usize): bool {
  const pid = min(find(SPACE, app, end) + 1, end);
  const messageId = min(find(SPACE, pid, end) + 1, end);
  const fieldsEnd = find(SPACE, messageId, end);
  const data = min(fieldsEnd + 1, end);
  const hasData = data < end && byteAt(data) == OPEN_BRACKET;
  if (messageId == end || find(PIPE, app, fieldsEnd) < fieldsEnd) return false;
  if (!hasData && !isNil(data, end) && !isNil(messageId, end)) return false;

  fileUnlessNil(FixedSlot.App, row, app, pid - 1);
  fileUnlessNil(FixedSlot.Pid, row, pid, messageId - 1);
  fileUnlessNil(FixedSlot.MessageId, row, messageId, fieldsEnd);
  let message = hasData ? skipStructuredData(data, end) : data + <usize>isNil(data, end);
  if (hasData && message == data) report(Finding.BadStructuredData, row, data, end);
  else if (hasData) file(FixedSlot.StructuredData, row, data, message);
  if (message == end) return true;
  if (message > data && byteAt(message) == SPACE) message++;
  file(FixedSlot.Message, row, skipByteOrderMark(message, end), end);
  return true;
}

/** Files `app[pid]: message`, or the message alone. */
function scanTagged(row: i32, start: usize, end: usize): void {
  let message = skipTag(start, end);
  if (message > start) {
    const tagEnd = message - <usize>(byteAt(message - 1) == COLON);
    const bracket = byteAt(tagEnd - 1) == CLOSE_BRACKET ? find(OPEN_BRACKET, start, tagEnd) : tagEnd;
    if (bracket > start) file(FixedSlot.App, row, start, bracket);
    if (bracket + 2 < tagEnd) file(FixedSlot.Pid, row, bracket + 1, tagEnd - 1);
    if (message < end && byteAt(message) == SPACE) message++;
  }
  file(FixedSlot.Message, row, message, end);
}

/**
 * A tag is a word that ends in a colon, or in a process id in brackets. A count, or the start of `CEF: 0|`, is none.
 */
function skipTag(start: usize, end: usize): usize {
  const limit = min(end, start + MAX_TAG_BYTES);
  const wordEnd = find(SPACE, start, limit);
  if (find(QUOTE, start, wordEnd) < wordEnd) return start;
  const bracket = find(OPEN_BRACKET, start, wordEnd);
  const colon = find(COLON, start, wordEnd);
  if (bracket > start && bracket < colon) {
    const after = find(CLOSE_BRACKET, bracket, wordEnd) + 1;
    if (after == colon && colon < wordEnd) return colon + 1;
    if (after == wordEnd && parseDigits(bracket + 1, after - 1) >= 0) return after;
  }
  const endsInColon = colon > skipDigits(start, wordEnd) && colon + 1 == wordEnd && (wordEnd < limit || limit == end);
  return endsInColon && !isMarkerAt(start, end) ? wordEnd : start;
}

function fileUnlessNil(slot: FixedSlot, row: i32, start: usize, end: usize): void {
  if (start < end && !isNil(start, end)) file(slot, row, start, end);
}

function file(slot: FixedSlot, row: i32, start: usize, end: usize): void {
  addCell(slotAt(slot), row, start, end);
}

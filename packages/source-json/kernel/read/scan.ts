// Checks a record's syntax, and puts its values on the tape. Each function returns where its part ends, or ODD.
import {
  byteAt,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
} from "../../../../kernel/bytes";
import { Span } from "../../../../kernel/read/spans";
import { isFalseAt, isNullAt, isTrueAt } from "../../../../kernel/read/words";
import { Kind, MAX_USUAL_DEPTH } from "../../src/constants";
import { unescape } from "./escapes";
import { elementOf, memberOf, Path, root } from "./paths";
import { addEntry, ESCAPED, isTapeFull } from "./tape";
import { closingQuote, hasEscapes, numberEnd, ODD, skipSpace } from "./tokens";

/** Numbers the objects. Should it wrap, a record may be taken for odd, which does no harm. */
let objectCount: u32 = 0;
/** Where the key that `findMember` last read ends, after its colon. */
let keyEnd: usize = 0;

/** False if the record is odd, when part of it may be on the tape. */
export function scanRecord(record: Span): bool {
  const following = byteAt(record.end);
  store<u8>(record.end, 0);
  const start = skipSpace(record.start);
  const end = byteAt(start) == OPEN_BRACE ? scanNested(root, start, 0) : ODD;
  const isSound = end != ODD && skipSpace(end) == record.end;
  store<u8>(record.end, following);
  return isSound;
}

/** Most values of a sparse table are nulls that nobody needs. This is small, so that they cost no call. */
function scanValue(path: Path, at: usize, depth: i32): usize {
  return isNullAt(at) && !(path.taped & Kind.Null) ? at + 4 : scanAnyValue(path, at, depth);
}

function scanAnyValue(path: Path, at: usize, depth: i32): usize {
  if (isNullAt(at)) return note(path, Kind.Null, at, at + 4) ? at + 4 : ODD;
  const byte = byteAt(at);
  if (byte == QUOTE) {
    const close = closingQuote(at + 1);
    return close != ODD && note(path, hasEscapes ? Kind.String | ESCAPED : Kind.String, at + 1, close)
      ? close + 1
      : ODD;
  }
  if (byte == OPEN_BRACE || byte == OPEN_BRACKET) return scanNested(path, at, depth);
  const isBoolean = isTrueAt(at) || isFalseAt(at);
  const end = isBoolean ? at + (isTrueAt(at) ? 4 : 5) : numberEnd(at);
  return end != ODD && note(path, isBoolean ? Kind.Boolean : Kind.Number, at, end) ? end : ODD;
}

/** False if there is no room. */
function note(path: Path, kind: Kind, start: usize, end: usize): bool {
  if (!(path.taped & kind)) return true;
  if (isTapeFull()) return false;
  addEntry(path, kind, start, end);
  return true;
}

function scanNested(path: Path, open: usize, depth: i32): usize {
  const isObject = byteAt(open) == OPEN_BRACE;
  if (depth == MAX_USUAL_DEPTH || !note(path, isObject ? Kind.Object : Kind.Array, open, 0)) return ODD;
  const first = skipSpace(open + 1);
  if (byteAt(first) == (isObject ? CLOSE_BRACE : CLOSE_BRACKET)) return first + 1;
  return isObject ? scanMembers(path, first, depth + 1) : scanElements(path, first, depth + 1);
}

function scanElements(array: Path, at: usize, depth: i32): usize {
  const element = elementOf(array);
  if (!element) return ODD;
  while (true) {
    at = scanValue(element, at, depth);
    if (at == ODD) return ODD;
    at = skipSpace(at);
    if (byteAt(at) != COMMA) return byteAt(at) == CLOSE_BRACKET ? at + 1 : ODD;
    at = skipSpace(at + 1);
  }
}

/** An object that repeats a key is odd. */
function scanMembers(object: Path, at: usize, depth: i32): usize {
  const serial = ++objectCount;
  let previous: Path | null = null;
  let member = object.first;
  while (true) {
    if (byteAt(at) != QUOTE) return ODD;
    if (member && isKeyAt(at + 1, member)) {
      at += member.nameLength + 3;
    } else {
      member = findMember(object, previous, at + 1);
      at = keyEnd;
    }
    if (!member || member.lastObject == serial) return ODD;
    member.lastObject = serial;

    at = scanValue(member, skipSpace(at), depth);
    if (at == ODD) return ODD;
    at = skipSpace(at);
    if (byteAt(at) != COMMA) return byteAt(at) == CLOSE_BRACE ? at + 1 : ODD;
    at = skipSpace(at + 1);
    previous = member;
    member = member.next;
  }
}

/** Whether a member's name, a quote and a colon stand at `at`. It reads no further than the first difference. */
function isKeyAt(at: usize, member: Path): bool {
  const length = member.nameLength + 2;
  let same: usize = 0;
  let run: usize;
  do {
    run = ctz(~i8x16.bitmask(i8x16.eq(v128.load(at + same), v128.load(member.name + same))));
    same += run;
  } while (run == 16 && same < length);
  return same >= length;
}

/** Looks up a key that was not the one expected, and expects it here from now on. */
function findMember(object: Path, previous: Path | null, start: usize): Path | null {
  const close = closingQuote(start);
  if (close == ODD) return null;
  keyEnd = skipSpace(close + 1) + 1;
  if (byteAt(keyEnd - 1) != COLON) return null;
  const member = memberOf(object, start, (hasEscapes ? unescape(start, close) : close) - start);
  if (!member || !member.isLiteral) return member;
  if (previous) previous.next = member;
  else object.first = member;
  return member;
}

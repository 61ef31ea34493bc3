// Many senders do not double their backslashes. Where a value shows that, its `\n`, `\r` and `\\` are plain text.
import { Treat } from "../src/constants";
import {
  APOSTROPHE,
  BACKSLASH,
  byteAt,
  COLON,
  copy,
  CR,
  DOT,
  EQUALS,
  find,
  isAlphanumeric,
  isLetter,
  LF,
  OPEN_BRACE,
  PIPE,
  QUESTION_MARK,
  QUOTE,
  SPACE,
} from "../../../kernel/bytes";
import { isWordByte, skipBlanks } from "./characters";
import { Cell, lineAt } from "./memory";

const DOLLAR: u8 = 0x24;
const OPEN_PARENTHESIS: u8 = 0x28;
const LETTER_N: u8 = 0x6e;
const LETTER_R: u8 = 0x72;
const LETTER_T: u8 = 0x74;

/** What the backslashes of a value are followed by. */
const enum Seen {
  /** `\n` or `\r`. */
  Break = 1,
  /** Two backslashes before a word's first letter, as in a UNC path. */
  LeadingDouble = 2,
  Double = 4,
  /** What no sender escapes. */
  Bare = 8,
  /** `\t`, which some senders do write for a tab. */
  Tab = 16,
  /** A single one after a drive's letter and colon. */
  Drive = 32,
}

/** Of the value that was last unescaped. It is 0 if that kept its backslashes. */
let seen: Seen = 0;
/** Whether that value had a line break, or a backslash that escapes nothing. Without either it is in no doubt. */
let isWorthSurvey = false;
/** The latest line that `hasBareBackslash` looked at, and its answer. */
let surveyedLine: usize = 0;
let lineIsBare = false;

/** Decodes once, from left to right. An unknown escape keeps both its characters. Returns the end of the result. */
export function unescape(start: usize, end: usize, to: usize, treat: Treat): usize {
  seen = 0;
  const decoded = decode(start, end, to, treat, false);
  if (!isWorthSurvey || !(treat & Treat.ValueEscapes)) return decoded;
  seen = survey(start, end);
  if (!isPlainlyUnescaped(start, end, treat)) return decoded;
  seen = 0;
  return decode(start, end, to, treat, true);
}

function decode(start: usize, end: usize, to: usize, treat: Treat, isLiteral: bool): usize {
  isWorthSurvey = false;
  while (true) {
    const at = find(BACKSLASH, start, end);
    copy(start, at - start, to);
    to += at - start;
    if (at == end) return to;
    const decoded = at + 1 < end ? escaped(byteAt(at + 1), treat, isLiteral) : 0;
    if (decoded <= CR) isWorthSurvey = true;
    store<u8>(to++, decoded ? decoded : BACKSLASH);
    start = at + (decoded ? 2 : 1);
  }
}

/** Whether the value that was last unescaped may have lost a backslash that its sender meant as text. */
export function isDoubtful(value: Cell, treat: Treat): bool {
  if (!(seen & (Seen.Break | Seen.Double | Seen.LeadingDouble))) return false;
  if (seen & (Seen.Bare | Seen.Drive)) return true;
  if (!(seen & Seen.Break) || seen & Seen.Double) return false;
  if (treat & Treat.Names || (seen & Seen.Tab && isOneWord(value.start, value.end))) return true;
  if (seen & Seen.LeadingDouble || endsInFileName(value.start, value.end)) return true;
  return isAccount(value.start, value.end) || hasBareBackslash(value.row);
}

export function forgetSurveys(): void {
  surveyedLine = 0;
}

/** A sender that leaves backslashes alone may still escape a sign or a pipe. */
function escaped(byte: u8, treat: Treat, isLiteral: bool): u8 {
  if (byte == PIPE) return PIPE;
  if (treat & Treat.HeaderEscapes) return byte == BACKSLASH ? BACKSLASH : 0;
  if (byte == EQUALS) return EQUALS;
  if (isLiteral) return 0;
  return byte == BACKSLASH ? BACKSLASH : byte == LETTER_N ? LF : byte == LETTER_R ? CR : 0;
}

function survey(start: usize, end: usize): Seen {
  let found: Seen = 0;
  for (let at = find(BACKSLASH, start, end); at < end; at = find(BACKSLASH, at + 2, end)) {
    const byte = at + 1 < end ? byteAt(at + 1) : SPACE;
    if (byte == BACKSLASH) {
      const isLeading = startsWord(start, at) && at + 2 < end && startsName(byteAt(at + 2));
      found |= isLeading ? Seen.LeadingDouble : Seen.Double;
      continue;
    }
    if (byte == LETTER_N || byte == LETTER_R) found |= Seen.Break;
    else if (byte == LETTER_T) found |= Seen.Tab;
    else if (byte == SPACE || startsName(byte)) found |= Seen.Bare;
    if (at >= start + 2 && isDrive(at - 2) && startsWord(start, at - 2)) found |= Seen.Drive;
  }
  return found;
}

/** By what `survey` saw. A value that is sound as escaped text must look very much like a path to count as one. */
function isPlainlyUnescaped(start: usize, end: usize, treat: Treat): bool {
  if (seen & Seen.Double || !(seen & (Seen.Break | Seen.LeadingDouble))) return false;
  start = skipBlanks(start, end);
  if (byteAt(start) == QUOTE) start++;
  const isOnDrive = (seen & Seen.Drive) != 0 && isDrive(start) && byteAt(start + 2) == BACKSLASH;
  const isOnShare = (seen & Seen.LeadingDouble) != 0 && byteAt(start) == BACKSLASH && byteAt(start + 1) == BACKSLASH;
  const isName = (treat & Treat.Names) != 0;
  if (isOnDrive || isOnShare) return (seen & (Seen.Bare | Seen.Tab)) != 0 || isName || endsInFileName(start, end);
  if (seen & Seen.Bare) return (seen & (Seen.Drive | Seen.LeadingDouble)) != 0 || isOneWord(start, end);
  return isName && endsInFileName(start, end);
}

/** Whether the last backslash is followed by one word in small letters, with an extension such as `.exe`. */
function endsInFileName(start: usize, end: usize): bool {
  let dot: usize = 0;
  let at = end - 1;
  for (; at > start && byteAt(at) != BACKSLASH; at--) {
    if (byteAt(at) == SPACE) return false;
    if (byteAt(at) == DOT && dot == 0) dot = at;
  }
  return dot > at + 2 && end - dot >= 3 && end - dot <= 5 && isLetter(byteAt(dot + 1)) && byteAt(at + 2) >= 0x61;
}

/** Of a file, a host or a user. Before other punctuation, a backslash is more likely some sender's own escape. */
function startsName(byte: u8): bool {
  return (
    isWordByte(byte) || byte >= 0x80 || byte == DOT || byte == DOLLAR || byte == QUESTION_MARK || byte == OPEN_BRACE
  );
}

function isDrive(at: usize): bool {
  return isLetter(byteAt(at)) && byteAt(at + 1) == COLON;
}

function startsWord(start: usize, at: usize): bool {
  if (at == start) return true;
  const before = byteAt(at - 1);
  return before == SPACE || before == QUOTE || before == APOSTROPHE || before == EQUALS || before == OPEN_PARENTHESIS;
}

function isOneWord(start: usize, end: usize): bool {
  return find(SPACE, start, end) == end;
}

/** Such as `CORP\nancy`: capitals, and then small letters. */
function isAccount(start: usize, end: usize): bool {
  const backslash = find(BACKSLASH, start, end);
  if (backslash < start + 2 || backslash + 2 >= end || !isLetter(byteAt(start))) return false;
  for (let at = start; at < backslash; at++) if (byteAt(at) >= 0x61) return false;
  const next = byteAt(backslash + 2);
  return isWordByte(next) && (next >= 0x61 || !isAlphanumeric(next));
}

/** Whether another value of the line shows that its sender does not escape. */
function hasBareBackslash(row: i32): bool {
  const line = lineAt(row);
  if (line.start != surveyedLine) lineIsBare = (survey(line.start, line.end) & Seen.Bare) != 0;
  surveyedLine = line.start;
  return lineIsBare;
}

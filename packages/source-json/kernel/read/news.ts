// Inference is src/infer.ts's. Two values of one shape at one path tell it the same, so it need see only the first.
import { byteAt, DOT, find, isAlphanumeric, MINUS } from "../../../../kernel/bytes";
import { INVALID } from "../../../../kernel/parse-numbers";
import { plainInteger, skipMinus } from "../../../../kernel/read/numbers";
import { recordAt } from "../../../../kernel/read/spans";
import { plainTimestamp, startsAsDate } from "../../../../kernel/read/times";
import { Kind } from "../../src/constants";
import { Path } from "./paths";
import { scanRecord } from "./scan";
import { Entry, entryAt, entryCount, ESCAPED, rewindTape, startTape } from "./tape";
import { digitsEnd } from "./tokens";

/** Flags for `Path.seen`, which also takes the kinds that have only one shape. */
const enum Shape {
  /** The kernel cannot tell, so such a value is always news. */
  Unknown = 0,
  EmptyText = 1 << 8,
  Text = 1 << 9,
  Time = 1 << 10,
  SafeInteger = 1 << 11,
  Long = 1 << 12,
  PastLong = 1 << 13,
  Fraction = 1 << 14,
}

const LONG_DIGITS: usize = 19;
const SHORT_DIGITS: usize = 15;

let infersTimes = false;
let countsDigits = false;

/** Starts on the `rows` records that have been put in. */
export function startNews(rows: usize, inferTimestamp: bool, prefersDecimal: bool): void {
  startTape(recordAt(rows - 1).end - recordAt(0).start, 1);
  infersTimes = inferTimestamp;
  countsDigits = prefersDecimal;
}

/** Of every `stride`th record from `row`, the first that is odd or has news. That is `rows` or more if none. */
export function nextNews(row: usize, rows: usize, stride: usize): usize {
  for (; row < rows; row += stride) {
    rewindTape(0);
    if (!scanRecord(recordAt(row))) break;
    let hasNews = false;
    for (let index: usize = 0; index < entryCount; index++) if (isNews(entryAt(index))) hasNews = true;
    if (hasNews) break;
  }
  return row;
}

/** Also notes the value as seen. Once a kind can bring no more news, it is kept off the tape. */
function isNews(entry: Entry): bool {
  const path = entry.path;
  if (entry.kind == Kind.Number) return isNewNumber(path, entry.start, entry.end);
  if (!(entry.kind & Kind.String)) {
    path.taped &= ~entry.kind;
    return isNewShape(path, entry.kind);
  }
  const shape = textShape(entry);
  if (shape == Shape.Text) path.taped &= ~Kind.String;
  return isNewShape(path, shape);
}

function isNewShape(path: Path, shape: u32): bool {
  const isNew = !(path.seen & shape);
  path.seen |= shape;
  return isNew;
}

function textShape(entry: Entry): Shape {
  const start = entry.start;
  const end = entry.end;
  if (start == end) return Shape.EmptyText;
  if (!infersTimes) return Shape.Text;
  if (plainTimestamp(start, end, 0) != INVALID) return Shape.Time;
  // A time may also have blanks or a sign before it, and escapes anywhere.
  if (entry.kind & ESCAPED) return Shape.Unknown;
  const mayBeTime = isAlphanumeric(byteAt(start)) ? startsAsDate(start, end) : find(MINUS, start, end) < end;
  return mayBeTime ? Shape.Unknown : Shape.Text;
}

function isNewNumber(path: Path, start: usize, end: usize): bool {
  const first = skipMinus(start);
  const wholeEnd = digitsEnd(first);
  const fractionEnd = wholeEnd < end && byteAt(wholeEnd) == DOT ? digitsEnd(wholeEnd + 1) : wholeEnd;
  const hasExponent = fractionEnd < end;
  if (hasExponent) return isNewShape(path, countsDigits ? Shape.Unknown : Shape.Fraction);

  const wholeDigits = wholeEnd - first;
  const fractionDigits = end - wholeEnd;
  const isLonger = wholeDigits > path.wholeDigits || fractionDigits > path.fractionDigits;
  path.wholeDigits = max(path.wholeDigits, wholeDigits);
  path.fractionDigits = max(path.fractionDigits, fractionDigits);
  return isNewShape(path, fractionDigits > 0 ? Shape.Fraction : integerShape(start, first, end)) || isLonger;
}

function integerShape(start: usize, first: usize, end: usize): Shape {
  if (end - first <= SHORT_DIGITS) return Shape.SafeInteger;
  if (end - first > LONG_DIGITS) return Shape.PastLong;
  const size = plainInteger(first, end);
  // The least long has a size that no long has.
  if (size == INVALID) return first > start ? Shape.Unknown : Shape.PastLong;
  return size <= <i64>f64.MAX_SAFE_INTEGER ? Shape.SafeInteger : Shape.Long;
}

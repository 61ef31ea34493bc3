import { Finding, FixedSlot, Scan, Syntax } from "../src/constants";
import { sameBytes, trimEnd } from "./bytes";
import { forgetSurveys } from "./escapes";
import { findBlendingEvent } from "./glued";
import { scanHeader, skipSurplusFields } from "./header";
import { readDelimiter, scanAttributes } from "./leef";
import { dropLastOctals, dropOctals, restoreTabs } from "./octals";
import { lineAt, next, report, sentinel, slotAt, syntax } from "./memory";
import { scanPairs } from "./pairs";
import { applyPivots } from "./pivot";
import { scanPrefix } from "./prefix";
import { keepRows, rowCount } from "./records";
import { scanSyslog } from "./syslog";
import { unwrap } from "./wrappers";
import { forgetAnchors } from "./years";

/** How many records of the batch have a marker. */
export let markedCount = 0;

let hasPrefixParts = false;
let suffix: usize = 0;
let suffixLength: usize = 0;

/** Sets a text to remove from the end of each line. */
export function setLineSuffix(start: usize, end: usize): void {
  suffix = start;
  suffixLength = end - start;
}

/** Files the cells and findings of every record. The batch ends early, once `maxMarked` records had a marker. */
export function tokenize(scan: Scan, maxMarked: i32): void {
  markedCount = 0;
  hasPrefixParts = false;
  forgetAnchors();
  forgetSurveys();
  for (let row = 0; row < rowCount; row++) {
    const line = lineAt(row);
    line.end = withoutSuffix(line.start, line.end);
    if (line.start == line.end) report(Finding.Empty, row, line.start, line.end);
    else if (syntax == Syntax.Syslog) scanSyslog(row, line.start, line.end);
    else if (scanEvent(row, scan) && ++markedCount == maxMarked) keepRows(row + 1);
  }
}

/** Files the parts of the batch's prefixes. Few reads need them, so this waits to be asked. */
export function scanPrefixes(): void {
  if (hasPrefixParts) return;
  hasPrefixParts = true;
  for (let cell = sentinel(FixedSlot.Prefix), last = slotAt(FixedSlot.Prefix).last; cell != last;) {
    cell = next(cell);
    scanPrefix(cell.row, cell.start, cell.end);
  }
}

/** A syslog message keeps its trailing blanks, unless the suffix stands among them. */
function withoutSuffix(start: usize, end: usize): usize {
  const trimmed = trimEnd(start, end);
  if (suffixLength > 0 && trimmed - start >= suffixLength && sameBytes(trimmed - suffixLength, suffix, suffixLength))
    return trimEnd(start, trimmed - suffixLength);
  return syntax == Syntax.Syslog && trimmed > start ? end : trimmed;
}

/** Reads a line of CEF or LEEF. Returns whether it has a marker. */
function scanEvent(row: i32, scan: Scan): bool {
  const line = lineAt(row);
  const quotedValues = (scan & Scan.QuotedValues) != 0;
  if (line.hasHash) {
    if (syntax == Syntax.Leef) line.end = restoreTabs(line.start, line.end);
    line.end = dropLastOctals(row, line.start, line.end);
  }
  unwrap(row);
  if (line.hasManyPipes) {
    const second = findBlendingEvent(line.start, line.end, quotedValues);
    if (second < line.end) report(Finding.SecondEvent, row, second, line.end);
  }

  let pairs = scanHeader(row);
  if (!pairs) return false;
  if (syntax == Syntax.Leef) pairs = readDelimiter(pairs, line.end);
  if (line.hasManyPipes) pairs = skipSurplusFields(row, pairs, line.end);
  if (!(scan & Scan.Pairs)) return true;

  if (line.hasHash) line.end = dropOctals(row, pairs, line.end);
  if (syntax == Syntax.Leef) scanAttributes(row, pairs, line.end, quotedValues);
  else scanPairs(row, pairs, line.end, quotedValues);
  applyPivots(row);
  return true;
}

import { Finding, FixedSlot, Scan, Syntax } from "../src/constants";
import { APOSTROPHE, byteAt, CLOSE_BRACKET, sameBytes, SPACE } from "../../../kernel/bytes";
import { trimEnd } from "./characters";
import { forgetSurveys } from "./escapes";
import { findBlendingEvent, findGluedEvent } from "./glued";
import { scanHeader, scanUsualHeader, skipSurplusFields } from "./header";
import { readDelimiter, scanAttributes } from "./leef";
import { dropLastOctals, dropOctals, restoreTabs } from "./octals";
import { Line, lineAt, next, report, sentinel, slotAt, syntax } from "./memory";
import { scanPairs } from "./pairs";
import { applyPivots } from "./pivot";
import { scanPrefix } from "./prefix";
import { clearRecords, keepRows, rowCount } from "./records";
import { forgetStructuredData } from "./structured";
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

/** Forgets all that is known of the last batch. */
export function startBatch(): void {
  clearRecords();
  markedCount = 0;
  hasPrefixParts = false;
  forgetAnchors();
  forgetStructuredData();
  forgetSurveys();
}

/** Files the cells and findings of every record. The batch ends early, once `maxMarked` records had a marker. */
export function tokenize(scan: Scan, maxMarked: i32): void {
  for (let row = 0; row < rowCount; row++) {
    const line = lineAt(row);
    let pairs = isOrdinary(line) ? scanUsualHeader(row) : 0;
    if (!pairs) pairs = scanAnyLine(row, scan);
    else if (line.hasManyPipes) pairs = skipSurplusFields(row, pairs, line.end);
    if (!pairs) continue;
    if (scan & Scan.Pairs) scanExtension(row, pairs, (scan & Scan.QuotedValues) != 0);
    if (++markedCount == maxMarked) keepRows(row + 1);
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

/** Whether a line is CEF that shows no sign of a relay or a wrapper, as nearly all are. */
function isOrdinary(line: Line): bool {
  const last = byteAt(line.end - 1);
  const endsOddly = u32(last <= SPACE) | u32(last == CLOSE_BRACKET) | u32(last == APOSTROPHE);
  const isMarked = u32(line.hasHash) | u32(line.mayHoldEvent) | u32(line.isCut);
  return !(endsOddly | isMarked | suffixLength | u32(syntax != Syntax.Cef));
}

/** Files all that comes before a line's pairs. Returns where those start, or 0 if it has no marker. */
function scanAnyLine(row: i32, scan: Scan): usize {
  const line = lineAt(row);
  if (line.mayHoldEvent && !(scan & Scan.Verbatim)) {
    const second = findGluedEvent(line.start, line.end);
    if (second < line.end) line.isCut = true;
    line.end = second;
  }
  if (line.isCut) report(Finding.SeveralRecords, row, line.start, line.end);
  line.end = withoutSuffix(line.start, line.end);
  if (line.start == line.end) report(Finding.Empty, row, line.start, line.end);
  else if (syntax == Syntax.Syslog) scanSyslog(row, line.start, line.end);
  else return scanEvent(row, scan);
  return 0;
}

function scanEvent(row: i32, scan: Scan): usize {
  const line = lineAt(row);
  const isVerbatim = (scan & Scan.Verbatim) != 0;
  const mayHaveOctals = line.hasHash && !isVerbatim;
  if (mayHaveOctals) {
    if (syntax == Syntax.Leef) line.end = restoreTabs(line.start, line.end);
    line.end = dropLastOctals(row, line.start, line.end);
  }
  unwrap(row, isVerbatim);
  if (line.mayHoldEvent) {
    const second = findBlendingEvent(line.start, line.end, (scan & Scan.QuotedValues) != 0);
    if (second < line.end) report(Finding.SecondEvent, row, second, line.end);
  }

  let pairs = scanHeader(row);
  if (!pairs) return 0;
  if (syntax == Syntax.Leef) pairs = readDelimiter(pairs, line.end);
  if (line.hasManyPipes) pairs = skipSurplusFields(row, pairs, line.end);
  if (mayHaveOctals && scan & Scan.Pairs) line.end = dropOctals(row, pairs, line.end);
  return pairs;
}

function scanExtension(row: i32, start: usize, quotedValues: bool): void {
  if (syntax == Syntax.Leef) scanAttributes(row, start, lineAt(row).end, quotedValues);
  else scanPairs(row, start, lineAt(row).end, quotedValues);
  applyPivots(row);
}

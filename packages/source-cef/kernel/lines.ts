import { byteAt, CR, LF, sameBytes, skipBlanks, trimEnd } from "./bytes";
import { clearBatch, lineAt, rowCapacity } from "./memory";

export let rowCount = 0;

let suffix: usize = 0;
let suffixLength: usize = 0;

/** Sets a text to remove from the end of each line. */
export function setLineSuffix(start: usize, end: usize): void {
  suffix = start;
  suffixLength = end - start;
}

export function startBatch(): void {
  clearBatch();
  rowCount = 0;
}

/** Adds lines that are not blank, until there are `maxRows`. Returns where it stopped. */
export function findLines(at: usize, end: usize, maxRows: i32): usize {
  while (at < end && rowCount < min(maxRows, rowCapacity)) {
    const lineEnd = findBreak(at, end);
    if (skipBlanks(at, lineEnd) < lineEnd) addLine(at, lineEnd);
    at = lineEnd + 1;
  }
  return min(at, end);
}

/** Adds one record, less its suffix and trailing blanks. */
export function addLine(start: usize, end: usize): void {
  if (rowCount == rowCapacity) unreachable();
  end = trimEnd(start, end);
  if (suffixLength > 0 && end - start >= suffixLength && sameBytes(end - suffixLength, suffix, suffixLength)) {
    end = trimEnd(start, end - suffixLength);
  }
  const line = lineAt(rowCount++);
  line.start = start;
  line.end = end;
}

/** Looks for any byte up to CR, which takes one comparison, and then checks what it found. */
function findBreak(at: usize, end: usize): usize {
  while (at < end) {
    const low = controls(at) | (controls(at + 16) << 16);
    const high = controls(at + 32) | (controls(at + 48) << 16);
    if (low | high) {
      at += <usize>ctz((<u64>low) | ((<u64>high) << 32));
      if (byteAt(at) == LF || byteAt(at) == CR) break;
      at++;
    } else at += 64;
  }
  return min(at, end);
}

function controls(at: usize): u32 {
  return i8x16.bitmask(i8x16.le_u(v128.load(at), i8x16.splat(CR)));
}

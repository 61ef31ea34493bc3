// What the fill steps share: the column being filled, and the rules that make a cell null or trim it.
import { Treat } from "../src/constants";
import { setBit } from "../../../kernel/bits";
import { byteAt, EQUALS, PIPE, QUOTE, sameBytes } from "../../../kernel/bytes";
import { isBlank, skipBlanks, trimEnd } from "./characters";
import { Cell, CELL_BYTES, deferredCells, takeOutput } from "./memory";
import { rowCount } from "./records";

/** Where the last fill step left its results. */
@unmanaged
export class Column {
  validity: usize;
  offsets: usize;
  values: usize;
  validCount: i32;
  /** How many values are left to TypeScript: to convert or, if they are strings, to report. */
  deferredCount: i32;
  /** How many times rest on a guess, and the row of the first. */
  guessCount: i32;
  firstGuess: i32;
}

export const column = changetype<Column>(memory.data(32));

/** The cell that `valueOf` last narrowed. Those of the slots stay as they are, for whoever reads them next. */
const NARROWED = changetype<Cell>(memory.data(16));

let nullText: usize = 0;
let nullLength: usize = usize.MAX_VALUE;

/** Set for the bytes with which a cell that needs narrowing may start, and for those with which it may end. */
const ODD_FIRST = memory.data(256);
const ODD_LAST = memory.data(256);

/** A start of 0 means that no text stands for null. */
export function setNullText(start: usize, end: usize): void {
  nullText = start;
  nullLength = start ? end - start : usize.MAX_VALUE;
  for (let byte: u32 = 0; byte < 256; byte++) {
    const blank = isBlank(<u8>byte);
    store<bool>(byte, blank || byte == QUOTE, ODD_FIRST);
    // Before the end of an empty cell stands the sign that opened it.
    store<bool>(byte, blank || byte == EQUALS || byte == PIPE || (start < end && byte == byteAt(end - 1)), ODD_LAST);
  }
}

export function isNullText(start: usize, end: usize): bool {
  return end - start == nullLength && sameBytes(start, nullText, nullLength);
}

export function deferred(index: i32): Cell {
  return changetype<Cell>(deferredCells + index * CELL_BYTES);
}

export function defer(value: Cell): void {
  const copy = deferred(column.deferredCount++);
  copy.row = value.row;
  copy.start = value.start;
  copy.end = value.end;
}

/** Starts a column in which every row is null, with `width` zero bytes for each. */
export function startColumn(width: usize): void {
  const bitmapBytes = (rowCount + 7) >> 3;
  column.validity = takeOutput(bitmapBytes);
  column.values = takeOutput(rowCount * width);
  column.validCount = 0;
  column.deferredCount = 0;
  column.guessCount = 0;
  memory.fill(column.validity, 0, column.values - column.validity + rowCount * width);
}

export function setValid(row: i32): void {
  setBit(column.validity, row);
  column.validCount++;
}

/** Whether `narrow` would surely leave the cell as it is. That holds for nearly all. */
export function isPlain(start: usize, end: usize): bool {
  return (load<u8>(byteAt(start), ODD_FIRST) | load<u8>(byteAt(end - 1), ODD_LAST)) == 0;
}

/** The part of a cell that is its value, or null. It is valid until the next call. */
export function valueOf(cell: Cell, treat: Treat): Cell | null {
  return isPlain(cell.start, cell.end) ? cell : narrow(cell, treat);
}

function narrow(cell: Cell, treat: Treat): Cell | null {
  let start = cell.start;
  let end = cell.end;

  const trimmedStart = skipBlanks(start, end);
  const trimmedEnd = trimEnd(trimmedStart, end);
  if (treat & Treat.NullText && isNullText(trimmedStart, trimmedEnd)) return null;
  if (treat & Treat.Trim) {
    start = trimmedStart;
    end = trimmedEnd;
  }
  if (treat & Treat.StripQuotes && end - start >= 2 && byteAt(start) == QUOTE && byteAt(end - 1) == QUOTE) {
    start++;
    end--;
  }
  NARROWED.row = cell.row;
  NARROWED.start = start;
  NARROWED.end = end;
  return start < end || !(treat & Treat.EmptyIsNull) ? NARROWED : null;
}

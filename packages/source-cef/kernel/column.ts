// What the fill steps share: the column being filled, and the rules that make a cell null or trim it.
import { byteAt, EQUALS, isBlank, PIPE, QUOTE, sameBytes, skipBlanks, trimEnd } from "./bytes";
import { rowCount } from "./lines";
import { Cell, deferredCells, takeOutput } from "./memory";

/** Flags that say how to treat a column's cells. */
export const enum Treat {
  Trim = 1,
  /** A cell that equals the null text is null. */
  NullText = 2,
  EmptyIsNull = 4,
  StripQuotes = 8,
  HeaderEscapes = 16,
  ValueEscapes = 32,
}

/** Where the last fill step left its results. */
@unmanaged
export class Column {
  validity: usize;
  offsets: usize;
  values: usize;
  validCount: i32;
  deferredCount: i32;
}

export const column = changetype<Column>(memory.data(32));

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
  return load<Cell>(deferredCells + index * sizeof<usize>());
}

export function defer(cell: Cell): void {
  store<Cell>(deferredCells + column.deferredCount++ * sizeof<usize>(), cell);
}

/** Starts a column in which every row is null, with `width` zero bytes for each. */
export function startColumn(width: usize): void {
  const bitmapBytes = (rowCount + 7) >> 3;
  column.validity = takeOutput(bitmapBytes);
  column.values = takeOutput(rowCount * width);
  column.validCount = 0;
  column.deferredCount = 0;
  memory.fill(column.validity, 0, column.values - column.validity + rowCount * width);
}

export function setValid(row: i32): void {
  setBit(column.validity, row);
  column.validCount++;
}

export function setBit(bitmap: usize, index: i32): void {
  const word = bitmap + ((index >> 5) << 2);
  store<u32>(word, load<u32>(word) | (1 << index));
}

/** Whether `narrow` would surely leave the cell as it is. That holds for nearly all. */
export function isPlain(start: usize, end: usize): bool {
  return (load<u8>(byteAt(start), ODD_FIRST) | load<u8>(byteAt(end - 1), ODD_LAST)) == 0;
}

/** Narrows a cell to its value. Returns false if it is null. */
export function narrow(cell: Cell, treat: Treat): bool {
  let start = cell.start;
  let end = cell.end;

  const trimmedStart = skipBlanks(start, end);
  const trimmedEnd = trimEnd(trimmedStart, end);
  if (treat & Treat.NullText && isNullText(trimmedStart, trimmedEnd)) return false;
  if (treat & Treat.Trim) {
    start = trimmedStart;
    end = trimmedEnd;
  }
  if (treat & Treat.StripQuotes && end - start >= 2 && byteAt(start) == QUOTE && byteAt(end - 1) == QUOTE) {
    start++;
    end--;
  }
  cell.start = start;
  cell.end = end;
  return start < end || !(treat & Treat.EmptyIsNull);
}

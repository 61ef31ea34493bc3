// Cuts records in plain RFC 4180 into cells. TypeScript cuts the odd ones, and writes their cells itself.
import { byteAt, find, matches64, sameBytes } from "../../../../kernel/bytes";
import { regionAt } from "../../../../kernel/memory";
import { recordAt, Span, SPAN_BYTES, spanAt } from "../../../../kernel/read/spans";
import { Mark } from "../../src/constants";
import { markByte, markLength, markStart } from "./marks";

/** A table of `rowCount` cells for each of `width` columns. */
const cells = regionAt(memory.data(8));
/** Up to `rowCount` words. */
const odd = regionAt(memory.data(8));
const oddText = regionAt(memory.data(8));

export let rowCount: usize = 0;
let width: usize = 0;

export function reserveGrid(rows: usize, columns: usize): void {
  rowCount = rows;
  width = columns;
  cells.reserve(rows * columns * SPAN_BYTES);
  odd.reserve(rows * 4);
}

export function cellsOf(column: usize): usize {
  return cells.start + column * rowCount * SPAN_BYTES;
}

/** Room for the values of the odd rows. */
export function reserveOddText(length: usize): usize {
  return oddText.reserve(length);
}

export function oddRows(): usize {
  return odd.start;
}

/** Returns how many rows are odd. There must be a column, and the separator must be one byte. */
export function cutRecords(): usize {
  let count: usize = 0;
  for (let row: usize = 0; row < rowCount; row++) {
    if (!cutUsualRecord(recordAt(row), spanAt(cells.start, row))) store<u32>(odd.start + 4 * count++, row);
  }
  return count;
}

/** False if the record is not plain, has another number of fields, or has nothing but separators. */
function cutUsualRecord(record: Span, firstCell: Span): bool {
  const end = record.end;
  const separator = <u8>markByte(Mark.Separator);
  const quote = markByte(Mark.Quote);
  const nullLength = markLength(Mark.Null);
  const stride = rowCount;
  const lastCell = spanAt(changetype<usize>(firstCell), (width - 1) * stride);
  let cell = firstCell;
  let at = record.start;
  // A bit for each separator from `at` on, among the 64 bytes at `window`.
  let window = at;
  let separators = matches64(window, separator);

  while (true) {
    if (<i32>byteAt(at) == quote && at < end) {
      at = cutQuoted(at, end, cell);
      if (at > end || (at < end && byteAt(at) != separator)) return false;
      window = at + 1;
      separators = matches64(window, separator);
    } else {
      while (!separators && window + 64 < end) separators = matches64((window += 64), separator);
      const start = at;
      at = min(window + <usize>ctz(separators), end);
      separators &= separators - 1;
      // A mask spares sparse files a branch that is hard to predict.
      let kept = <usize>-i32(at != start);
      if (nullLength && at - start == nullLength && sameBytes(start, markStart(Mark.Null), nullLength)) kept = 0;
      cell.set(start & kept, at & kept);
    }
    if (at == end) return cell == lastCell && end - record.start >= width;
    if (cell == lastCell) return false;
    cell = spanAt(changetype<usize>(cell), stride);
    at++;
  }
}

/** Undoes doubled quotes where they stand. Returns the place after the closing quote, which is past `end` if none. */
function cutQuoted(open: usize, end: usize, cell: Span): usize {
  const quote = byteAt(open);
  let at = find(quote, open + 1, end);
  let to = at;
  for (; at < end; at++) {
    const byte = byteAt(at);
    if (byte == quote) {
      if (at + 1 == end || byteAt(at + 1) != quote) break;
      at++;
    }
    store<u8>(to++, byte);
  }
  cell.set(open + 1, to);
  return at + 1;
}

// The text that a reader works on, and the spans that mark its records and its cells.
import { regionAt } from "../memory";

/** Some bytes of the text. As a cell it is null if both are 0. The cell of a list has its length for an `end`. */
@unmanaged
export class Span {
  start: usize;
  end: usize;

  set(start: usize, end: usize): void {
    this.start = start;
    this.end = end;
  }
}

export const SPAN_BYTES = offsetof<Span>();

const text = regionAt(memory.data(8));
const records = regionAt(memory.data(8));

export function spanAt(table: usize, index: usize): Span {
  return changetype<Span>(table + index * SPAN_BYTES);
}

/** Room for a copy of the records' text, which the kernel may change. */
export function reserveText(length: usize): usize {
  return text.reserve(length);
}

/** Room for a span for each record. */
export function reserveRecords(count: usize): usize {
  return records.reserve(count * SPAN_BYTES);
}

export function recordAt(row: usize): Span {
  return spanAt(records.start, row);
}

/** Must be called after `heap.reset()`. */
export function forgetText(): void {
  text.forget();
  records.forget();
}

// The texts of a dialect.
import { byteAt, sameBytes } from "../../../../kernel/bytes";
import { regionAt } from "../../../../kernel/memory";
import { Mark } from "../../src/constants";

/** Equals no byte. */
export const NO_BYTE = -1;

const REGIONS = memory.data(Mark.Count * 8);
const LENGTHS = memory.data(Mark.Count * 4);

/** Room for a mark's bytes. */
export function reserveMark(mark: Mark, length: usize): usize {
  store<usize>(LENGTHS + mark * 4, length);
  return regionAt(REGIONS + mark * 8).reserve(length);
}

export function markLength(mark: Mark): usize {
  return load<usize>(LENGTHS + mark * 4);
}

export function markStart(mark: Mark): usize {
  return regionAt(REGIONS + mark * 8).start;
}

/** NO_BYTE unless the mark is a single byte. */
export function markByte(mark: Mark): i32 {
  return markLength(mark) == 1 ? <i32>byteAt(markStart(mark)) : NO_BYTE;
}

/** Whether a mark is in use and stands at `at`, all of it before `end`. */
export function isMarkAt(mark: Mark, at: usize, end: usize): bool {
  const length = markLength(mark);
  return length > 0 && at + length <= end && sameBytes(at, markStart(mark), length);
}

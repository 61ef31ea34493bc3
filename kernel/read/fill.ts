// Makes the buffers of Arrow columns from tables of cells. All those of a batch lie side by side, in the output.
import { Form } from "../../packages/core/src/kernel/read/constants";
import { copy } from "../bytes";
import { regionAt } from "../memory";
import { INVALID } from "../parse-numbers";
import { plainInteger, plainReal } from "./numbers";
import { Span, spanAt } from "./spans";
import { plainDate, plainTimestamp } from "./times";
import { isPlainBoolean, isTrueAt } from "./words";

/** Where a column's buffers lie, counted from the start of the output. */
@unmanaged
export class Filled {
  validity: usize;
  offsets: usize;
  values: usize;
  valueBytes: usize;
  /** How many cells have a text that is left to TypeScript. */
  deferred: usize;
}

const filled = changetype<Filled>(memory.data(offsetof<Filled>()));
const output = regionAt(memory.data(8));
let outputBytes: usize = 0;
let localOffset: f64 = NaN;

/** `offset` is the seconds ahead of UTC of times that name no zone. With NaN they are deferred. */
export function startOutput(offset: f64): void {
  outputBytes = 0;
  localOffset = offset;
}

export function outputStart(): usize {
  return output.start;
}

export function outputLength(): usize {
  return outputBytes;
}

/** Must be called after `heap.reset()`. */
export function forgetOutput(): void {
  output.forget();
}

/** Adds a column to the output. The row of a deferred cell is null. The result is valid until the next call. */
export function fillColumn(form: Form, cells: usize, length: usize): Filled {
  filled.validity = takeOutput(bitmapBytes(length));
  filled.valueBytes = 0;
  filled.deferred = 0;
  markPresent(cells, length, output.start + filled.validity);
  if (form == Form.Struct) return filled;

  if (form == Form.String || form == Form.List) {
    filled.offsets = takeOutput((length + 1) * 4);
    const total = sumLengths(form, cells, length, output.start + filled.offsets);
    if (form == Form.List) return filled;
    filled.valueBytes = total;
  } else {
    filled.valueBytes =
      form == Form.Boolean ? (length + 7) >> 3 : length * (form == Form.Int || form == Form.Date ? 4 : 8);
  }
  filled.values = takeOutput(filled.valueBytes);
  if (form == Form.String) copyUsualStrings(cells, length);
  else parseValues(form, cells, length);
  return filled;
}

/** The place of `length` more bytes, which is aligned for any type. The output may move. */
function takeOutput(length: usize): usize {
  const place = outputBytes;
  outputBytes += (length + 7) & ~7;
  // What an earlier read left here must not travel in the padding.
  const start = output.extend(place, outputBytes);
  if (length > 0) store<u64>(start + outputBytes - 8, 0);
  return place;
}

/** Whole words, so that a bitmap can be read and written by them. */
function bitmapBytes(length: usize): usize {
  return ((length + 31) >> 5) << 2;
}

function markPresent(cells: usize, length: usize, bitmap: usize): void {
  for (let first: usize = 0; first < length; first += 32) {
    let bits: u32 = 0;
    for (let row = min(first + 32, length); row > first; row--)
      bits = (bits << 1) | u32(spanAt(cells, row - 1).start != 0);
    store<u32>(bitmap + (first >> 3), bits);
  }
}

function sumLengths(form: Form, cells: usize, length: usize, offsets: usize): usize {
  const startMask: usize = form == Form.String ? -1 : 0;
  let total: usize = 0;
  store<u32>(offsets, 0);
  for (let row: usize = 0; row < length; row++) {
    const cell = spanAt(cells, row);
    total += cell.end - (cell.start & startMask);
    store<u32>(offsets + row * 4, total, 4);
  }
  return total;
}

function copyUsualStrings(cells: usize, length: usize): void {
  const validity = output.start + filled.validity;
  let to = output.start + filled.values;
  for (let first: usize = 0; first < length; first += 32) {
    for (let bits = load<u32>(validity + (first >> 3)); bits; bits &= bits - 1) {
      const cell = spanAt(cells, first + ctz(bits));
      const size = cell.end - cell.start;
      copy(cell.start, size, to);
      to += size;
    }
  }
  store<u64>(to, 0);
}

function parseValues(form: Form, cells: usize, length: usize): void {
  const validity = output.start + filled.validity;
  const values = output.start + filled.values;
  memory.fill(values, 0, filled.valueBytes);
  for (let first: usize = 0; first < length; first += 32) {
    for (let bits = load<u32>(validity + (first >> 3)); bits; bits &= bits - 1) {
      const row = first + ctz(bits);
      if (parseValue(form, spanAt(cells, row), values, row)) continue;
      flipBit(validity, row);
      filled.deferred++;
    }
  }
}

/** False if the text is not plain. */
function parseValue(form: Form, cell: Span, values: usize, row: usize): bool {
  const start = cell.start;
  const end = cell.end;
  if (form == Form.Boolean) {
    if (!isPlainBoolean(start, end)) return false;
    if (isTrueAt(start)) flipBit(values, row);
    return true;
  }
  if (form == Form.Double) {
    const real = plainReal(start, end);
    if (isNaN(real)) return false;
    store<f64>(values + row * 8, real);
    return true;
  }
  let value: i64;
  if (form == Form.Timestamp) value = plainTimestamp(start, end, localOffset);
  else if (form == Form.Date) value = plainDate(start, end);
  else value = plainInteger(start, end);
  if (value == INVALID) return false;
  if (form == Form.Long || form == Form.Timestamp) store<i64>(values + row * 8, value);
  else if (value == <i32>value) store<i32>(values + row * 4, <i32>value);
  else return false;
  return true;
}

function flipBit(bitmap: usize, index: usize): void {
  const at = bitmap + (index >> 3);
  store<u8>(at, load<u8>(at) ^ (1 << ((<u8>index) & 7)));
}

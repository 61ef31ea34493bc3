import { isArray, isDecimal, isStruct, type DataType } from "../schema/types.js";
import { valuesClass, type Batch, type Column, type Values } from "./batch.js";
import { getBit, newBitmap, setBit } from "./bits.js";
import { isSharedNulls, nullColumns } from "./nulls.js";

/** Below this many bytes, a loop copies faster than a call into the runtime. */
const SHORT_COPY = 48;

/** A new column of the given rows, in the given order. The row -1 gives null. */
export function takeColumn(type: DataType, column: Column, rows: Int32Array): Column {
  return take(type, column, rows, nullColumns());
}

function take(type: DataType, column: Column, rows: Int32Array, nulls: ReturnType<typeof nullColumns>): Column {
  const { length } = rows;
  if (isSharedNulls(column)) return nulls(type, length);
  const validity = takeBits(column.validity, rows);
  if (isStruct(type)) {
    return {
      length,
      validity,
      children: type.fields.map((field, index) => take(field.type, column.children![index], rows, nulls)),
    };
  }
  if (type === "boolean") return { length, validity, values: takeBits(column.values as Uint8Array, rows) };
  if (!isArray(type) && type !== "string" && type !== "binary") {
    const width = isDecimal(type) ? 2 : 1;
    return {
      length,
      validity,
      values: takeFixed(column.values!, new (valuesClass(type))(length * width), width, rows),
    };
  }
  const from = column.offsets!;
  const offsets = new Int32Array(length + 1);
  for (let index = 0; index < length; index++) {
    const row = rows[index];
    offsets[index + 1] = offsets[index] + (row < 0 ? 0 : from[row + 1] - from[row]);
  }
  if (!isArray(type))
    return { length, validity, offsets, values: takeBytes(column.values as Uint8Array, from, offsets, rows) };
  const elements = new Int32Array(offsets[length]);
  for (let index = 0; index < length; index++) {
    for (let at = offsets[index], element = from[rows[index]]; at < offsets[index + 1];) elements[at++] = element++;
  }
  return { length, validity, offsets, children: [take(type.element, column.children![0], elements, nulls)] };
}

export function takeRows({ schema, columns }: Batch, rows: Int32Array): Batch {
  const nulls = nullColumns();
  return {
    schema,
    numRows: rows.length,
    columns: columns.map((column, index) => take(schema.fields[index].type, column, rows, nulls)),
  };
}

export function firstRows(batch: Batch, count: number): Batch {
  return count >= batch.numRows ? batch : takeRange(batch, 0, count);
}

/** A copy of the rows from `start` up to `end`. */
export function takeRange(batch: Batch, start: number, end: number): Batch {
  return takeRows(
    batch,
    new Int32Array(end - start).map((_, row) => start + row),
  );
}

/** The batch itself, or else copies of its rows in order, with no more than `maxRows` in each. */
export function* inPieces(batch: Batch, maxRows: number): Generator<Batch> {
  if (batch.numRows <= maxRows) return yield batch;
  const size = Math.ceil(batch.numRows / Math.ceil(batch.numRows / maxRows));
  for (let start = 0; start < batch.numRows; start += size)
    yield takeRange(batch, start, Math.min(batch.numRows, start + size));
}

/** The rows for which `keep` holds. */
export function filterRows(batch: Batch, keep: (row: number) => boolean): Batch {
  const rows = new Int32Array(batch.numRows);
  let count = 0;
  for (let row = 0; row < batch.numRows; row++) if (keep(row)) rows[count++] = row;
  return count === batch.numRows ? batch : takeRows(batch, rows.subarray(0, count));
}

function takeBits(bitmap: Uint8Array | undefined, rows: Int32Array): Uint8Array | undefined {
  if (!bitmap && !rows.includes(-1)) return undefined;
  const bits = newBitmap(rows.length);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    if (row >= 0 && (!bitmap || getBit(bitmap, row))) setBit(bits, index);
  }
  return bits;
}

/** Copies by the word, whatever the type, which keeps the loop monomorphic and makes no bigint. */
function takeFixed(source: Values, target: Values, width: number, rows: Int32Array): Values {
  const words = (source.BYTES_PER_ELEMENT * width) / 4;
  if (words < 1) {
    rows.forEach((row, index) => (target[index] = row < 0 ? 0 : source[row]));
    return target;
  }
  const from = new Int32Array(source.buffer, source.byteOffset, source.byteLength / 4);
  const to = new Int32Array(target.buffer);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    if (row >= 0) for (let word = 0; word < words; word++) to[index * words + word] = from[row * words + word];
  }
  return target;
}

function takeBytes(source: Uint8Array, from: Int32Array, offsets: Int32Array, rows: Int32Array): Uint8Array {
  const bytes = new Uint8Array(offsets[rows.length]);
  for (let index = 0; index < rows.length; index++) {
    let at = offsets[index];
    const end = offsets[index + 1];
    if (at === end) continue;
    let start = from[rows[index]];
    if (end - at > SHORT_COPY) bytes.set(source.subarray(start, start + end - at), at);
    else while (at < end) bytes[at++] = source[start++];
  }
  return bytes;
}

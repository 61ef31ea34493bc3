import { isArray, isDecimal, isStruct, type DataType, type Schema } from "../schema/types.js";
import { valuesClass, type Batch, type Column } from "./batch.js";
import { getBit, newBitmap, setBit } from "./bits.js";
import { isSharedNulls, nullColumns } from "./nulls.js";

/** The rows of a column from `start` up to `end`. */
interface Run {
  readonly column: Column;
  readonly start: number;
  readonly end: number;
}

/** The rows of a batch from `start` up to `end`. */
export interface BatchRun {
  readonly batch: Batch;
  readonly start: number;
  readonly end: number;
}

/** The rows of several batches of one schema, in order. A single batch is not copied. */
export function concatBatches(schema: Schema, batches: readonly Batch[]): Batch {
  if (batches.length === 1) return batches[0];
  return concatRuns(
    schema,
    batches.map((batch) => ({ batch, start: 0, end: batch.numRows })),
  );
}

/** A copy of some rows of several batches of one schema, in the order given. */
export function concatRuns(schema: Schema, batchRuns: readonly BatchRun[]): Batch {
  const nulls = nullColumns();
  const columns = schema.fields.map(({ type }, index) => {
    const runs = batchRuns.map(({ batch, start, end }) => ({ column: batch.columns[index], start, end }));
    return concat(type, runs, nulls);
  });
  return { schema, numRows: lengthOf(batchRuns), columns };
}

function concat(type: DataType, runs: readonly Run[], nulls: ReturnType<typeof nullColumns>): Column {
  const length = lengthOf(runs);
  if (runs.every(({ column }) => isSharedNulls(column))) return nulls(type, length);
  const hasNulls = runs.some(({ column }) => column.validity);
  const validity = hasNulls ? concatBits(runs, (column) => column.validity) : undefined;
  if (isStruct(type)) {
    const children = type.fields.map((field, index) => concat(field.type, childRuns(runs, index), nulls));
    return { length, validity, children };
  }
  if (type === "boolean") return { length, validity, values: concatBits(runs, ({ values }) => values as Uint8Array) };
  if (isArray(type)) {
    const elements = concat(type.element, childRuns(runs.map(contentsOf), 0), nulls);
    return { length, validity, offsets: concatOffsets(runs), children: [elements] };
  }
  if (type === "string" || type === "binary")
    return { length, validity, offsets: concatOffsets(runs), values: concatBytes(runs.map(contentsOf), 1) };
  const Values = valuesClass(type);
  const { buffer, byteLength } = concatBytes(runs, Values.BYTES_PER_ELEMENT * (isDecimal(type) ? 2 : 1));
  return { length, validity, values: new Values(buffer, 0, byteLength / Values.BYTES_PER_ELEMENT) };
}

function lengthOf(runs: readonly (Run | BatchRun)[]): number {
  return runs.reduce((sum, { start, end }) => sum + end - start, 0);
}

function childRuns(runs: readonly Run[], index: number): Run[] {
  return runs.map((run) => ({ ...run, column: run.column.children![index] }));
}

/** The bytes or elements that a run of strings or arrays holds. */
function contentsOf({ column, start, end }: Run): Run {
  return { column, start: column.offsets![start], end: column.offsets![end] };
}

/** An absent bitmap stands for one with every bit set. */
function concatBits(runs: readonly Run[], bitmapOf: (column: Column) => Uint8Array | undefined): Uint8Array {
  const bits = newBitmap(lengthOf(runs));
  let at = 0;
  for (const { column, start, end } of runs) {
    const bitmap = bitmapOf(column);
    for (let row = start; row < end; row++, at++) if (!bitmap || getBit(bitmap, row)) setBit(bits, at);
  }
  return bits;
}

function concatOffsets(runs: readonly Run[]): Int32Array {
  const offsets = new Int32Array(lengthOf(runs) + 1);
  let at = 0;
  for (const { column, start, end } of runs) {
    const from = column.offsets!;
    const shift = offsets[at] - from[start];
    for (let row = start + 1; row <= end; row++) offsets[++at] = from[row] + shift;
  }
  return offsets;
}

function concatBytes(runs: readonly Run[], width: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(lengthOf(runs) * width);
  let at = 0;
  for (const { column, start, end } of runs) {
    const { buffer, byteOffset } = column.values!;
    const size = (end - start) * width;
    bytes.set(new Uint8Array(buffer, byteOffset + start * width, size), at);
    at += size;
  }
  return bytes;
}

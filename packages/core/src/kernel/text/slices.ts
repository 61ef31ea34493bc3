// A kernel takes a batch in slices. A row touches every column, which is slow unless they all fit the processor's cache.
import type { Batch, Column } from "../../columns/batch.js";
import { HeadraceError } from "../../support/errors.js";
import { KIB, MIB } from "../../support/bytes.js";
import { Kind, MAX_ROW_BYTES } from "./constants.js";
import type { Layout, Node } from "./layout.js";

const SLICE_BYTES = 192 * KIB;
/** Each column has a fixed cost in each slice, so a wide schema gets larger ones. */
const LEAST_COLUMN_BYTES = 2 * KIB;

/** The bytes from `start` to `end` of one of a column's buffers. */
export interface Span {
  readonly buffer: ArrayBufferView;
  readonly start: number;
  readonly end: number;
}

/** The rows from `start` to `end` of a column, and where they lie in its buffers. */
export interface ColumnSlice {
  readonly column: Column;
  readonly start: number;
  readonly end: number;
  readonly validity?: Span;
  readonly offsets?: Span;
  readonly values?: Span;
}

/** Some rows of a batch, for each node of its layout. */
export type Slice = readonly ColumnSlice[];

export function rowTooLarge(): HeadraceError {
  return new HeadraceError(
    "LIMIT_EXCEEDED",
    `A row takes more than ${MAX_ROW_BYTES / MIB} MiB as text. Leave out its largest column, or write Parquet or Arrow.`,
  );
}

/** Cuts the rows from `start` to `end` evenly, and cuts again where rows turn out uneven. */
export function* slices(layout: Layout, batch: Batch, start = 0, end = batch.numRows): Generator<Slice> {
  const slice = sliceOf(layout, batch, start, end);
  const bytes = slice.reduce(
    (sum, part) => sum + sizeOf(part.validity) + sizeOf(part.offsets) + sizeOf(part.values),
    0,
  );
  const rows = end - start;
  const wanted = Math.max(SLICE_BYTES, LEAST_COLUMN_BYTES * layout.nodes.length);
  if (bytes > 2 * wanted && rows > 1) {
    const step = Math.ceil((rows * wanted) / bytes);
    for (let from = start; from < end; from += step) yield* slices(layout, batch, from, Math.min(end, from + step));
  } else if (bytes > MAX_ROW_BYTES) throw rowTooLarge();
  else yield slice;
}

function sliceOf({ nodes }: Layout, { columns, numRows }: Batch, firstRow: number, endRow: number): Slice {
  const slice = [columnSlice(nodes[0], { length: numRows, children: columns }, firstRow, endRow)];
  nodes.forEach(({ kind, firstChild, childCount }, id) => {
    const { column, start, end } = slice[id];
    const from = kind === Kind.List ? column.offsets![start] : start;
    const to = kind === Kind.List ? column.offsets![end] : end;
    for (let index = 0; index < childCount; index++)
      slice.push(columnSlice(nodes[firstChild + index], column.children![index], from, to));
  });
  return slice;
}

function columnSlice({ kind }: Node, column: Column, start: number, end: number): ColumnSlice {
  const validity = column.validity && bitSpan(column.validity, start, end);
  const offsets = column.offsets && { buffer: column.offsets, start: 4 * start, end: 4 * (end + 1) };
  return { column, start, end, validity, offsets, values: valueSpan(kind, column, start, end) };
}

function valueSpan(kind: Kind, { values, offsets }: Column, start: number, end: number): Span | undefined {
  if (values === undefined) return undefined;
  if (kind === Kind.Boolean) return bitSpan(values, start, end);
  if (kind === Kind.String || kind === Kind.Binary)
    return { buffer: values, start: offsets![start], end: offsets![end] };
  const width = kind === Kind.Decimal ? 16 : values.BYTES_PER_ELEMENT;
  return { buffer: values, start: width * start, end: width * end };
}

function bitSpan(buffer: ArrayBufferView, start: number, end: number): Span {
  return { buffer, start: start >> 3, end: (end + 7) >> 3 };
}

function sizeOf(span: Span | undefined): number {
  return span ? span.end - span.start : 0;
}

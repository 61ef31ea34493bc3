// What keeps a batch small. Rows alone do not: a row of a wide schema has a cell for every field, filled or not.
import { isArray, isStruct, type DataType, type Schema } from "../schema/types.js";
import { MIB } from "../support/bytes.js";
import type { Batch, Column } from "./batch.js";
import { isRecord } from "./build.js";

export const MAX_CELLS = 2_000_000;
/** A row cannot be cut, so it may have more than a batch should. */
export const MAX_ROW_CELLS = 10 * MAX_CELLS;
const MAX_BYTES = 64 * MIB;
/** However narrow its rows, a batch has no more of them than it would of this many columns. */
const LEAST_COLUMNS = 30;

/** How many rows a batch of this many columns should hold at most. `leafCount` counts nested ones too. */
export function maxBatchRows(columns: number): number {
  return Math.max(16, Math.floor(MAX_CELLS / Math.max(LEAST_COLUMNS, columns)));
}

/** How many rows a batch may have before it is cut. Cutting copies it, so that waits until it is well over the mark. */
export function maxUncutRows(schema: Schema): number {
  return 4 * maxBatchRows(leafCount(schema));
}

/** How many columns of single values a schema has, at any depth. */
export function leafCount({ fields }: Schema): number {
  return fields.reduce((sum, { type }) => sum + leavesOf(type), 0);
}

/** How many of a batch's rows, at their mean size, fit the bytes that one batch should hold. */
export function rowsWithinBytes({ columns, numRows }: Batch): number {
  return Math.max(1, Math.floor((numRows * MAX_BYTES) / Math.max(1, bytesOf(columns))));
}

/** The cells that each row counts for, without those of its lists. */
export function cellsPerRow(schema: Schema): number {
  return Math.max(LEAST_COLUMNS, leafCount(schema));
}

/** Counts the cells that a row takes, given as an array in schema order or as an object by name. */
export function cellCounter(schema: Schema): (row: unknown) => number {
  const leaves = cellsPerRow(schema);
  const inLists = listCellCounter({ kind: "struct", fields: schema.fields });
  return inLists ? (row) => leaves + inLists(row) : () => leaves;
}

export class RowTooWide extends Error {
  constructor(cells: number) {
    super(
      `this record's lists would take ${cells} cells, and a row may have ${MAX_ROW_CELLS}. ` +
        "Give a schema, with type string for objects that are used as maps.",
    );
  }
}

function leavesOf(type: DataType): number {
  if (isArray(type)) return leavesOf(type.element);
  return isStruct(type) ? leafCount(type) : 1;
}

/** Each struct in a list has all of its type's fields. Undefined for a type that has no list of structs. */
function listCellCounter(type: DataType): ((value: unknown) => number) | undefined {
  if (isArray(type)) {
    const leaves = isStruct(type.element) ? leafCount(type.element) : 0;
    const inner = listCellCounter(type.element);
    if (leaves === 0 && !inner) return undefined;
    return (list) => (Array.isArray(list) ? list.reduce((sum, item) => sum + leaves + (inner?.(item) ?? 0), 0) : 0);
  }
  if (!isStruct(type)) return undefined;
  const members = type.fields.flatMap(({ name, type: memberType }, position) => {
    const count = listCellCounter(memberType);
    return count ? [{ name, position, count }] : [];
  });
  if (members.length === 0) return undefined;
  return (struct) =>
    members.reduce(
      (sum, { name, position, count }) =>
        sum + count(Array.isArray(struct) ? struct[position] : isRecord(struct) ? struct[name] : undefined),
      0,
    );
}

export function bytesOf(columns: readonly Column[]): number {
  return columns.reduce(
    (sum, { values, offsets, children = [] }) =>
      sum + (values?.byteLength ?? 0) + (offsets?.byteLength ?? 0) + bytesOf(children),
    0,
  );
}

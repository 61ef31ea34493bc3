import {
  columnAt,
  isArray,
  isValid,
  takeColumn,
  type Batch,
  type Column,
  type DataType,
  type Schema,
} from "@headrace/core";
import type { PathPart } from "./syntax.js";

export interface Typed {
  readonly type: DataType;
  readonly column: Column;
}

/** Follows a path for all rows at once. Only an index copies anything. */
export function navigate(start: Typed, path: readonly PathPart[]): Typed {
  return path.reduce(
    (value, part) => (typeof part === "number" ? elementAt(value, part) : memberOf(value, part)),
    start,
  );
}

function memberOf({ type, column }: Typed, name: string): Typed {
  if (isArray(type)) {
    const member = memberOf({ type: type.element, column: column.children![0] }, name);
    return { type: { kind: "array", element: member.type }, column: { ...column, children: [member.column] } };
  }
  const wrapped: Batch = {
    schema: { fields: [{ name: "", type, nullable: true }] } satisfies Schema,
    numRows: column.length,
    columns: [column],
  };
  return columnAt(wrapped, ["", name]);
}

function elementAt({ type, column }: Typed, index: number): Typed {
  const { element } = type as Extract<DataType, { kind: "array" }>;
  const offsets = column.offsets!;
  const rows = new Int32Array(column.length).map((_, row) =>
    isValid(column, row) && offsets[row] + index < offsets[row + 1] ? offsets[row] + index : -1,
  );
  return { type: element, column: takeColumn(element, column.children![0], rows) };
}

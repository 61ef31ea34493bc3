// How two values sort: text by its UTF-8 bytes and NaN after every number, as in Spark and DuckDB.
import type { Column } from "../columns/batch.js";
import { storedReader } from "../columns/read.js";
import type { DecimalType, ScalarType } from "../schema/types.js";
import type { Stored } from "../values/convert.js";

type Scalar = ScalarType | DecimalType;

/** Below zero where a row's cell comes first, and zero where the two are equal. */
export type Order = (row: number) => number;

export function orderAgainstValue(type: Scalar, column: Column, operand: Stored): Order {
  if (type !== "string" && type !== "binary") {
    const read = storedReader(type, column);
    return (row) => compareValues(read(row), operand);
  }
  const wanted = Buffer.from(operand as string | Uint8Array);
  const bytes = column.values as Uint8Array;
  const offsets = column.offsets!;
  return (row) => {
    const start = offsets[row];
    const length = offsets[row + 1] - start;
    for (let at = 0; at < length && at < wanted.length; at++)
      if (bytes[start + at] !== wanted[at]) return bytes[start + at] - wanted[at];
    return length - wanted.length;
  };
}

export function orderAgainstColumn(type: Scalar, column: Column, other: Column): Order {
  const isBytes = type === "string" || type === "binary";
  const read = storedReader(isBytes ? "binary" : type, column);
  const readOther = storedReader(isBytes ? "binary" : type, other);
  if (isBytes) return (row) => Buffer.compare(read(row) as Uint8Array, readOther(row) as Uint8Array);
  return (row) => compareValues(read(row), readOther(row));
}

function compareValues(value: Stored, other: Stored): number {
  if (value < other) return -1;
  return value > other ? 1 : Number(Number.isNaN(value)) - Number(Number.isNaN(other));
}

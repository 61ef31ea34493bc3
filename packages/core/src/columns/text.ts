import { isArray, isDecimal, isStruct, type DataType, type DecimalType, type ScalarType } from "../schema/types.js";
import { asBuffer } from "../support/bytes.js";
import { formatDecimal } from "../values/decimal.js";
import { formatIsoDate, formatIsoTimestamp } from "../values/iso.js";
import type { Column } from "./batch.js";
import { isValid } from "./bits.js";
import { storedReader } from "./read.js";

/** Reads cells as text that loses nothing: exact digits, ISO 8601 times, lowercase hex, and JSON for nested values. */
export function textReader(type: DataType, column: Column): (row: number) => string | null {
  const read = isArray(type) || isStruct(type) ? jsonReader(type, column) : scalarText(type, column);
  return (row) => (isValid(column, row) ? read(row) : null);
}

/** Reads cells as JSON. NaN and the infinities, which JSON lacks, are strings. */
export function jsonReader(type: DataType, column: Column): (row: number) => string {
  const read = presentJson(type, column);
  return (row) => (isValid(column, row) ? read(row) : "null");
}

function presentJson(type: DataType, column: Column): (row: number) => string {
  if (isStruct(type)) {
    const keys = type.fields.map(({ name }) => `${JSON.stringify(name)}:`);
    const members = type.fields.map((field, index) => jsonReader(field.type, column.children![index]));
    return (row) => `{${members.map((member, index) => keys[index] + member(row)).join(",")}}`;
  }
  if (isArray(type)) {
    const element = jsonReader(type.element, column.children![0]);
    const offsets = column.offsets!;
    return (row) =>
      `[${Array.from({ length: offsets[row + 1] - offsets[row] }, (_, index) => element(offsets[row] + index)).join(",")}]`;
  }
  const text = scalarText(type, column);
  if (type === "string") return (row) => JSON.stringify(text(row));
  if (type === "binary" || type === "date" || type === "timestamp") return (row) => `"${text(row)}"`;
  if (type === "float" || type === "double")
    return (row) => (Number.isFinite(column.values![row]) ? text(row) : `"${text(row)}"`);
  return text;
}

function scalarText(type: ScalarType | DecimalType, column: Column): (row: number) => string {
  const read = storedReader(type, column);
  if (isDecimal(type)) return (row) => formatDecimal(read(row) as bigint, type.scale);
  if (type === "timestamp") return (row) => formatIsoTimestamp(read(row) as bigint);
  if (type === "date") return (row) => formatIsoDate(read(row) as number);
  if (type === "binary") return (row) => asBuffer(read(row) as Uint8Array).toString("hex");
  if (type === "float") return (row) => realText(shortestFloat(read(row) as number));
  if (type === "double") return (row) => realText(read(row) as number);
  return (row) => String(read(row));
}

/** A whole number keeps a point, so that it reads back as a double. */
function realText(value: number): string {
  if (Object.is(value, -0)) return "-0.0";
  return Number.isInteger(value) && Math.abs(value) < 1e21 ? `${value}.0` : String(value);
}

/** The number with the fewest digits that rounds to this 32-bit float. */
export function shortestFloat(float: number): number {
  for (let digits = 1; digits <= 9 && float !== 0; digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return short;
  }
  return float;
}

import { isAscii } from "node:buffer";
import {
  isArray,
  isDecimal,
  isStruct,
  type DataType,
  type DecimalType,
  type ScalarType,
  type Schema,
} from "../schema/types.js";
import { asBuffer } from "../support/bytes.js";
import { HeadraceError } from "../support/errors.js";
import { DAY_MILLIS, microsToMillis } from "../values/calendar.js";
import type { Stored } from "../values/convert.js";
import { formatDecimal } from "../values/decimal.js";
import { formatIsoDate, formatIsoTimestamp } from "../values/iso.js";
import type { Batch, Column } from "./batch.js";
import { getBit } from "./bits.js";

export type Value = null | boolean | number | bigint | string | Date | Uint8Array | Value[] | Row;

export interface Row {
  [column: string]: Value;
}

export interface RowOptions {
  /** With `number`, longs are numbers, and one that a number cannot hold exactly is an error. */
  readonly longs?: "bigint" | "number";
  /**
   * Gives rows that `JSON.stringify` takes, and that lose nothing by it. Longs are their digits, unless `longs` asks
   * for numbers. Times are ISO 8601 text, bytes are hex, and NaN and the infinities are their names.
   */
  readonly json?: boolean;
}

/** Reads a batch's rows as plain objects. */
export function rowReader({ schema, columns }: Batch, options: RowOptions = {}): (row: number) => Row {
  return objectReader(schema, columns, options);
}

/** Reads a column's cells as row values. */
export function valueReader(type: DataType, column: Column, options: RowOptions = {}): (row: number) => Value {
  const read = presentValueReader(type, column, options);
  const { validity } = column;
  return validity ? (row) => (getBit(validity, row) ? read(row) : null) : read;
}

/** Reads cells that are not null, as they are stored. */
export function storedReader(type: ScalarType | DecimalType, { values, offsets }: Column): (row: number) => Stored {
  if (type === "boolean") return (row) => getBit(values as Uint8Array, row);
  if (type === "binary") return (row) => (values as Uint8Array).subarray(offsets![row], offsets![row + 1]);
  if (type === "string") return stringReader(asBuffer(values as Uint8Array), offsets!);
  if (!isDecimal(type)) return (row) => values![row];
  const halves = values as BigUint64Array;
  return (row) => BigInt.asIntN(128, halves[2 * row] | (halves[2 * row + 1] << 64n));
}

function stringReader(bytes: Buffer, offsets: Int32Array): (row: number) => string {
  if (!isAscii(bytes)) return (row) => bytes.toString("utf8", offsets[row], offsets[row + 1]);
  const text = bytes.toString("latin1");
  return (row) => text.slice(offsets[row], offsets[row + 1]);
}

function presentValueReader(type: DataType, column: Column, options: RowOptions): (row: number) => Value {
  if (isStruct(type)) return objectReader(type, column.children!, options);
  if (isArray(type)) {
    const element = valueReader(type.element, column.children![0], options);
    const offsets = column.offsets!;
    return (row) => {
      const items: Value[] = [];
      for (let index = offsets[row]; index < offsets[row + 1]; index++) items.push(element(index));
      return items;
    };
  }
  const read = storedReader(type, column);
  if (isDecimal(type)) return (row) => formatDecimal(read(row) as bigint, type.scale);
  if (type === "long" && options.longs === "number") return (row) => exactNumber(read(row) as bigint);
  if (options.json) return jsonValueReader(type, read);
  if (type === "timestamp") return (row) => new Date(microsToMillis(read(row) as bigint));
  if (type === "date") return (row) => new Date((read(row) as number) * DAY_MILLIS);
  if (type === "binary") return (row) => new Uint8Array(read(row) as Uint8Array);
  return read;
}

function jsonValueReader(type: ScalarType, read: (row: number) => Stored): (row: number) => Value {
  if (type === "timestamp") return (row) => formatIsoTimestamp(read(row) as bigint);
  if (type === "date") return (row) => formatIsoDate(read(row) as number);
  if (type === "binary") return (row) => asBuffer(read(row) as Uint8Array).toString("hex");
  if (type === "long") return (row) => String(read(row));
  if (type === "float" || type === "double")
    return (row) => (Number.isFinite(read(row)) ? read(row) : String(read(row)));
  return read;
}

function objectReader({ fields }: Schema, columns: readonly Column[], options: RowOptions): (row: number) => Row {
  const readers = fields.map(({ type }, index) => valueReader(type, columns[index], options));
  // Copies of a template share one shape, and already own any field named `__proto__`.
  const template: Row = Object.fromEntries(fields.map(({ name }) => [name, null]));
  return (row) => {
    const object = { ...template };
    for (let index = 0; index < readers.length; index++) {
      const value = readers[index](row);
      if (value !== null) object[fields[index].name] = value;
    }
    return object;
  };
}

function exactNumber(long: bigint): number {
  const number = Number(long);
  if (Number.isSafeInteger(number)) return number;
  throw new HeadraceError(
    "INVALID_ARGUMENT",
    `The long ${long} is too large for a number. Leave out { longs: "number" } to get bigints.`,
  );
}

import { isDecimal, type DecimalType, type ScalarType, type Schema } from "../schema/types.js";

export type Values =
  Uint8Array | Int8Array | Int16Array | Int32Array | BigInt64Array | Float32Array | Float64Array | BigUint64Array;

/** One column's buffers, laid out as the Arrow format prescribes. Its type is in the batch's schema. */
export interface Column {
  readonly length: number;
  /** A bit for each row, set where there is a value. Absent when no row is null. */
  readonly validity?: Uint8Array;
  /** Fixed-width values, bits for booleans, or the bytes of strings and binaries. */
  readonly values?: Values;
  /** For strings, binaries and arrays: where each row starts, then where the last one ends. */
  readonly offsets?: Int32Array;
  /** A struct's fields, or an array's elements. */
  readonly children?: readonly Column[];
}

/** Some rows, as columns. Whoever yields a batch gives up its buffers, which may move to another thread. */
export interface Batch {
  readonly schema: Schema;
  readonly numRows: number;
  readonly columns: readonly Column[];
}

export interface ValuesConstructor {
  new (length: number): Values;
  new (buffer: ArrayBuffer, offset: number, length: number): Values;
  readonly BYTES_PER_ELEMENT: number;
}

const VALUES: Readonly<Record<ScalarType, ValuesConstructor>> = {
  boolean: Uint8Array,
  byte: Int8Array,
  short: Int16Array,
  int: Int32Array,
  long: BigInt64Array,
  float: Float32Array,
  double: Float64Array,
  string: Uint8Array,
  binary: Uint8Array,
  date: Int32Array,
  timestamp: BigInt64Array,
};

/** The class of a column's `values`. A decimal takes two of its elements, the low half first. */
export function valuesClass(type: ScalarType | DecimalType): ValuesConstructor {
  return isDecimal(type) ? BigUint64Array : VALUES[type];
}

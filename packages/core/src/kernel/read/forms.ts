// The types that a kernel fills by itself, and their columns within its output.
import { valuesClass, type Column } from "../../columns/batch.js";
import { setBit } from "../../columns/bits.js";
import { isArray, isStruct, type DataType, type ScalarType } from "../../schema/types.js";
import type { Stored } from "../../values/convert.js";
import { Form } from "./constants.js";

/** What the kernel's class of this name says of a column. */
export interface Filled {
  readonly validity: number;
  readonly offsets: number;
  readonly values: number;
  readonly valueBytes: number;
  readonly deferred: number;
}

const FORMS: Readonly<Partial<Record<ScalarType, Form>>> = {
  boolean: Form.Boolean,
  int: Form.Int,
  long: Form.Long,
  double: Form.Double,
  date: Form.Date,
  timestamp: Form.Timestamp,
  string: Form.String,
};

export function formOf(type: DataType): Form | undefined {
  if (typeof type === "string") return FORMS[type];
  if (isArray(type)) return Form.List;
  return isStruct(type) ? Form.Struct : undefined;
}

export function columnIn(output: ArrayBuffer, type: DataType, length: number, filled: Filled): Column {
  const validity = new Uint8Array(output, filled.validity, (length + 7) >> 3);
  const offsets = (): Int32Array => new Int32Array(output, filled.offsets, length + 1);
  if (typeof type !== "string") return isArray(type) ? { length, validity, offsets: offsets() } : { length, validity };
  const Values = valuesClass(type);
  const count = filled.valueBytes / Values.BYTES_PER_ELEMENT;
  const values = new Values(output, filled.values, count);
  return type === "string" ? { length, validity, offsets: offsets(), values } : { length, validity, values };
}

/** Gives a value to a null row of a column of fixed width. */
export function setStored({ validity, values }: Column, row: number, stored: Stored | undefined): void {
  if (stored === undefined) return;
  setBit(validity!, row);
  if (stored === true) setBit(values as Uint8Array, row);
  else if (stored !== false) values![row] = stored as number | bigint;
}

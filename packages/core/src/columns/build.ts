import { typeName } from "../schema/describe.js";
import {
  isArray,
  isDecimal,
  isStruct,
  type ArrayType,
  type DataType,
  type DecimalType,
  type ScalarType,
  type Schema,
} from "../schema/types.js";
import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import type { Zone } from "../values/calendar.js";
import { valueConverter, type Stored } from "../values/convert.js";
import { isExact, mayRound } from "../values/exact.js";
import { jsonText } from "../values/json-text.js";
import { UTC } from "../values/zones.js";
import { valuesClass, type Batch, type Column } from "./batch.js";
import { newBitmap, setBit } from "./bits.js";
import { nullColumns } from "./nulls.js";

/** A value that has no place in the columns: it does not fit its `type` or, with no `type`, is not in the schema. */
export interface Misfit {
  readonly row: number;
  /** The column's name, with those of nested fields after dots. */
  readonly name: string;
  readonly value: unknown;
  readonly type?: DataType;
}

export interface BuildOptions {
  /** For times that name no zone. UTC by default. */
  readonly zone?: Zone;
  /** Hears of each misfit, whose cell becomes null. Without it a misfit is an error. */
  readonly onMisfit?: (misfit: Misfit) => void;
  /** Hears of each value whose cell has fewer digits than it was given with. */
  readonly onRounded?: (misfit: Misfit) => void;
}

/** Where values are within the rows that the caller gave. */
interface Origin {
  readonly name: string;
  readonly rowOf: (index: number) => number;
  readonly options: BuildOptions;
  readonly nulls: ReturnType<typeof nullColumns>;
}

/** Builds a batch from rows, each an array in schema order or an object by name. */
export function batchFromRows(schema: Schema, rows: readonly unknown[], options: BuildOptions = {}): Batch {
  const { children } = buildStruct(schema, rows, { name: "", rowOf: (row) => row, options, nulls: nullColumns() });
  return { schema, numRows: rows.length, columns: children! };
}

/** Builds a column from row values or their text. Null and undefined are null. */
export function columnFromValues(
  name: string,
  type: DataType,
  values: readonly unknown[],
  options: BuildOptions = {},
): Column {
  return build(type, values, { name, rowOf: (row) => row, options, nulls: nullColumns() });
}

export function describeMisfit({ name, value, type }: Misfit): string {
  if (type === undefined) return `the field ${quoted(name)} is not in the schema`;
  return `${quoted(typeof value === "string" ? value : jsonText(value))} in ${quoted(name)} is not a valid ${typeName(type)}`;
}

export function describeRounded({ name, value, type }: Misfit): string {
  return `${quoted(typeof value === "string" ? value : jsonText(value))} in ${quoted(name)} is more exact than a ${typeName(type!)} can be`;
}

function build(type: DataType, values: readonly unknown[], origin: Origin): Column {
  if (isArray(type)) return buildArray(type, values, origin);
  if (isStruct(type)) return buildStruct(type, values, origin);
  const convert = valueConverter(type, origin.options.zone ?? UTC);
  const stored = new Array<Stored | undefined>(values.length);
  const onRounded = mayRound(type) ? origin.options.onRounded : undefined;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (value === null || value === undefined) continue;
    const cell = convert(value);
    stored[index] = cell;
    if (cell === undefined) reject(origin, index, value, type);
    else if (onRounded && !isExact(type, value, cell))
      onRounded({ row: origin.rowOf(index), name: origin.name, value, type });
  }
  return packScalars(type, stored);
}

function buildArray(type: ArrayType, values: readonly unknown[], origin: Origin): Column {
  const validity = newBitmap(values.length);
  const offsets = new Int32Array(values.length + 1);
  const elements: unknown[] = [];
  const parents: number[] = [];
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (Array.isArray(value)) {
      setBit(validity, index);
      for (const element of value) {
        elements.push(element);
        parents.push(index);
      }
    } else if (value !== null && value !== undefined) reject(origin, index, value, type);
    offsets[index + 1] = elements.length;
  }
  const child = build(type.element, elements, { ...origin, rowOf: (index) => origin.rowOf(parents[index]) });
  return { length: values.length, validity, offsets, children: [child] };
}

function buildStruct({ fields }: Schema, values: readonly unknown[], origin: Origin): Column {
  const validity = newBitmap(values.length);
  const positions = new Map(fields.map(({ name }, position) => [name, position]));
  // Of a sparse struct's many members, most have no value in a batch, and cost nothing.
  const members = new Array<unknown[] | undefined>(fields.length);
  const member = (position: number): unknown[] => (members[position] ??= new Array<unknown>(values.length));
  const inner = (name: string): Origin => ({ ...origin, name: origin.name ? `${origin.name}.${name}` : name });
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (value === null || value === undefined) continue;
    if (Array.isArray(value) && value.length === fields.length) {
      for (let position = 0; position < fields.length; position++) member(position)[index] = value[position];
    } else if (isRecord(value)) {
      for (const name of Object.keys(value)) {
        const position = positions.get(name);
        if (position !== undefined) member(position)[index] = value[name];
        else if (value[name] !== null && value[name] !== undefined) reject(inner(name), index, value[name]);
      }
    } else {
      reject(origin, index, value, { kind: "struct", fields });
      continue;
    }
    setBit(validity, index);
  }
  return {
    length: values.length,
    validity,
    children: fields.map(({ name, type }, position) => {
      const given = members[position];
      return given ? build(type, given, inner(name)) : origin.nulls(type, values.length);
    }),
  };
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

function reject({ name, rowOf, options }: Origin, index: number, value: unknown, type?: DataType): void {
  const misfit = { row: rowOf(index), name, value, type };
  if (!options.onMisfit)
    throw new HeadraceError("INVALID_ARGUMENT", `Row ${misfit.row + 1}: ${describeMisfit(misfit)}.`);
  options.onMisfit(misfit);
}

export function packScalars(type: ScalarType | DecimalType, stored: readonly (Stored | undefined)[]): Column {
  const { length } = stored;
  const validity = newBitmap(length);
  for (let row = 0; row < length; row++) if (stored[row] !== undefined) setBit(validity, row);
  if (type === "string") return { length, validity, ...packStrings(stored as (string | undefined)[]) };
  if (type === "binary") return { length, validity, ...packBinaries(stored as (Uint8Array | undefined)[]) };
  const values =
    type === "boolean" ? newBitmap(length) : new (valuesClass(type))(isDecimal(type) ? 2 * length : length);
  for (let row = 0; row < length; row++) {
    const value = stored[row];
    if (value === undefined || value === false) continue;
    if (value === true) setBit(values as Uint8Array, row);
    else if (isDecimal(type)) (values as BigUint64Array).set([value as bigint, (value as bigint) >> 64n], 2 * row);
    else values[row] = value as number | bigint;
  }
  return { length, validity, values };
}

function packStrings(strings: readonly (string | undefined)[]): Pick<Column, "offsets" | "values"> {
  const offsets = new Int32Array(strings.length + 1);
  const joined = strings.join("");
  // One call encodes a column of ASCII, where characters and bytes count the same.
  if (Buffer.byteLength(joined) === joined.length) {
    for (let row = 0; row < strings.length; row++) offsets[row + 1] = offsets[row] + (strings[row]?.length ?? 0);
    return { offsets, values: new TextEncoder().encode(joined) };
  }
  const scratch = Buffer.allocUnsafe(3 * joined.length);
  for (let row = 0; row < strings.length; row++) {
    const text = strings[row];
    offsets[row + 1] = offsets[row] + (text ? scratch.write(text, offsets[row]) : 0);
  }
  return { offsets, values: new Uint8Array(scratch.subarray(0, offsets[strings.length])) };
}

function packBinaries(binaries: readonly (Uint8Array | undefined)[]): Pick<Column, "offsets" | "values"> {
  const offsets = new Int32Array(binaries.length + 1);
  for (let row = 0; row < binaries.length; row++) offsets[row + 1] = offsets[row] + (binaries[row]?.length ?? 0);
  const values = new Uint8Array(offsets[binaries.length]);
  binaries.forEach((bytes, row) => bytes && values.set(bytes, offsets[row]));
  return { offsets, values };
}

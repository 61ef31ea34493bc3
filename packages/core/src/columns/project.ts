import { typeName } from "../schema/describe.js";
import type { FieldPath } from "../schema/paths.js";
import { isArray, isDecimal, isStruct, type DataType, type Schema } from "../schema/types.js";
import { quoted } from "../support/printable.js";
import { isArrayOf, isBytes } from "../support/realm.js";
import { valuesClass, type Batch, type Column } from "./batch.js";

export interface TypedColumn {
  readonly type: DataType;
  readonly column: Column;
}

/** The column at a path through structs. It is null wherever a struct above it is. */
export function columnAt({ schema, columns, numRows }: Batch, path: FieldPath): TypedColumn {
  let type: DataType = { kind: "struct", fields: schema.fields };
  let column: Column = { length: numRows, children: columns };
  for (const name of path) {
    const { fields }: Schema = type as Schema;
    const index = fields.findIndex((field) => field.name === name);
    const above = column.validity;
    type = fields[index].type;
    column = column.children![index];
    if (above) column = { ...column, validity: column.validity?.map((byte, at) => byte & above[at]) ?? above };
  }
  return { type, column };
}

/**
 * Picks the wanted fields, nested ones too, from a batch that holds at least those.
 * Throws a TypeError where the batch lacks one, or where its buffers cannot be what its schema says.
 */
export function project(batch: Batch, wanted: Schema): Batch {
  const { numRows } = batch;
  if (!Number.isInteger(numRows) || !Array.isArray(batch.columns) || !batch.schema)
    throw new TypeError("it is not a batch");
  return { schema: wanted, numRows, columns: pickFields(batch.schema, batch.columns, wanted, numRows) };
}

function pickFields(actual: Schema, columns: readonly Column[], wanted: Schema, length: number): Column[] {
  return wanted.fields.map(({ name, type }, position) => {
    const index =
      actual.fields[position]?.name === name ? position : actual.fields.findIndex((field) => field.name === name);
    if (!columns[index]) throw new TypeError(`the column ${quoted(name)} is missing`);
    return pick(name, actual.fields[index].type, columns[index], type, length);
  });
}

function pick(name: string, actual: DataType, column: Column, wanted: DataType, length: number): Column {
  if (column.length !== length)
    throw new TypeError(`the column ${quoted(name)} has ${column.length} rows, not ${length}`);
  const { validity, offsets, children, values } = column;
  let sound =
    (!validity || (isBytes(validity) && validity.length * 8 >= length)) && (!offsets || isArrayOf(Int32Array, offsets));
  if (isStruct(wanted) && isStruct(actual)) {
    if (sound && children) return { length, validity, children: pickFields(actual, children, wanted, length) };
  } else if (isArray(wanted) && isArray(actual)) {
    if (sound && offsets && children?.[0] && offsets[length] <= children[0].length) {
      return {
        length,
        validity,
        offsets,
        children: [pick(name, actual.element, children[0], wanted.element, children[0].length)],
      };
    }
  } else if (isStruct(wanted) || isArray(wanted) || typeName(actual) !== typeName(wanted)) {
    throw new TypeError(`the column ${quoted(name)} is ${typeName(actual)}, not ${typeName(wanted)}`);
  } else {
    const varies = wanted === "string" || wanted === "binary";
    const needed = varies
      ? offsets?.[length]
      : wanted === "boolean"
        ? length / 8
        : isDecimal(wanted)
          ? 2 * length
          : length;
    sound &&= isArrayOf(valuesClass(wanted), values) && needed !== undefined && values!.length >= needed;
    if (sound) return column;
  }
  throw new TypeError(
    `the buffers of the column ${quoted(name)} do not hold ${length} values of type ${typeName(wanted)}`,
  );
}

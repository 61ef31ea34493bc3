import { isArray, isDecimal, isStruct, type DataType } from "../schema/types.js";
import { valuesClass, type Column } from "./batch.js";

const shared = new WeakSet<Uint8Array>();

/** Whether a column came from `nullColumns`, and so has no value. */
export function isSharedNulls({ validity }: Column): boolean {
  return validity !== undefined && shared.has(validity);
}

/**
 * Returns a function that makes columns of nulls for one batch. They share their zeros, so that the many fields of a
 * large schema that a file never uses cost next to nothing.
 */
export function nullColumns(): (type: DataType, length: number) => Column {
  const made = new Map<number, Map<DataType, Column>>();
  let zeros = new ArrayBuffer(0);

  function create(type: DataType, length: number): Column {
    if (zeros.byteLength < 16 * (length + 1)) zeros = new ArrayBuffer(16 * (length + 1));
    const memory = zeros;
    const validity = new Uint8Array(memory, 0, (length + 7) >> 3);
    shared.add(validity);
    if (isStruct(type)) return { length, validity, children: type.fields.map((field) => nulls(field.type, length)) };
    if (isArray(type))
      return { length, validity, offsets: new Int32Array(memory, 0, length + 1), children: [nulls(type.element, 0)] };
    if (type === "string" || type === "binary")
      return { length, validity, offsets: new Int32Array(memory, 0, length + 1), values: new Uint8Array(memory, 0, 0) };
    return {
      length,
      validity,
      values: type === "boolean" ? validity : new (valuesClass(type))(memory, 0, isDecimal(type) ? 2 * length : length),
    };
  }

  function nulls(type: DataType, length: number): Column {
    const ofLength = made.get(length) ?? made.set(length, new Map()).get(length)!;
    return ofLength.get(type) ?? ofLength.set(type, create(type, length)).get(type)!;
  }
  return nulls;
}

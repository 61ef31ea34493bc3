import { isUtf8 } from "node:buffer";
import {
  columnFromValues,
  field,
  HeadraceError,
  isArray,
  isStruct,
  quoted,
  UniqueNames,
  type Column,
  type DataType,
  type Field,
} from "@headrace/core";
import * as arrow from "@uwdata/flechette";
import { checkBuffers } from "./buffers.js";

type ArrowBatch = arrow.Batch<unknown>;
export type OnFlaw = (kind: "changed-value" | "bad-encoding") => void;

const { Type } = arrow;
const MICROS_PER = [1_000_000n, 1000n, 1n];

/** Arrow lets a field have no name, or the same name as another. Those get a name of their own. */
export function namesOf(fields: readonly arrow.Field[]): string[] {
  const given = fields.map(({ name }, index) => (name as string | null) ?? `_c${index}`);
  const [unique, seen] = [new UniqueNames(given), new Set<string>()];
  return given.map((name) => (seen.size < seen.add(name).size ? name : unique.claim(name)));
}

export function fromArrowFields(fields: readonly arrow.Field[]): Field[] {
  return namesOf(fields).map((name, index) => field(name, fromArrowType(fields[index].type, name)));
}

/** Types that Spark lacks become the nearest that hold them: maps are arrays of entries, and durations longs. */
export function fromArrowType(type: arrow.DataType, name: string): DataType {
  switch (type.typeId) {
    case Type.Dictionary:
      return fromArrowType(type.dictionary, name);
    case Type.Bool:
      return "boolean";
    case Type.Int:
      return (
        (["byte", "short", "int", "long"] as const)[Math.log2(type.bitWidth) - (type.signed ? 3 : 2)] ?? {
          kind: "decimal",
          precision: 20,
          scale: 0,
        }
      );
    case Type.Float:
      return type.precision === arrow.Precision.DOUBLE ? "double" : "float";
    case Type.Null:
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return "string";
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary:
      return "binary";
    case Type.Date:
      return "date";
    case Type.Timestamp:
      return "timestamp";
    case Type.Time:
    case Type.Duration:
      return "long";
    case Type.Struct:
      return { kind: "struct", fields: fromArrowFields(type.children) };
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList:
    case Type.Map:
      return { kind: "array", element: fromArrowType(type.children[0].type, name) };
    case Type.Decimal:
      if (type.precision >= Math.max(1, type.scale) && type.precision <= 38 && type.scale >= 0)
        return { kind: "decimal", precision: type.precision, scale: type.scale };
  }
  throw new HeadraceError(
    "INVALID_SCHEMA",
    `The Arrow column ${quoted(name)} has the type ${describeType(type)}, which is not supported. Give a schema without it.`,
  );
}

function describeType(type: arrow.DataType): string {
  if (type.typeId === Type.Decimal) return `Decimal(${type.precision},${type.scale})`;
  return Object.entries(Type).find(([, id]) => id === type.typeId)?.[0] ?? String(type.typeId);
}

/** Takes a batch's buffers as they are where the layout is ours, and goes value by value where it is not. */
export function fromArrowBatch(batch: ArrowBatch, type: DataType, onFlaw: OnFlaw): Column {
  checkBuffers(batch);
  const { length, values, offsets, children } = batch;
  const source = batch.type;
  const validity = batch.nullCount > 0 ? batch.validity : undefined;
  if (isStruct(type) && source.typeId === Type.Struct)
    return {
      length,
      validity,
      children: type.fields.map((member, index) => fromArrowBatch(children[index], member.type, onFlaw)),
    };
  if (isArray(type) && source.typeId !== Type.Dictionary) {
    const stride = source.typeId === Type.FixedSizeList ? source.stride : 0;
    const starts = Int32Array.from({ length: length + 1 }, (_, row) =>
      stride ? row * stride : Number(offsets[row] ?? 0),
    );
    return { length, validity, offsets: starts, children: [fromArrowBatch(children[0], type.element, onFlaw)] };
  }
  if (hasBadText(batch)) onFlaw("bad-encoding");
  if (length > 0 && hasOurLayout(source)) return { length, validity, values, offsets } as Column;
  return columnFromValues(
    "",
    type,
    Array.from({ length }, (_, row) => plainValue(batch.at(row), source, onFlaw)),
  );
}

function hasBadText({ type, length, values, offsets }: ArrowBatch): boolean {
  if (length === 0 || (type.typeId !== Type.Utf8 && type.typeId !== Type.LargeUtf8)) return false;
  return !isUtf8((values as Uint8Array).subarray(Number(offsets[0]), Number(offsets[length])));
}

function hasOurLayout(type: arrow.DataType): boolean {
  if (type.typeId === Type.Int) return type.signed;
  if (type.typeId === Type.Float) return type.precision !== arrow.Precision.HALF;
  if (type.typeId === Type.Decimal) return type.bitWidth === 128;
  if (type.typeId === Type.Timestamp) return type.unit === arrow.TimeUnit.MICROSECOND;
  return type.typeId === Type.Bool || type.typeId === Type.Utf8 || type.typeId === Type.Binary;
}

function plainValue(value: unknown, type: arrow.DataType, onFlaw: OnFlaw): unknown {
  if (value === undefined) throw new RangeError("a value is not in its dictionary");
  if (value === null) return null;
  if (type.typeId === Type.Dictionary) return plainValue(value, type.dictionary, onFlaw);
  if (type.typeId === Type.Date) return new Date(value as number);
  if (type.typeId === Type.Decimal) return `${value}e-${type.scale}`;
  if (type.typeId !== Type.Timestamp) return value;
  const time = value as bigint;
  if (type.unit !== arrow.TimeUnit.NANOSECOND) return time * MICROS_PER[type.unit];
  const nanos = ((time % 1000n) + 1000n) % 1000n;
  if (nanos > 0n) onFlaw("changed-value");
  return (time - nanos) / 1000n;
}

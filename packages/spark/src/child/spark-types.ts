// Schemas to and from the JSON form of Spark's StructType.
import { field, HeadraceError, isArray, isDecimal, isStruct, quoted } from "@headrace/core";
import type { DataType, ScalarType, Schema } from "@headrace/core";

type SparkType = string | SparkStruct | { type: "array"; elementType: SparkType; containsNull: boolean };

export interface SparkStruct {
  readonly type: "struct";
  readonly fields: readonly { name: string; type: SparkType; nullable: boolean; metadata: object }[];
}

const SAME_NAMES = ["boolean", "byte", "short", "long", "float", "double", "string", "binary", "date", "timestamp"];

/** Every column is nullable, as with Spark's own file sources. */
export function toSparkSchema({ fields }: Schema): SparkStruct {
  return {
    type: "struct",
    fields: fields.map(({ name, type }) => ({ name, type: toSparkType(type), nullable: true, metadata: {} })),
  };
}

export function fromSparkSchema({ fields }: SparkStruct): Schema {
  return { fields: fields.map(({ name, type }) => field(name, fromSparkType(type, name))) };
}

export function toSparkType(type: DataType): SparkType {
  if (isDecimal(type)) return `decimal(${type.precision},${type.scale})`;
  if (isArray(type)) return { type: "array", elementType: toSparkType(type.element), containsNull: true };
  if (isStruct(type)) return toSparkSchema(type);
  return type === "int" ? "integer" : type;
}

function fromSparkType(type: SparkType, column: string): DataType {
  if (typeof type === "string") {
    const [, precision, scale] = /^decimal\((\d+),(\d+)\)$/.exec(type) ?? [];
    if (precision) return { kind: "decimal", precision: Number(precision), scale: Number(scale) };
    if (type === "integer") return "int";
    if (SAME_NAMES.includes(type)) return type as ScalarType;
  } else if (type.type === "array") return { kind: "array", element: fromSparkType(type.elementType, column) };
  else if (type.type === "struct") return { kind: "struct", ...fromSparkSchema(type) };
  const name = typeof type === "string" ? type : (type as { type: string }).type;
  throw new HeadraceError(
    "INVALID_SCHEMA",
    `The column ${quoted(column)} has the type ${name}, which Headrace does not read. Read it as another, and cast it in Spark.`,
  );
}

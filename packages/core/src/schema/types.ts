export const SCALAR_TYPES = [
  "boolean",
  "byte",
  "short",
  "int",
  "long",
  "float",
  "double",
  "string",
  "binary",
  "date",
  "timestamp",
] as const;

/** A type that is only a name, such as `int` or `timestamp`. */
export type ScalarType = (typeof SCALAR_TYPES)[number];

/** An exact number with a fixed point. */
export interface DecimalType {
  readonly kind: "decimal";
  /** Digits in all, up to 38. */
  readonly precision: number;
  /** Digits after the point. */
  readonly scale: number;
}

/** A list of values of one type. */
export interface ArrayType {
  readonly kind: "array";
  readonly element: DataType;
}

/** Named members, each with its own type. */
export interface StructType extends Schema {
  readonly kind: "struct";
}

/** Types are plain JSON, and each maps to an Arrow type that Spark accepts. */
export type DataType = ScalarType | DecimalType | ArrayType | StructType;

/** A column, or a member of a struct. */
export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly nullable: boolean;
}

/** Columns, in order. `toSchema` makes one from DDL text. */
export interface Schema {
  readonly fields: readonly Field[];
}

export const MAX_PRECISION = 38;

/** Makes a column, or a member of a struct. It may be null unless `nullable` is false. */
export function field(name: string, type: DataType, nullable = true): Field {
  return { name, type, nullable };
}

/** Whether a type is a decimal. */
export function isDecimal(type: DataType): type is DecimalType {
  return typeof type === "object" && type.kind === "decimal";
}

/** Whether a type is an array. */
export function isArray(type: DataType): type is ArrayType {
  return typeof type === "object" && type.kind === "array";
}

/** Whether a type is a struct. */
export function isStruct(type: DataType): type is StructType {
  return typeof type === "object" && type.kind === "struct";
}

export function fieldNames(schema: Schema): string[] {
  return schema.fields.map(({ name }) => name);
}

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

export type ScalarType = (typeof SCALAR_TYPES)[number];

export interface DecimalType {
  readonly kind: "decimal";
  /** Digits in all, up to 38. */
  readonly precision: number;
  /** Digits after the point. */
  readonly scale: number;
}

export interface ArrayType {
  readonly kind: "array";
  readonly element: DataType;
}

export interface StructType extends Schema {
  readonly kind: "struct";
}

/** Types are plain JSON, and each maps to an Arrow type that Spark accepts. */
export type DataType = ScalarType | DecimalType | ArrayType | StructType;

export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly nullable: boolean;
}

export interface Schema {
  readonly fields: readonly Field[];
}

export const MAX_PRECISION = 38;

export function field(name: string, type: DataType, nullable = true): Field {
  return { name, type, nullable };
}

export function isDecimal(type: DataType): type is DecimalType {
  return typeof type === "object" && type.kind === "decimal";
}

export function isArray(type: DataType): type is ArrayType {
  return typeof type === "object" && type.kind === "array";
}

export function isStruct(type: DataType): type is StructType {
  return typeof type === "object" && type.kind === "struct";
}

export function fieldNames(schema: Schema): string[] {
  return schema.fields.map(({ name }) => name);
}

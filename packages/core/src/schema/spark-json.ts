// Spark's JSON form of a schema, which `df.schema.json()` gives there.
import { HeadraceError, messageOf } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { MAX_DEPTH, tooDeep } from "./check.js";
import type { DataType, Field, Schema } from "./types.js";

/** A schema as Spark writes it in JSON. */
export interface SparkSchema {
  readonly type: "struct";
  readonly fields: readonly { readonly name: string; readonly type: unknown; readonly [more: string]: unknown }[];
}

interface SparkType extends Partial<Omit<SparkSchema, "type">> {
  readonly type?: string;
  readonly elementType?: unknown;
  /** What a user-defined type is stored as. */
  readonly sqlType?: unknown;
}

/** Reads a single type's name, such as `decimal(10,2)`. */
type ParseType = (text: string) => DataType;

export function isSparkSchema(schema: unknown): schema is SparkSchema {
  return (schema as SparkType | null | undefined)?.type === "struct";
}

export function parseSchemaJson(text: string): Schema | SparkSchema {
  try {
    return JSON.parse(text.trim());
  } catch (cause) {
    throw new HeadraceError("INVALID_SCHEMA", `Invalid schema. It starts as JSON, but: ${messageOf(cause)}`, { cause });
  }
}

/** What is not in Spark's form is passed on as it is, for `checkSchema` to judge. */
export function fromSparkSchema(schema: SparkSchema, parseType: ParseType): Schema {
  function fieldsOf({ fields }: SparkType, depth: number): Field[] {
    if (!Array.isArray(fields)) return fields as never;
    return fields.map((field) => ({ ...field, type: typeOf(field?.type, String(field?.name), depth) }));
  }

  function typeOf(given: unknown, name: string, depth: number): DataType {
    if (depth > MAX_DEPTH) throw tooDeep();
    if (typeof given === "string") return scalarOf(given, name, parseType);
    const type = (given ?? {}) as SparkType;
    switch (type.type) {
      case "struct":
        return { kind: "struct", fields: fieldsOf(type, depth + 1) };
      case "array":
        return { kind: "array", element: typeOf(type.elementType, name, depth + 1) };
      case "udt":
        return typeOf(type.sqlType, name, depth + 1);
      case "map":
        throw unsupported(name, "map", "Make it a struct of the keys that you want, or a string.");
      default:
        return given as DataType;
    }
  }

  return { fields: fieldsOf(schema, 0) };
}

function scalarOf(text: string, name: string, parseType: ParseType): DataType {
  if (text === "timestamp_ntz") return "timestamp";
  try {
    return parseType(text);
  } catch {
    throw unsupported(name, text, "Make it a string, or leave it out.");
  }
}

function unsupported(name: string, type: string, remedy: string): HeadraceError {
  return new HeadraceError(
    "INVALID_SCHEMA",
    `Invalid schema. Field ${quoted(name)} has the type ${quoted(type)}, which Headrace lacks. ${remedy}`,
  );
}

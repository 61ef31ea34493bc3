import { MAX_DEPTH, tooDeep } from "../schema/check.js";
import { field, type DataType, type Field, type Schema } from "../schema/types.js";
import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { isBytes, isDate } from "../support/realm.js";
import { isRecord } from "./build.js";

/** The schema of row objects, with fields in the order they first appear. A field that is always null is a string. */
export function schemaOfRows(rows: readonly unknown[]): Schema {
  if (rows.every(isRecord)) return { fields: fieldsOf(rows, 0) };
  throw new HeadraceError("INVALID_ARGUMENT", "Without a schema, every row must be an object.");
}

function fieldsOf(objects: readonly Record<string, unknown>[], depth: number): Field[] {
  const members = new Map<string, unknown[]>();
  for (const object of objects) {
    for (const [name, value] of Object.entries(object)) {
      if (!members.has(name)) members.set(name, []);
      members.get(name)!.push(value);
    }
  }
  return Array.from(members, ([name, values]) => field(name, typeOf(name, values, depth)));
}

function typeOf(name: string, all: readonly unknown[], depth: number): DataType {
  if (depth > MAX_DEPTH) throw tooDeep();
  const values = all.filter((value) => value !== null && value !== undefined);
  if (values.every((value) => typeof value === "string")) return "string";
  if (values.every((value) => typeof value === "boolean")) return "boolean";
  if (values.every((value) => typeof value === "number" && Object.is(value | 0, value))) return "int";
  if (values.every((value) => typeof value === "number")) return "double";
  if (values.every((value) => typeof value === "bigint" || Number.isSafeInteger(value))) return "long";
  if (values.every(isDate)) return "timestamp";
  if (values.every(isBytes)) return "binary";
  if (values.every(Array.isArray)) return { kind: "array", element: typeOf(name, values.flat(), depth + 1) };
  if (values.every(isRecord)) return { kind: "struct", fields: fieldsOf(values, depth + 1) };
  throw new HeadraceError("INVALID_ARGUMENT", `The values of ${quoted(name)} have no one type. Give a schema.`);
}

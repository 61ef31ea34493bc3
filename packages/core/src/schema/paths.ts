import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { suggest } from "../support/suggest.js";
import { fieldNames, isArray, isStruct, type DataType, type Field, type Schema } from "./types.js";

/** Field names from a column down to one of its nested fields. Arrays on the way add no name. */
export type FieldPath = readonly string[];

/** The field with exactly this name or, failing that, the only one that differs from it in case alone. */
export function findField({ fields }: Schema, name: string): Field | undefined {
  const exact = fields.find((field) => field.name === name);
  if (exact) return exact;
  const alike = fields.filter((field) => field.name.toLowerCase() === name.toLowerCase());
  return alike.length === 1 ? alike[0] : undefined;
}

/** Resolves a user's name for a column or a struct's field. A dot is part of a name before it is a separator. */
export function resolveColumn(schema: Schema, name: string): Field[] {
  if (typeof name !== "string") throw new HeadraceError("INVALID_ARGUMENT", "Name columns with strings.");
  const whole = findField(schema, name);
  if (whole) return [whole];
  for (let dot = name.indexOf("."); dot >= 0; dot = name.indexOf(".", dot + 1)) {
    const parent = findField(schema, name.slice(0, dot));
    if (parent && isStruct(parent.type)) return [parent, ...resolveColumn(parent.type, name.slice(dot + 1))];
  }
  throw new HeadraceError("UNKNOWN_COLUMN", `There is no column ${quoted(name)}. ${suggest(name, fieldNames(schema))}`);
}

/** A column or a struct's field, named by its whole path. It is nullable if any struct above it is. */
export interface LocatedField extends Field {
  readonly path: FieldPath;
}

export function locateColumn(schema: Schema, name: string): LocatedField {
  const fields = resolveColumn(schema, name);
  const path = fieldNames({ fields });
  return { name: path.join("."), path, type: fields.at(-1)!.type, nullable: fields.some(({ nullable }) => nullable) };
}

export function allColumns(schema: Schema): FieldPath[] {
  return fieldNames(schema).map((name) => [name]);
}

/** The path to each field that has none below it. */
export function leafPaths({ fields }: Schema): FieldPath[] {
  return fields.flatMap(({ name, type }) => {
    const below = pathsWithin(type);
    return below.length === 0 ? [[name]] : below.map((path) => [name, ...path]);
  });
}

function pathsWithin(type: DataType): FieldPath[] {
  if (isArray(type)) return pathsWithin(type.element);
  return isStruct(type) ? leafPaths(type) : [];
}

/** The part of a schema that holds these paths, in the schema's own order. */
export function pruneSchema({ fields }: Schema, paths: readonly FieldPath[]): Schema {
  const below = new Map<string, FieldPath[]>();
  for (const [name, ...rest] of paths) {
    if (!below.has(name)) below.set(name, []);
    below.get(name)!.push(rest);
  }
  return {
    fields: fields
      .filter(({ name }) => below.has(name))
      .map((field) => ({ ...field, type: pruneType(field.type, below.get(field.name)!) })),
  };
}

function pruneType(type: DataType, paths: readonly FieldPath[]): DataType {
  if (paths.some((path) => path.length === 0)) return type;
  if (isArray(type)) return { kind: "array", element: pruneType(type.element, paths) };
  return isStruct(type) ? { kind: "struct", ...pruneSchema(type, paths) } : type;
}

import { HeadraceError, isArray, isStruct, quoted, suggest, type DataType, type Schema } from "@headrace/core";
import type { Definition, Model, Use } from "../model.js";
import { ANY_TAG } from "../tags.js";

const JSON_TYPES = new Map<string, DataType>(
  Object.entries({
    String: "string",
    Integer: "int",
    Long: "long",
    Short: "short",
    Bit: "byte",
    Boolean: "boolean",
    REAL: "double",
    Float: "float",
    DATE: "date",
    Time: "timestamp",
    Null: "boolean",
  } as const),
);

/** A model in which the n-th child fills the n-th field, whatever its tag. The fields in `flags` are NULLs. */
export function positionalModel(schema: Schema, rootTag = ANY_TAG, flags: readonly string[] = []): Model {
  const definitions: Definition[] = [];
  const define = (definition: Definition): Use => ({
    tags: [ANY_TAG],
    definition: definitions.push(definition) - 1,
    names: [],
  });
  const use = (type: DataType): Use => {
    if (isArray(type)) return define({ kind: "list", element: use(type.element) });
    return isStruct(type) ? struct(type, []) : define({ kind: "column", type });
  };
  const struct = ({ fields }: Schema, nulls: readonly string[]): Use =>
    define({
      kind: "sequence",
      members: fields.map(({ name, type }) => ({
        name,
        optional: true,
        use: nulls.includes(name) ? define({ kind: "null" }) : use(type),
      })),
    });
  return { definitions, root: { ...struct(schema, flags), tags: [rootTag] } };
}

/** Reads a flat object of column names and type names. */
export function jsonModel(file: string, text: string, rootTag: number | undefined): Model {
  const invalid = (message: string, cause?: unknown): HeadraceError =>
    new HeadraceError("INVALID_SCHEMA", message, { place: { file }, cause });
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (cause) {
    throw invalid(`this is not JSON: ${(cause as Error).message}`, cause);
  }
  if (typeof parsed !== "object" || parsed === null || Array.isArray(parsed))
    throw invalid('a JSON schema is an object such as {"id": "Integer"}.');
  const types = parsed as Record<string, unknown>;
  // Order is everything here, and JavaScript would move names like "2" to the front.
  const names = Array.from(text.matchAll(/("(?:[^"\\]|\\.)*")(\s*:)?/g))
    .filter((match) => match[2])
    .map((match) => JSON.parse(match[1]) as string);
  const fields = names.map((name) => {
    const type = JSON_TYPES.get(types[name] as string);
    if (type) return { name, type, nullable: true };
    throw invalid(
      `the column ${quoted(name)} has an unknown type. ${suggest(String(types[name]), [...JSON_TYPES.keys()])}`,
    );
  });
  return positionalModel(
    { fields },
    rootTag,
    names.filter((name) => types[name] === "Null"),
  );
}

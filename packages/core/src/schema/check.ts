import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { suggest } from "../support/suggest.js";
import { MAX_PRECISION, SCALAR_TYPES, type DataType, type Field, type Schema } from "./types.js";

export const MAX_DEPTH = 100;
export const MAX_FIELDS = 100_000;

/** Checks a schema that came from outside, and returns a copy with `nullable` filled in. */
export function checkSchema(schema: Schema): Schema {
  let count = 0;

  function checkFields(fields: readonly Field[] | undefined, depth: number): Field[] {
    if (!Array.isArray(fields)) throw invalid("Give DDL text, or an object with a list of fields.");
    if ((count += fields.length) > MAX_FIELDS)
      throw new HeadraceError("LIMIT_EXCEEDED", `A schema may have up to ${MAX_FIELDS} fields.`);
    const names = new Set<string>();
    return fields.map((field: Field | undefined) => {
      if (typeof field?.name !== "string") throw invalid("Every field needs a name.");
      if (names.has(field.name)) throw invalid(`Two fields are named ${quoted(field.name)}. Rename one.`);
      names.add(field.name);
      return { name: field.name, type: checkType(field.type, field.name, depth), nullable: field.nullable ?? true };
    });
  }

  function checkType(type: DataType, name: string, depth: number): DataType {
    if (depth > MAX_DEPTH) throw tooDeep();
    if (typeof type === "string" && SCALAR_TYPES.includes(type)) return type;
    if (typeof type === "object" && type !== null) {
      if (type.kind === "array") return { kind: "array", element: checkType(type.element, name, depth + 1) };
      if (type.kind === "struct") return { kind: "struct", fields: checkFields(type.fields, depth + 1) };
      if (type.kind === "decimal") {
        const { precision, scale } = type;
        const whole = Number.isInteger(precision) && Number.isInteger(scale);
        if (whole && precision >= 1 && precision <= MAX_PRECISION && scale >= 0 && scale <= precision)
          return { kind: "decimal", precision, scale };
        throw invalid(
          `The decimal ${quoted(name)} needs a precision from 1 to ${MAX_PRECISION}, and a scale no larger.`,
        );
      }
    }
    throw invalid(`Field ${quoted(name)} has an unknown type. ${suggest(String(type), SCALAR_TYPES)}`);
  }

  return { fields: checkFields((schema as Schema | undefined)?.fields, 0) };
}

export function tooDeep(): HeadraceError {
  return new HeadraceError("LIMIT_EXCEEDED", `Types may nest up to ${MAX_DEPTH} deep.`);
}

function invalid(message: string): HeadraceError {
  return new HeadraceError("INVALID_SCHEMA", `Invalid schema. ${message}`);
}

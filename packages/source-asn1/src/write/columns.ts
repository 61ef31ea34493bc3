// Checks, before any row is written, that each column has a place in the type.
import { isArray, isStruct, quoted, suggest, typeName, type DataType, type Schema } from "@headrace/core";
import { camelCase } from "../mapping/shape.js";
import { describeType, membersOf, type Member, type Model, type Use } from "../model.js";

const byName = new WeakMap<readonly Member[], Map<string, Member>>();

/** A member is also known by the name that the format asn1V1 gives it. */
export function memberNamed(members: readonly Member[], name: string): Member | undefined {
  if (!byName.has(members)) {
    const camel = members.map((member) => [camelCase(member.name), member] as const);
    byName.set(members, new Map([...camel, ...members.map((member) => [member.name, member] as const)]));
  }
  return byName.get(members)!.get(name);
}

/** Whether a record is the one column `value`, and not a struct of all columns. */
export function isSingleValue(model: Model, { fields }: Schema): boolean {
  return fields.length === 1 && fields[0].name === "value" && !memberNamed(membersOf(model, model.root), "value");
}

/** Takes a column model. Undefined if all columns fit. */
export function misfitOf(model: Model, schema: Schema): string | undefined {
  if (isSingleValue(model, schema)) return misfitAt(model, model.root, schema.fields[0].type, "value");
  for (const { name, type } of schema.fields) {
    const nested = name
      .split(".")
      .reduceRight<DataType>(
        (inner, part) => ({ kind: "struct", fields: [{ name: part, type: inner, nullable: true }] }),
        type,
      );
    const misfit = misfitAt(model, model.root, nested, "");
    if (misfit !== undefined) return misfit;
  }
  return undefined;
}

function misfitAt(model: Model, use: Use, type: DataType, path: string): string | undefined {
  const definition = model.definitions[use.definition];
  const wrong = `${quoted(path)} is of the type ${typeName(type).replace(/<.*/s, "")}, which a ${describeType(model, use)} cannot hold.`;
  if (isArray(type))
    return definition.kind === "list" ? misfitAt(model, definition.element, type.element, path) : wrong;
  const holdsOthers = "members" in definition || definition.kind === "list";
  const isMark = type === "boolean" && "members" in definition && definition.members.length === 0;
  if (!isStruct(type)) return !holdsOthers || type === "string" || isMark ? undefined : wrong;
  if (definition.kind === "bits")
    return type.fields.every(({ name }) => /^(bytes|bits|names)$/.test(name)) ? undefined : wrong;
  if (!("members" in definition)) return wrong;
  for (const field of type.fields) {
    const inner = path === "" ? field.name : `${path}.${field.name}`;
    const member = memberNamed(definition.members, field.name);
    const known = definition.members.map(({ name }) => name);
    const misfit = member
      ? misfitAt(model, member.use, field.type, inner)
      : `${quoted(inner)} is no member of ${use.names[0] ?? "its type"}. Drop it, or rename it. ${suggest(field.name, known)}`;
    if (misfit !== undefined) return misfit;
  }
  return undefined;
}

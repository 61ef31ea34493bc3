import { printable } from "../support/printable.js";
import { isArray, isDecimal, isStruct, type DataType, type Field, type Schema } from "./types.js";

/** A type as DDL text, such as `array<struct<id: long>>`. */
export function typeName(type: DataType): string {
  if (isDecimal(type)) return `decimal(${type.precision},${type.scale})`;
  if (isArray(type)) return `array<${typeName(type.element)}>`;
  if (isStruct(type)) return `struct<${fieldList(type, ": ")}>`;
  return type;
}

/** The DDL text that `reader.schema` turns back into this schema. */
export function schemaToDDL(schema: Schema): string {
  return fieldList(schema, " ");
}

function fieldList({ fields }: Schema, separator: string): string {
  return fields
    .map(({ name, type, nullable }) => `${identifier(name)}${separator}${typeName(type)}${nullable ? "" : " not null"}`)
    .join(", ");
}

function identifier(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;
}

/** A schema as an indented tree, a field to a line. */
export function schemaTree(schema: Schema): string {
  return ["root", ...treeLines(schema.fields, " ")].join("\n");
}

function treeLines(fields: readonly Field[], indent: string): string[] {
  return fields.flatMap(({ name, type, nullable }) => {
    const children = isStruct(type)
      ? type.fields
      : isArray(type)
        ? [{ name: "element", type: type.element, nullable: true }]
        : [];
    const label = isStruct(type) || isArray(type) ? type.kind : typeName(type);
    return [
      `${indent}|-- ${printable(name)}: ${label} (nullable = ${nullable})`,
      ...treeLines(children, `${indent}|    `),
    ];
  });
}

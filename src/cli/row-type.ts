import { isArray, isDecimal, type DataType, type ScalarType, type Schema } from "@headrace/core";

const SCALARS: Readonly<Record<ScalarType, string>> = {
  boolean: "boolean",
  byte: "number",
  short: "number",
  int: "number",
  long: "bigint",
  float: "number",
  double: "number",
  string: "string",
  binary: "Uint8Array",
  date: "Date",
  timestamp: "Date",
};

/** The TypeScript type of a schema's rows, for `load<Row>()`. */
export function rowType(schema: Schema): string {
  return `export interface Row ${objectType(schema, "")}`;
}

function objectType({ fields }: Schema, indent: string): string {
  const inner = `${indent}  `;
  const members = fields.map(
    ({ name, type, nullable }) => `${inner}${key(name)}: ${valueType(type, inner)}${nullable ? " | null" : ""};\n`,
  );
  return `{\n${members.join("")}${indent}}`;
}

function valueType(type: DataType, indent: string): string {
  if (typeof type === "string") return SCALARS[type];
  if (isDecimal(type)) return "string";
  return isArray(type) ? `(${valueType(type.element, indent)} | null)[]` : objectType(type, indent);
}

/** Names come from the data, so what a terminal or an editor would act on is escaped. */
function key(name: string): string {
  if (/^[a-z_$][\w$]*$/i.test(name)) return name;
  return JSON.stringify(name).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (text) => `\\u{${text.codePointAt(0)!.toString(16)}}`);
}

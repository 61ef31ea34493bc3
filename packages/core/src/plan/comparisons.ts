// Checks one comparison against a schema, and makes a condition of it.
import type { Comparison, Condition } from "../plugin/contracts.js";
import type { ColumnComparison } from "../plugin/verbs.js";
import { typeName } from "../schema/describe.js";
import { locateColumn } from "../schema/paths.js";
import { isArray, isStruct, type DataType, type Schema } from "../schema/types.js";
import { comparableType } from "../schema/widen.js";
import { asBuffer } from "../support/bytes.js";
import { HeadraceError } from "../support/errors.js";
import { printable, quoted } from "../support/printable.js";
import { isBytes, isDate } from "../support/realm.js";
import { operandReader } from "../values/operands.js";

export type Literal = boolean | number | bigint | string | Date | Uint8Array;

const TEXT_TESTS: readonly Comparison[] = ["startsWith", "endsWith", "contains"];
const PRIMITIVES = ["boolean", "number", "bigint", "string"];

export function compareWithValues(schema: Schema, name: string, op: Comparison, values: readonly Literal[]): Condition {
  const { path, type } = locateColumn(schema, name);
  return { op, path, operands: values.map((value) => operand(op, value, name, type)) };
}

export function compareWithColumn(schema: Schema, name: string, op: Comparison, otherName: string): ColumnComparison {
  const { path, type } = locateColumn(schema, name);
  const other = locateColumn(schema, otherName);
  checkTest(op, name, type);
  const common = comparableType(type, other.type);
  if (common !== undefined) return { op, path, operands: [], other: other.path, type: common };
  const described = `the ${printable(typeName(other.type))} column ${quoted(otherName)}`;
  throw refusal(name, type, `it cannot be compared with ${described}. Give them one type, by a schema or withColumn.`);
}

function operand(op: Comparison, value: Literal, name: string, type: DataType): string {
  const refuse = (why: string): HeadraceError => refusal(name, type, why);
  if (value === null || value === undefined) throw refuse("nothing equals null. Use isNull() or isNotNull().");
  checkTest(op, name, type);
  const text = textOf(value);
  if (text === undefined)
    throw refuse("compare it with a string, a number, a bigint, a boolean, a Date, bytes or another col(...).");
  if (type === "string" && typeof value !== "string" && op !== "eq" && op !== "ne" && op !== "in")
    throw refuse('text sorts "10" before "9". Compare with a string, or give the column a numeric type in a schema.');
  if (typeof value === "number" && type === "long" && Number.isInteger(value) && !Number.isSafeInteger(value))
    throw refuse(`the number ${value} may have been rounded. Use a bigint.`);
  if (operandReader(type)(text) === undefined) throw refuse(`${quoted(text)} cannot be compared with it.`);
  return text;
}

function checkTest(op: Comparison, name: string, type: DataType): asserts type is Parameters<typeof operandReader>[0] {
  if (isArray(type) || isStruct(type)) throw refusal(name, type, "only isNull() and isNotNull() apply to it.");
  if (type !== "string" && TEXT_TESTS.includes(op)) throw refusal(name, type, `${op}() is for strings.`);
}

/** Undefined for what is no literal. */
function textOf(value: unknown): string | undefined {
  if (isDate(value)) return value.toJSON() ?? "";
  if (isBytes(value)) return asBuffer(value).toString("hex");
  return PRIMITIVES.includes(typeof value) ? String(value) : undefined;
}

function refusal(name: string, type: DataType, why: string): HeadraceError {
  return new HeadraceError(
    "INVALID_ARGUMENT",
    `Cannot filter the ${printable(typeName(type))} column ${quoted(name)}: ${why}`,
  );
}

import type { Batch, Column } from "../columns/batch.js";
import { isValid } from "../columns/bits.js";
import { columnAt } from "../columns/project.js";
import { storedReader } from "../columns/read.js";
import { filterRows } from "../columns/take.js";
import type { Comparison, Condition } from "../plugin/contracts.js";
import type { FieldPath } from "../schema/paths.js";
import type { DecimalType, ScalarType } from "../schema/types.js";
import { printable } from "../support/printable.js";
import type { Stored } from "../values/convert.js";
import { operandReader } from "./operands.js";

// SQL's three truth values, ordered so that AND is the least, OR the greatest, and NOT the mirror image.
const FALSE = 0;
const UNKNOWN = 1;
const TRUE = 2;

type RowTest = (row: number) => boolean;
type Ordering = "eq" | "ne" | "lt" | "lte" | "gt" | "gte";

const ORDERINGS: Readonly<Record<Ordering, (order: number) => boolean>> = {
  eq: (order) => order === 0,
  ne: (order) => order !== 0,
  lt: (order) => order < 0,
  lte: (order) => order <= 0,
  gt: (order) => order > 0,
  gte: (order) => order >= 0,
};

export function filterBatch(batch: Batch, condition: Condition): Batch {
  return filterRows(batch, matchingRows(batch, condition));
}

export function matchingRows(batch: Batch, condition: Condition): RowTest {
  const truth = evaluate(batch, condition);
  return (row) => truth[row] === TRUE;
}

export function conditionPaths(condition: Condition): FieldPath[] {
  if ("path" in condition) return [condition.path];
  return condition.op === "not" ? conditionPaths(condition.condition) : condition.conditions.flatMap(conditionPaths);
}

export function mapConditionPaths(condition: Condition, map: (path: FieldPath) => FieldPath): Condition {
  if ("path" in condition) return { ...condition, path: map(condition.path) };
  if (condition.op === "not") return { op: "not", condition: mapConditionPaths(condition.condition, map) };
  return { op: condition.op, conditions: condition.conditions.map((inner) => mapConditionPaths(inner, map)) };
}

export function describeCondition(condition: Condition): string {
  if ("path" in condition)
    return printable([condition.path.join("."), condition.op, condition.operands.join(", ")].join(" ").trim());
  if (condition.op === "not") return `not (${describeCondition(condition.condition)})`;
  return `(${condition.conditions.map(describeCondition).join(` ${condition.op} `)})`;
}

function evaluate(batch: Batch, condition: Condition): Uint8Array {
  if (condition.op === "not") return evaluate(batch, condition.condition).map((truth) => TRUE - truth);
  if (!("path" in condition)) {
    const pick = condition.op === "and" ? Math.min : Math.max;
    return condition.conditions
      .map((inner) => evaluate(batch, inner))
      .reduce((left, right) => left.map((truth, row) => pick(truth, right[row])));
  }
  const { type, column } = columnAt(batch, condition.path);
  const isNull = condition.op === "isNull";
  const test = isNull
    ? () => false
    : cellTest(type as ScalarType | DecimalType, column, condition.op, condition.operands);
  const truth = new Uint8Array(batch.numRows);
  for (let row = 0; row < truth.length; row++)
    truth[row] = isValid(column, row) ? (test(row) ? TRUE : FALSE) : isNull ? TRUE : UNKNOWN;
  return truth;
}

function cellTest(type: ScalarType | DecimalType, column: Column, op: Comparison, texts: readonly string[]): RowTest {
  const operands = texts.map(operandReader(type)) as Stored[];
  if (op in ORDERINGS) {
    const order = comparer(type, column, operands[0]);
    const accepts = ORDERINGS[op as Ordering];
    return (row) => accepts(order(row));
  }
  const read = storedReader(type, column);
  if (op === "in") {
    const key = (value: Stored): unknown => (value instanceof Uint8Array ? value.join() : value);
    const members = new Set(operands.map(key));
    return (row) => members.has(key(read(row)));
  }
  const method = op === "contains" ? "includes" : (op as "startsWith" | "endsWith");
  return (row) => (read(row) as string)[method](texts[0]);
}

/** Text sorts by its UTF-8 bytes and NaN after every number, as in Spark and DuckDB. */
function comparer(type: ScalarType | DecimalType, column: Column, operand: Stored): (row: number) => number {
  if (type !== "string" && type !== "binary") {
    const read = storedReader(type, column);
    return (row) => {
      const value = read(row);
      return value < operand ? -1 : value > operand ? 1 : Number(Number.isNaN(value)) - Number(Number.isNaN(operand));
    };
  }
  const wanted = Buffer.from(operand as string | Uint8Array);
  const bytes = column.values as Uint8Array;
  const offsets = column.offsets!;
  return (row) => {
    const start = offsets[row];
    const length = offsets[row + 1] - start;
    for (let at = 0; at < length && at < wanted.length; at++)
      if (bytes[start + at] !== wanted[at]) return bytes[start + at] - wanted[at];
    return length - wanted.length;
  };
}

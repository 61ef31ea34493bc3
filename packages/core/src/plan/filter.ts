import type { Batch, Column } from "../columns/batch.js";
import { isValid } from "../columns/bits.js";
import { widenColumn } from "../columns/conform.js";
import { columnAt } from "../columns/project.js";
import { storedReader } from "../columns/read.js";
import { filterRows } from "../columns/take.js";
import type { Comparison, Condition } from "../plugin/contracts.js";
import { isColumnComparison, type ColumnComparison } from "../plugin/verbs.js";
import type { FieldPath } from "../schema/paths.js";
import type { DecimalType, ScalarType } from "../schema/types.js";
import { printable } from "../support/printable.js";
import { isBytes } from "../support/realm.js";
import type { Stored } from "../values/convert.js";
import { operandReader } from "../values/operands.js";
import { orderAgainstColumn, orderAgainstValue } from "./order.js";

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

function comparisonsIn(condition: Condition): Extract<Condition, { path: unknown }>[] {
  if ("path" in condition) return [condition];
  return condition.op === "not" ? comparisonsIn(condition.condition) : condition.conditions.flatMap(comparisonsIn);
}

export function conditionPaths(condition: Condition): FieldPath[] {
  return comparisonsIn(condition).flatMap((part) => (isColumnComparison(part) ? [part.path, part.other] : [part.path]));
}

export function comparesColumns(condition: Condition): boolean {
  return comparisonsIn(condition).some(isColumnComparison);
}

/** For a condition that compares no two columns. */
export function mapConditionPaths(condition: Condition, map: (path: FieldPath) => FieldPath): Condition {
  if ("path" in condition) return { ...condition, path: map(condition.path) };
  if (condition.op === "not") return { op: "not", condition: mapConditionPaths(condition.condition, map) };
  return { op: condition.op, conditions: condition.conditions.map((inner) => mapConditionPaths(inner, map)) };
}

export function describeCondition(condition: Condition): string {
  if (condition.op === "not") return `not (${describeCondition(condition.condition)})`;
  if (!("path" in condition)) return `(${condition.conditions.map(describeCondition).join(` ${condition.op} `)})`;
  const operands = isColumnComparison(condition)
    ? `column ${condition.other.join(".")}`
    : condition.operands.join(", ");
  return printable([condition.path.join("."), condition.op, operands].join(" ").trim());
}

function evaluate(batch: Batch, condition: Condition): Uint8Array {
  if (condition.op === "not") return evaluate(batch, condition.condition).map((truth) => TRUE - truth);
  if (!("path" in condition)) {
    const pick = condition.op === "and" ? Math.min : Math.max;
    return condition.conditions
      .map((inner) => evaluate(batch, inner))
      .reduce((left, right) => left.map((truth, row) => pick(truth, right[row])));
  }
  if (isColumnComparison(condition)) return compareColumns(batch, condition);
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
    const order = orderAgainstValue(type, column, operands[0]);
    const accepts = ORDERINGS[op as Ordering];
    return (row) => accepts(order(row));
  }
  const read = storedReader(type, column);
  if (op === "in") {
    const key = (value: Stored): unknown => (isBytes(value) ? value.join() : value);
    const members = new Set(operands.map(key));
    return (row) => members.has(key(read(row)));
  }
  const method = textMethod(op);
  return (row) => (read(row) as string)[method](texts[0]);
}

function compareColumns(batch: Batch, { op, path, other, type }: ColumnComparison): Uint8Array {
  const left = widenColumn(columnAt(batch, path), type);
  const right = widenColumn(columnAt(batch, other), type);
  const test = pairTest(type, left, op, right);
  const truth = new Uint8Array(batch.numRows).fill(UNKNOWN);
  for (let row = 0; row < truth.length; row++)
    if (isValid(left, row) && isValid(right, row)) truth[row] = test(row) ? TRUE : FALSE;
  return truth;
}

function pairTest(type: ScalarType | DecimalType, left: Column, op: Comparison, right: Column): RowTest {
  if (op in ORDERINGS) {
    const order = orderAgainstColumn(type, left, right);
    const accepts = ORDERINGS[op as Ordering];
    return (row) => accepts(order(row));
  }
  const readLeft = storedReader(type, left);
  const readRight = storedReader(type, right);
  const method = textMethod(op);
  return (row) => (readLeft(row) as string)[method](readRight(row) as string);
}

function textMethod(op: Comparison): "includes" | "startsWith" | "endsWith" {
  return op === "contains" ? "includes" : (op as "startsWith" | "endsWith");
}

import { conditionPaths, describeCondition } from "../../plan/filter.js";
import { bindPredicate, isPredicate, type Predicate } from "../../plan/predicate.js";
import type { Condition } from "../../plugin/contracts.js";
import type { ColumnComparison, JoinKind } from "../../plugin/verbs.js";
import { checkSchema } from "../../schema/check.js";
import { typeName } from "../../schema/describe.js";
import { locateColumn } from "../../schema/paths.js";
import { fieldNames, type Field, type Schema } from "../../schema/types.js";
import { comparableType } from "../../schema/widen.js";
import { HeadraceError } from "../../support/errors.js";
import { printable, quoted } from "../../support/printable.js";
import { withVerb } from "./query.js";
import type { Rows } from "./rows.js";

const KINDS: readonly JoinKind[] = ["inner", "left", "right", "full", "semi", "anti"];
const SPARK_KINDS: Readonly<Record<string, JoinKind>> = {
  leftouter: "left",
  rightouter: "right",
  outer: "full",
  fullouter: "full",
  leftsemi: "semi",
  leftanti: "anti",
};

export type JoinOn = string | readonly string[] | Predicate;

/** A column of the result, and those of the inputs that it is taken from. */
interface Output {
  readonly field: Field;
  readonly from: readonly string[];
}

export function join(left: Rows, right: Rows, on: JoinOn, given: string): Rows {
  const how = joinKind(given);
  const ofLeft = left.plan.schema.fields;
  const ofRight = besideNames(right.plan.schema.fields, fieldNames(left.plan.schema));
  const pair = { fields: [...ofLeft, ...ofRight] };
  const keys = isPredicate(on) ? [] : keyNames(on).map((name) => bindKey(name, left, right, ofRight));
  const condition: Condition = isPredicate(on) ? bindBothSides(on, pair, ofLeft) : { op: "and", conditions: keys };

  const mayLackLeft = how === "right" || how === "full";
  const mayLackRight = how === "left" || how === "full";
  const fromLeft = ofLeft.map((field): Output => {
    const key = keys.find(({ path }) => isColumn(path, field) && mayLackLeft);
    if (!key || key.other.length > 1) return output(field, mayLackLeft);
    return { field: { ...field, type: key.type, nullable: true }, from: [field.name, key.other[0]] };
  });
  const fromRight = ofRight
    .filter((field) => !keys.some(({ path, other }) => path.length === 1 && isColumn(other, field)))
    .map((field) => output(field, mayLackRight));
  const outputs = how === "semi" || how === "anti" ? fromLeft : [...fromLeft, ...fromRight];

  const verb = { kind: "join", how, pair, on: condition, columns: outputs.map(({ from }) => from) } as const;
  const described = isPredicate(on) ? describeCondition(condition) : keyNames(on).join(", ");
  const schema = checkSchema({ fields: outputs.map(({ field }) => field) });
  return withVerb([left, right], verb, `${how} join on ${described}`, schema);
}

function output(field: Field, mayLackRow: boolean): Output {
  return { field: { ...field, nullable: field.nullable || mayLackRow }, from: [field.name] };
}

function isColumn(path: readonly string[], { name }: Field): boolean {
  return path.length === 1 && path[0] === name;
}

/** A field whose name is taken gets `_1`, or the next number that is free on both sides. */
function besideNames(fields: readonly Field[], taken: readonly string[]): Field[] {
  const clashing = new Set(taken);
  const used = new Set([...taken, ...fieldNames({ fields })]);
  return fields.map((field) => {
    if (!clashing.has(field.name)) return field;
    let suffix = 1;
    while (used.has(`${field.name}_${suffix}`)) suffix++;
    const name = `${field.name}_${suffix}`;
    used.add(name);
    return { ...field, name };
  });
}

function keyNames(on: unknown): string[] {
  const names = [on].flat();
  if (names.length > 0 && names.every((name) => typeof name === "string")) return names;
  throw new HeadraceError(
    "INVALID_ARGUMENT",
    'join takes a DataFrame, then columns that both have, or a predicate such as col("src").eq(col("ip")).',
  );
}

function bindKey(name: string, left: Rows, right: Rows, ofRight: readonly Field[]): ColumnComparison {
  const own = locateColumn(left.plan.schema, name);
  const other = locateColumn(right.plan.schema, name);
  const type = comparableType(own.type, other.type);
  if (type === undefined) {
    const types = printable(`${typeName(own.type)} on the left and ${typeName(other.type)} on the right`);
    const remedy = "A key must be single values of one type. Convert it, by a schema or withColumn.";
    throw new HeadraceError("INVALID_ARGUMENT", `Cannot join on ${quoted(name)}: it is ${types}. ${remedy}`);
  }
  const [column, ...below] = other.path;
  const renamed = ofRight[fieldNames(right.plan.schema).indexOf(column)].name;
  return { op: "eq", path: own.path, operands: [], other: [renamed, ...below], type };
}

/** `col("id").eq(col("id"))` looks like a key, and would pair every row with every other. */
function bindBothSides(on: Predicate, pair: Schema, ofLeft: readonly Field[]): Condition {
  const condition = bindPredicate(on, pair);
  const leftNames = fieldNames({ fields: ofLeft });
  const sides = new Set(conditionPaths(condition).map(([name]) => leftNames.includes(name)));
  if (sides.size === 2) return condition;
  throw new HeadraceError(
    "INVALID_ARGUMENT",
    "A join's predicate must name a column of each side. Where both have a name, the right one's ends in _1, " +
      'as in col("id").eq(col("id_1")).',
  );
}

function joinKind(given: string): JoinKind {
  const word = String(given).toLowerCase().replaceAll("_", "");
  const kind = Object.hasOwn(SPARK_KINDS, word) ? SPARK_KINDS[word] : KINDS.find((each) => each === word);
  if (kind) return kind;
  throw new HeadraceError("INVALID_ARGUMENT", `A join is one of ${KINDS.join(", ")}, not ${quoted(String(given))}.`);
}

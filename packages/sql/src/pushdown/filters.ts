// DuckDB applies every filter again, so only those are pushed whose meaning is beyond doubt the same to a source.
import { isArray, isStruct, type Condition, type DataType, type FieldPath, type Schema } from "@headrace/core";
import { DAY_MILLIS, isoTime } from "../text/times.js";
import { originOf, type Expression, type Origin, type Origins } from "./bound-plan.js";

type Operator = "eq" | "ne" | "lt" | "lte" | "gt" | "gte" | "in";

const COMPARISONS: Readonly<Record<string, { readonly op: Operator; readonly swapped: Operator }>> = {
  COMPARE_EQUAL: { op: "eq", swapped: "eq" },
  COMPARE_NOTEQUAL: { op: "ne", swapped: "ne" },
  COMPARE_LESSTHAN: { op: "lt", swapped: "gt" },
  COMPARE_LESSTHANOREQUALTO: { op: "lte", swapped: "gte" },
  COMPARE_GREATERTHAN: { op: "gt", swapped: "lt" },
  COMPARE_GREATERTHANOREQUALTO: { op: "gte", swapped: "lte" },
};

/** Narrowest first. */
const INTEGERS: readonly DataType[] = ["byte", "short", "int", "long"];
const SQL_INTEGERS = ["TINYINT", "SMALLINT", "INTEGER", "BIGINT"];

/** The parts of a filter that a source can apply. The filter stands right above the scan that gives `columns`. */
export function pushableFilters(expressions: readonly Expression[], columns: Origins, schema: Schema): Condition[] {
  function subjectOf(expression: Expression): Origin | undefined {
    const isCast = expression.type === "OPERATOR_CAST";
    const origin = originOf(isCast ? expression.child! : expression, columns);
    if (!origin || origin.inArray) return undefined;
    return !isCast || isWidening(origin.type, expression.return_type!.id) ? origin : undefined;
  }

  function compare(op: Operator, subject: Expression, values: readonly Expression[]): Condition | undefined {
    const origin = subjectOf(subject);
    if (!origin) return undefined;
    const operands = values.map((value) => operand(value, origin.type));
    return operands.every((text) => text !== undefined) ? { op, path: namesOf(origin, schema), operands } : undefined;
  }

  function isNull(subject: Expression): Condition | undefined {
    const origin = subjectOf(subject);
    // A source would read the whole of a nested value for this test.
    if (!origin || isStruct(origin.type) || isArray(origin.type)) return undefined;
    return { op: "isNull", path: namesOf(origin, schema), operands: [] };
  }

  function convert(expression: Expression): Condition | undefined {
    const { type, left, right, input, lower, upper, children = [] } = expression;
    if (Object.hasOwn(COMPARISONS, type))
      return compare(COMPARISONS[type].op, left!, [right!]) ?? compare(COMPARISONS[type].swapped, right!, [left!]);
    switch (type) {
      case "CONJUNCTION_AND":
        return combine("and", children.map(convert));
      case "CONJUNCTION_OR":
        return combine("or", children.map(convert));
      case "OPERATOR_NOT":
        return negate(convert(children[0]));
      case "COMPARE_IN":
        return compare("in", children[0], children.slice(1));
      case "COMPARE_NOT_IN":
        return negate(compare("in", children[0], children.slice(1)));
      case "COMPARE_BETWEEN":
        return combine("and", [
          compare(expression.lower_inclusive ? "gte" : "gt", input!, [lower!]),
          compare(expression.upper_inclusive ? "lte" : "lt", input!, [upper!]),
        ]);
      case "OPERATOR_IS_NULL":
        return isNull(children[0]);
      case "OPERATOR_IS_NOT_NULL":
        return negate(isNull(children[0]));
      default:
        return undefined;
    }
  }

  return expressions.flatMap((expression) => convert(expression) ?? []);
}

function combine(op: "and" | "or", parts: readonly (Condition | undefined)[]): Condition | undefined {
  return parts.every((part) => part !== undefined) ? { op, conditions: parts } : undefined;
}

function negate(condition: Condition | undefined): Condition | undefined {
  return condition && { op: "not", condition };
}

function isWidening(from: DataType, to: string): boolean {
  return INTEGERS.includes(from) && SQL_INTEGERS.indexOf(to) >= INTEGERS.indexOf(from);
}

function namesOf({ path }: Origin, schema: Schema): FieldPath {
  let parent = schema;
  return path.map((place) => {
    const { name, type } = parent.fields[place];
    parent = type as Schema;
    return name;
  });
}

/** A constant as an operand for a column of this type. DuckDB has cast both sides to one type by now. */
function operand(expression: Expression, type: DataType): string | undefined {
  if (expression.type === "OPERATOR_CAST") {
    const { child, return_type: target, try_cast: mayFail } = expression;
    return isOwnKind(type, target!.id) && !mayFail ? operand(child!, type) : undefined;
  }
  if (expression.type !== "VALUE_CONSTANT") return undefined;
  const { value, type: sqlType } = expression.value!;
  if (sqlType.id === "VARCHAR") return typeof value === "string" ? textOperand(value, type) : undefined;
  if (!Number.isSafeInteger(value)) return undefined;
  if (SQL_INTEGERS.includes(sqlType.id) && INTEGERS.includes(type)) return String(value);
  if (sqlType.id === "DATE" && type === "date") return isoTime((value as number) * DAY_MILLIS)?.slice(0, 10);
  if (sqlType.id === "TIMESTAMP WITH TIME ZONE" && type === "timestamp") return instant(value as number);
  return undefined;
}

function isOwnKind(type: DataType, sqlType: string): boolean {
  if (INTEGERS.includes(type)) return SQL_INTEGERS.includes(sqlType);
  return (type === "date" && sqlType === "DATE") || (type === "string" && sqlType === "VARCHAR");
}

function textOperand(text: string, type: DataType): string | undefined {
  if (type === "string") return text;
  if (type === "date") return isoTime(Date.parse(text))?.slice(0, 10) === text ? text : undefined;
  return INTEGERS.includes(type) && /^-?\d{1,15}$/.test(text) ? String(Number(text)) : undefined;
}

function instant(micros: number): string | undefined {
  const rest = ((micros % 1000) + 1000) % 1000;
  const text = isoTime((micros - rest) / 1000);
  return rest === 0 ? text : text?.replace("Z", `${String(rest).padStart(3, "0")}Z`);
}

import type { Condition, DataType, Field, Schema, SqlParams } from "@headrace/core";
import { sqlNames } from "../duckdb/names.js";
import type { Reference } from "./references.js";
import type { SyntaxNode } from "./syntax.js";

type Operator = "eq" | "ne" | "lt" | "lte" | "gt" | "gte" | "in";

/** Each comparison, and what it is with its sides swapped. */
const COMPARISONS: Readonly<Record<string, readonly [Operator, Operator]>> = {
  COMPARE_EQUAL: ["eq", "eq"],
  COMPARE_NOTEQUAL: ["ne", "ne"],
  COMPARE_LESSTHAN: ["lt", "gt"],
  COMPARE_LESSTHANOREQUALTO: ["lte", "gte"],
  COMPARE_GREATERTHAN: ["gt", "lt"],
  COMPARE_GREATERTHANOREQUALTO: ["gte", "lte"],
};

/**
 * The parts of a WHERE clause that a source may apply first. DuckDB applies them all again, so only those are taken
 * whose meaning is beyond doubt the same in both.
 */
export function pushableFilters({ table, where, merged }: Reference, schema: Schema, params: SqlParams): Condition[] {
  const names = sqlNames(schema).map((name) => name.toLowerCase());

  function columnOf(node: SyntaxNode): Field | undefined {
    const [name, ...qualifiers] = (node.column_names ?? []).map((part) => part.toLowerCase()).reverse();
    const ours = qualifiers.length === 0 || qualifiers.join(".") === (table.alias ?? table.table_name!).toLowerCase();
    return node.type === "COLUMN_REF" && ours && !merged?.includes(name)
      ? schema.fields[names.indexOf(name)]
      : undefined;
  }

  function compare(op: Operator, subject: SyntaxNode, values: readonly SyntaxNode[]): Condition | undefined {
    const column = columnOf(subject);
    const operands = column ? values.map((value) => operand(value, column.type, params)) : [];
    if (!column || !operands.every((text) => text !== undefined)) return undefined;
    return { op, path: [column.name], operands };
  }

  function combine(op: "and" | "or", parts: readonly (Condition | undefined)[]): Condition | undefined {
    const conditions = parts.filter((part) => part !== undefined);
    return conditions.length === parts.length ? { op, conditions } : undefined;
  }

  function convert(node: SyntaxNode): Condition | undefined {
    const { type = "", left, right, children = [] } = node;
    if (type in COMPARISONS)
      return compare(COMPARISONS[type][0], left!, [right!]) ?? compare(COMPARISONS[type][1], right!, [left!]);
    switch (type) {
      case "CONJUNCTION_AND":
        return combine("and", children.map(convert));
      case "CONJUNCTION_OR":
        return combine("or", children.map(convert));
      case "COMPARE_IN":
        return compare("in", children[0], children.slice(1));
      case "COMPARE_BETWEEN":
        return combine("and", [compare("gte", node.input!, [node.lower!]), compare("lte", node.input!, [node.upper!])]);
      case "OPERATOR_IS_NOT_NULL": {
        const condition = compareNull(children[0]);
        return condition && { op: "not", condition };
      }
      case "OPERATOR_IS_NULL":
        // An outer join would bring the dropped rows back, as nulls that pass.
        return merged ? undefined : compareNull(children[0]);
      default:
        return undefined;
    }
  }

  function compareNull(subject: SyntaxNode): Condition | undefined {
    const column = columnOf(subject);
    return column && { op: "isNull", path: [column.name], operands: [] };
  }

  return (where ? conjuncts(where) : []).flatMap((node) => convert(node) ?? []);
}

function conjuncts(node: SyntaxNode): readonly SyntaxNode[] {
  return node.type === "CONJUNCTION_AND" ? node.children!.flatMap(conjuncts) : [node];
}

/** A constant or a parameter as an operand, if DuckDB would compare it with such a column as we do. */
function operand(node: SyntaxNode, type: DataType, params: SqlParams): string | undefined {
  if (node.cast_type?.id === "DATE" && type === "date") return operand(node.child!, type, params);
  const value = valueOf(node, params);
  switch (type) {
    case "string":
      return typeof value === "string" ? value : undefined;
    case "byte":
    case "short":
    case "int":
    case "long":
      return typeof value !== "object" && /^-?\d{1,15}$/.test(String(value)) ? String(Number(value)) : undefined;
    case "date":
      return typeof value === "string" && new Date(value).toJSON()?.slice(0, 10) === value ? value : undefined;
    case "timestamp":
      return value instanceof Date && value.toJSON()?.length === 24 ? value.toJSON() : undefined;
    default:
      return undefined;
  }
}

function valueOf({ type, value, identifier }: SyntaxNode, params: SqlParams): unknown {
  if (type === "VALUE_CONSTANT") return /^(INTEGER|BIGINT|VARCHAR)$/.test(value!.type.id) ? value!.value : undefined;
  if (type !== "VALUE_PARAMETER") return undefined;
  return Array.isArray(params) ? params[Number(identifier) - 1] : (params as Record<string, unknown>)[identifier!];
}

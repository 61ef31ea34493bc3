import type { Condition, DecimalType, ScalarType, SqlValue } from "@headrace/core";
import { isColumnComparison } from "@headrace/core/sql";
import type { Columns } from "./columns.js";
import { operandFor, type Operand } from "./operands.js";

/** Each parameter costs a statement, so a longer list is one parameter. Its filter is then not pushed down. */
const MAX_LISTED = 50;

const SIGNS: Readonly<Record<string, string>> = { eq: "=", ne: "<>", lt: "<", lte: "<=", gt: ">", gte: ">=" };
const FUNCTIONS: Readonly<Record<string, string>> = {
  startsWith: "starts_with",
  endsWith: "ends_with",
  contains: "contains",
};

/** Writes conditions as SQL, and gathers their values. */
export class ConditionWriter {
  readonly params: SqlValue[] = [];
  readonly #columns: Columns;

  constructor(columns: Columns) {
    this.#columns = columns;
  }

  write(condition: Condition): string {
    if (condition.op === "not") return `(NOT ${this.write(condition.condition)})`;
    if (!("path" in condition))
      return `(${condition.conditions.map((inner) => this.write(inner)).join(` ${condition.op} `)})`;
    const { op, path } = condition;
    if (isColumnComparison(condition)) {
      const [left, right] = [path, condition.other].map((side) => this.#columns.as(side, condition.type));
      return compare(left, op, right);
    }
    const { sql, type } = this.#columns.at(path);
    if (op === "isNull") return `(${sql} IS NULL)`;
    const operands = condition.operands.map((text) => operandFor(type as ScalarType | DecimalType, text));
    return op === "in" ? this.#membership(sql, operands) : compare(sql, op, this.#bind(operands[0]));
  }

  #membership(subject: string, operands: readonly Operand[]): string {
    const members = operands.filter(({ isBetweenValues }) => !isBetweenValues);
    // False, or null for a null cell.
    if (members.length === 0) return `(${subject} <> ${subject})`;
    if (members.length <= MAX_LISTED) return `(${subject} IN (${members.map((each) => this.#bind(each)).join(", ")}))`;
    const lists = [...new Set(members.map(({ form }) => form))].map((form) => {
      const values = members.filter((member) => member.form === form).map(({ value }) => value);
      const list = this.#bind({ value: values, form: form.replace("?", "unnest(?)") });
      return `${subject} IN (SELECT ${list})`;
    });
    return `(${lists.join(" OR ")})`;
  }

  #bind({ value, form }: Operand): string {
    const index = this.params.push(value) - 1;
    return form.replace("?", () => `$${index}`);
  }
}

function compare(left: string, op: string, right: string): string {
  return Object.hasOwn(SIGNS, op) ? `(${left} ${SIGNS[op]} ${right})` : `${FUNCTIONS[op]}(${left}, ${right})`;
}

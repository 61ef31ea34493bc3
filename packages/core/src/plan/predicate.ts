import type { Comparison, Condition } from "../plugin/contracts.js";
import { typeName } from "../schema/describe.js";
import { resolveColumn } from "../schema/paths.js";
import { isArray, isStruct, type DataType, type Schema } from "../schema/types.js";
import { asBuffer } from "../support/bytes.js";
import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { operandReader } from "./operands.js";

export type Literal = boolean | number | bigint | string | Date | Uint8Array;

const BIND = Symbol.for("headrace.bindPredicate");

/** A condition on rows. As in SQL, a comparison with a null cell is neither true nor false. */
export class Predicate {
  /** @internal */
  readonly [BIND]: (schema: Schema) => Condition;

  /** @internal */
  constructor(bind: (schema: Schema) => Condition) {
    this[BIND] = bind;
  }

  and(other: Predicate): Predicate {
    return this.#combine("and", other);
  }

  or(other: Predicate): Predicate {
    return this.#combine("or", other);
  }

  not(): Predicate {
    return new Predicate((schema) => ({ op: "not", condition: bindPredicate(this, schema) }));
  }

  #combine(op: "and" | "or", other: Predicate): Predicate {
    return new Predicate((schema) => ({ op, conditions: [bindPredicate(this, schema), bindPredicate(other, schema)] }));
  }
}

/** A column, or a struct's field such as `a.b`, to build predicates on. */
export class ColumnRef {
  readonly #name: string;

  /** @internal */
  constructor(name: string) {
    this.#name = name;
  }

  eq(value: Literal): Predicate {
    return this.#compare("eq", [value]);
  }

  ne(value: Literal): Predicate {
    return this.#compare("ne", [value]);
  }

  lt(value: Literal): Predicate {
    return this.#compare("lt", [value]);
  }

  lte(value: Literal): Predicate {
    return this.#compare("lte", [value]);
  }

  gt(value: Literal): Predicate {
    return this.#compare("gt", [value]);
  }

  gte(value: Literal): Predicate {
    return this.#compare("gte", [value]);
  }

  /** Both ends count. */
  between(low: Literal, high: Literal): Predicate {
    return this.gte(low).and(this.lte(high));
  }

  isIn(...values: readonly (Literal | readonly Literal[])[]): Predicate {
    return this.#compare("in", values.flat());
  }

  startsWith(text: string): Predicate {
    return this.#compare("startsWith", [text]);
  }

  endsWith(text: string): Predicate {
    return this.#compare("endsWith", [text]);
  }

  contains(text: string): Predicate {
    return this.#compare("contains", [text]);
  }

  isNull(): Predicate {
    return this.#compare("isNull", []);
  }

  isNotNull(): Predicate {
    return this.isNull().not();
  }

  #compare(op: Comparison, values: readonly Literal[]): Predicate {
    return new Predicate((schema) => {
      const fields = resolveColumn(schema, this.#name);
      const operands = values.map((value) => operand(op, value, this.#name, fields.at(-1)!.type));
      return { op, path: fields.map(({ name }) => name), operands };
    });
  }
}

export function col(name: string): ColumnRef {
  return new ColumnRef(name);
}

/** Checks a predicate's columns and values against a schema. */
export function bindPredicate(predicate: Predicate, schema: Schema): Condition {
  if (typeof (predicate as Predicate | undefined)?.[BIND] === "function") return predicate[BIND](schema);
  throw new HeadraceError("INVALID_ARGUMENT", 'A filter takes a predicate such as col("dpt").eq(22).');
}

function operand(op: Comparison, value: Literal, name: string, type: DataType): string {
  const refuse = (why: string): HeadraceError =>
    new HeadraceError("INVALID_ARGUMENT", `Cannot filter the ${typeName(type)} column ${quoted(name)}: ${why}`);
  if (value === null || value === undefined) throw refuse("nothing equals null. Use isNull() or isNotNull().");
  if (isArray(type) || isStruct(type)) throw refuse("only isNull() and isNotNull() apply to it.");
  if (type !== "string" && (op === "startsWith" || op === "endsWith" || op === "contains"))
    throw refuse(`${op}() is for strings.`);
  if (type === "string" && typeof value !== "string" && op !== "eq" && op !== "ne" && op !== "in") {
    throw refuse('text sorts "10" before "9". Compare with a string, or give the column a numeric type in a schema.');
  }
  if (typeof value === "number" && type === "long" && Number.isInteger(value) && !Number.isSafeInteger(value)) {
    throw refuse(`the number ${value} may have been rounded. Use a bigint.`);
  }
  const text =
    value instanceof Date
      ? (value.toJSON() ?? "")
      : value instanceof Uint8Array
        ? asBuffer(value).toString("hex")
        : String(value);
  if (operandReader(type)(text) === undefined) throw refuse(`${quoted(text)} cannot be compared with it.`);
  return text;
}

import type { Condition } from "../plugin/contracts.js";
import type { Schema } from "../schema/types.js";
import { HeadraceError } from "../support/errors.js";

const BIND = Symbol.for("headrace.bindPredicate");

/**
 * A condition on rows. As in SQL, a comparison with a null cell is neither true nor false.
 *
 * `Uses` has a `[column, test, operand]` for each comparison, which a strict DataFrame checks. It changes nothing else:
 * any `Predicate` can be assigned to any other.
 */
export class Predicate<Uses = never> {
  /** @internal */
  readonly [BIND]: (schema: Schema) => Condition;

  /** @internal */
  constructor(bind: (schema: Schema) => Condition) {
    this[BIND] = bind;
  }

  /**
   * Holds where both do.
   * @example col("dpt").eq(22).and(col("act").eq("deny"))
   */
  and<Others = never>(other: Predicate<Others>): Predicate<Uses | Others> {
    return this.#combine("and", other);
  }

  /**
   * Holds where either does.
   * @example col("dpt").eq(22).or(col("spt").eq(22))
   */
  or<Others = never>(other: Predicate<Others>): Predicate<Uses | Others> {
    return this.#combine("or", other);
  }

  /**
   * Holds where this one is false. A row for which it is neither true nor false is still left out.
   * @example col("src").startsWith("10.").not()
   */
  not(): Predicate<Uses> {
    return new Predicate((schema) => ({ op: "not", condition: bindPredicate(this, schema) }));
  }

  #combine(op: "and" | "or", other: Predicate): Predicate {
    return new Predicate((schema) => ({ op, conditions: [bindPredicate(this, schema), bindPredicate(other, schema)] }));
  }
}

/** True for one from any copy of this package. */
export function isPredicate(value: unknown): value is Predicate {
  return typeof (value as Predicate | null | undefined)?.[BIND] === "function";
}

/** Checks a predicate's columns and values against a schema. */
export function bindPredicate(predicate: Predicate, schema: Schema): Condition {
  if (isPredicate(predicate)) return predicate[BIND](schema);
  throw new HeadraceError("INVALID_ARGUMENT", 'This takes a predicate such as col("dpt").eq(22).');
}

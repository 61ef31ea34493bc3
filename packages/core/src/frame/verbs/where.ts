import { bindPredicate, isPredicate } from "../../plan/predicate.js";
import type { SqlParams } from "../../plugin/verbs.js";
import { HeadraceError } from "../../support/errors.js";
import { whereFunction, type RowFunction } from "./functions.js";
import { withStep, withVerb } from "./query.js";
import type { Rows } from "./rows.js";

export function where(rows: Rows, condition: unknown, params: SqlParams = []): Rows {
  const { schema } = rows.plan;
  if (isPredicate(params) || typeof params === "function")
    throw new HeadraceError("INVALID_ARGUMENT", "A filter takes one condition. Join two with and(), or filter twice.");
  if (isPredicate(condition)) return withStep(rows, { kind: "filter", condition: bindPredicate(condition, schema) });
  if (typeof condition === "function") return whereFunction(rows, condition as RowFunction);
  if (typeof condition !== "string" || condition.trim() === "") {
    throw new HeadraceError(
      "INVALID_ARGUMENT",
      'A filter takes a predicate such as col("dpt").eq(22), SQL text such as "dpt = 22", or a function of a row.',
    );
  }
  return withVerb([rows], { kind: "where", text: condition, params: copyOf(params) }, `filter ${condition}`, schema);
}

/** They are read by each action, and the program may have changed its own by then. */
function copyOf(params: SqlParams): SqlParams {
  try {
    if (typeof params === "object" && params !== null) return structuredClone(params);
  } catch {
    // What cannot be copied is no value for SQL either.
  }
  throw new HeadraceError("INVALID_ARGUMENT", "After SQL text, a filter takes an array or an object of plain values.");
}

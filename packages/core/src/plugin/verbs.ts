// The DataFrame methods that the SQL engine carries out, as data. Core has checked their columns and types.
import type { FieldPath } from "../schema/paths.js";
import type { DecimalType, ScalarType, Schema } from "../schema/types.js";
import type { Comparison, Condition } from "./contracts.js";

export type SqlValue = string | number | bigint | boolean | Date | Uint8Array | null | readonly SqlValue[];

/** An array for `?` and `$1`, or an object for `$name`. */
export type SqlParams = readonly SqlValue[] | Readonly<Record<string, SqlValue>>;

export type AggregateFunction = "count" | "countDistinct" | "sum" | "avg" | "min" | "max";

export type JoinKind = "inner" | "left" | "right" | "full" | "semi" | "anti";

/** A condition with a column for its operand. No provider is given one, since a `Condition` promises it constants. */
export interface ColumnComparison {
  readonly op: Comparison;
  readonly path: FieldPath;
  readonly operands: readonly [];
  readonly other: FieldPath;
  /** What both are compared as. */
  readonly type: ScalarType | DecimalType;
}

export function isColumnComparison(condition: Condition): condition is ColumnComparison {
  return "other" in condition;
}

export interface SelectedColumn {
  readonly name: string;
  readonly path: FieldPath;
}

/** The verbs that a task can carry out too. */
export type SimpleVerb =
  | { readonly kind: "select"; readonly columns: readonly SelectedColumn[] }
  | { readonly kind: "filter"; readonly condition: Condition }
  | { readonly kind: "limit"; readonly count: number };

export interface SortVerb {
  readonly kind: "sort";
  readonly keys: readonly { readonly path: FieldPath; readonly descending: boolean; readonly nullsFirst: boolean }[];
}

/** Gives the keys, then the aggregates. */
export interface GroupVerb {
  readonly kind: "group";
  readonly keys: readonly FieldPath[];
  /** A count without a path is of the rows. */
  readonly aggregates: readonly { readonly fn: AggregateFunction; readonly path?: FieldPath }[];
}

export interface JoinVerb {
  readonly kind: "join";
  readonly how: JoinKind;
  /** The columns of both inputs in turn, under the names that `on` and `columns` use. */
  readonly pair: Schema;
  readonly on: Condition;
  /** Each column of the result is the first of these that is not null. */
  readonly columns: readonly (readonly string[])[];
}

export type Verb =
  | SimpleVerb
  | SortVerb
  | GroupVerb
  | JoinVerb
  | { readonly kind: "where"; readonly text: string; readonly params: SqlParams }
  | { readonly kind: "distinct" }
  /** By name. Where several inputs have a column, it has one type. */
  | { readonly kind: "union" };

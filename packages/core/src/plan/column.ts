import type { Comparison } from "../plugin/contracts.js";
import type { AggregateFunction } from "../plugin/verbs.js";
import { compareWithColumn, compareWithValues, type Literal } from "./comparisons.js";
import { Predicate } from "./predicate.js";

/** A value, or another column. */
export type Operand = Literal | ColumnRef;

/** A column under another name, for `select` and `groupBy`. */
export interface Alias<Name extends string = string, As extends string = string> {
  readonly kind: "alias";
  readonly column: Name;
  readonly name: As;
}

/** A column with a direction, for `orderBy`. */
export interface SortKey<Name extends string = string> {
  readonly kind: "sort";
  readonly column: Name;
  readonly descending: boolean;
  readonly nulls: "first" | "last";
}

/** A column's values in a group, made into one, for `agg`. */
export interface Aggregate<Name extends string = string, Fn extends AggregateFunction = AggregateFunction> {
  readonly kind: "aggregate";
  readonly column: Name;
  readonly fn: Fn;
}

const NAME = Symbol.for("headrace.columnName");

/** The name of a `col(...)` from any copy of this package, or undefined for anything else. */
export function columnNameOf(value: unknown): string | undefined {
  return (value as ColumnRef | null | undefined)?.[NAME];
}

/**
 * A column, or a struct's field such as `a.b`. `Name` is there for a strict DataFrame to check, and any `ColumnRef` can
 * be assigned to any other. The comparisons have the same type parameter, so that `col(name)[op](value)` compiles.
 */
export class ColumnRef<Name extends string = string> {
  /** @internal */
  readonly [NAME]: string;

  /** @internal */
  constructor(name: string) {
    this[NAME] = name;
  }

  /**
   * Equal to a value, or to another column.
   * @example df.where(col("src").eq(col("dst")))
   */
  eq<const Value extends Operand>(value: Value): Predicate<[Name, "equal", Value]> {
    return this.#compare("eq", value);
  }

  /**
   * Not equal. A null cell is neither equal nor unequal, so its row is left out.
   * @example df.where(col("act").ne("allow"))
   */
  ne<const Value extends Operand>(value: Value): Predicate<[Name, "equal", Value]> {
    return this.#compare("ne", value);
  }

  /**
   * Less than. Text sorts by its UTF-8 bytes.
   * @example df.where(col("dpt").lt(1024))
   */
  lt<const Value extends Operand>(value: Value): Predicate<[Name, "order", Value]> {
    return this.#compare("lt", value);
  }

  /**
   * Less than or equal.
   * @example df.where(col("rt").lte(new Date()))
   */
  lte<const Value extends Operand>(value: Value): Predicate<[Name, "order", Value]> {
    return this.#compare("lte", value);
  }

  /**
   * Greater than.
   * @example df.where(col("out").gt(col("in")))
   */
  gt<const Value extends Operand>(value: Value): Predicate<[Name, "order", Value]> {
    return this.#compare("gt", value);
  }

  /**
   * Greater than or equal.
   * @example df.where(col("rt").gte("2024-03-17T00:00:00Z"))
   */
  gte<const Value extends Operand>(value: Value): Predicate<[Name, "order", Value]> {
    return this.#compare("gte", value);
  }

  /**
   * Within a range. Both ends count.
   * @example df.where(col("dpt").between(20, 23))
   */
  between<Low extends Operand, High extends Operand>(low: Low, high: High): Predicate<[Name, "order", Low | High]> {
    return this.gte(low).and(this.lte(high));
  }

  /**
   * Equal to one of these, which may come in arrays.
   * @example df.where(col("dpt").isIn(22, 23))
   */
  isIn<const Value extends Operand>(
    ...values: readonly (Value | readonly Value[])[]
  ): Predicate<[Name, "equal", Value]>;
  /**
   * Equal to one of these, which are of several types.
   * @example df.where(col("dpt").isIn(22, col("spt")))
   */
  isIn(...values: readonly (Operand | readonly Operand[])[]): Predicate<[Name, "null", never]>;
  isIn(...values: readonly (Operand | readonly Operand[])[]): Predicate {
    const all = values.flat();
    const columns = all.filter((value) => columnNameOf(value) !== undefined);
    const literals = all.filter((value) => columnNameOf(value) === undefined) as Literal[];
    return columns.reduce((either: Predicate, column) => either.or(this.eq(column)), this.#test("in", literals));
  }

  /**
   * Text that starts with this. Case counts.
   * @example df.where(col("src").startsWith("10."))
   */
  startsWith<const Value extends Operand>(text: Value & Text): Predicate<[Name, "text", Value]> {
    return this.#compare("startsWith", text);
  }

  /**
   * Text that ends with this. Case counts.
   * @example df.where(col("dhost").endsWith(".example"))
   */
  endsWith<const Value extends Operand>(text: Value & Text): Predicate<[Name, "text", Value]> {
    return this.#compare("endsWith", text);
  }

  /**
   * Text that has this in it. Case counts.
   * @example df.where(col("msg").contains("denied"))
   */
  contains<const Value extends Operand>(text: Value & Text): Predicate<[Name, "text", Value]> {
    return this.#compare("contains", text);
  }

  /**
   * Has no value.
   * @example df.where(col("suser").isNull())
   */
  isNull(): Predicate<[Name, "null", never]> {
    return this.#test("isNull", []);
  }

  /**
   * Has a value.
   * @example df.where(col("suser").isNotNull())
   */
  isNotNull(): Predicate<[Name, "null", never]> {
    return this.isNull().not();
  }

  /**
   * Gives the column another name in `select` or `groupBy`.
   * @example df.select("rt", col("peer.ip").as("ip"))
   */
  as<As extends string, Own extends string>(this: ColumnRef<Own>, name: As): Alias<Own, As> {
    return { kind: "alias", column: this[NAME] as Own, name };
  }

  /**
   * Sorts from the least up. Nulls come last, unless you say otherwise.
   * @example df.orderBy(col("rt").asc({ nulls: "first" }))
   */
  asc<Own extends string>(this: ColumnRef<Own>, { nulls = "last" }: NullOrder = {}): SortKey<Own> {
    return { kind: "sort", column: this[NAME] as Own, descending: false, nulls };
  }

  /**
   * Sorts from the greatest down. Nulls come last, unless you say otherwise.
   * @example df.orderBy(col("count").desc(), "src")
   */
  desc<Own extends string>(this: ColumnRef<Own>, order: NullOrder = {}): SortKey<Own> {
    return { ...this.asc(order), descending: true };
  }

  /**
   * How many cells of a group are not null, as a long. `col("*")` counts its rows.
   * @example df.groupBy("src").agg({ events: col("*").count() })
   */
  count<Own extends string>(this: ColumnRef<Own>): Aggregate<Own, "count"> {
    return aggregate(this, "count");
  }

  /**
   * How many different values a group has, as a long. Null is no value.
   * @example df.groupBy("src").agg({ ports: col("dpt").countDistinct() })
   */
  countDistinct<Own extends string>(this: ColumnRef<Own>): Aggregate<Own, "countDistinct"> {
    return aggregate(this, "countDistinct");
  }

  /**
   * A group's total: a long for integers, a decimal for decimals, and otherwise a double.
   * @example df.groupBy("src").agg({ bytes: col("out").sum() })
   */
  sum<Own extends string>(this: ColumnRef<Own>): Aggregate<Own, "sum"> {
    return aggregate(this, "sum");
  }

  /**
   * A group's mean, as a double.
   * @example df.groupBy("src").agg({ usual: col("out").avg() })
   */
  avg<Own extends string>(this: ColumnRef<Own>): Aggregate<Own, "avg"> {
    return aggregate(this, "avg");
  }

  /**
   * A group's least value.
   * @example df.groupBy("src").agg({ firstSeen: col("rt").min() })
   */
  min<Own extends string>(this: ColumnRef<Own>): Aggregate<Own, "min"> {
    return aggregate(this, "min");
  }

  /**
   * A group's greatest value.
   * @example df.groupBy("src").agg({ lastSeen: col("rt").max() })
   */
  max<Own extends string>(this: ColumnRef<Own>): Aggregate<Own, "max"> {
    return aggregate(this, "max");
  }

  #compare(op: Comparison, value: Operand): Predicate {
    const other = columnNameOf(value);
    if (other === undefined) return this.#test(op, [value as Literal]);
    return new Predicate((schema) => compareWithColumn(schema, this[NAME], op, other));
  }

  #test(op: Comparison, values: readonly Literal[]): Predicate {
    return new Predicate((schema) => compareWithValues(schema, this[NAME], op, values));
  }
}

type NullOrder = Partial<Pick<SortKey, "nulls">>;
type Text = string | ColumnRef;

function aggregate<Name extends string, Fn extends AggregateFunction>(
  column: ColumnRef<Name>,
  fn: Fn,
): Aggregate<Name, Fn> {
  return { kind: "aggregate", column: column[NAME] as Name, fn };
}

/**
 * Names a column, or a struct's field such as `a.b`, to filter, select, sort or aggregate by.
 * @example df.where(col("dpt").eq(22).and(col("act").ne("allow")))
 */
export function col<Name extends string>(name: Name): ColumnRef<Name> {
  return new ColumnRef(name);
}

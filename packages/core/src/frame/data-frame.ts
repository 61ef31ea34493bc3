import type { Row } from "../columns/read.js";
import { col, type Alias, type ColumnRef, type SortKey } from "../plan/column.js";
import { planOf, type Plan, type Transform } from "../plan/plan.js";
import type { Predicate } from "../plan/predicate.js";
import type { JoinKind, SqlParams } from "../plugin/verbs.js";
import type { Engine } from "../run/engine.js";
import { checkSchema } from "../schema/check.js";
import type { SchemaLike } from "../schema/ddl.js";
import { HeadraceError } from "../support/errors.js";
import { Actions, ROWS } from "./actions.js";
import { GroupedData } from "./grouped-data.js";
import type { OptionValues } from "./option-types.js";
import type { KnownFormat, OptionsOf } from "./reader.js";
import type * as Types from "./row-types.js";
import type { CheckColumns, CheckPredicate, Lenient, NameIn, OneOrMany, WholeNameIn } from "./strict-types.js";
import { chooseColumns, drop, rename, select, type Selectable } from "./verbs/columns.js";
import { withColumn, type RowFunction } from "./verbs/functions.js";
import { aggregate, distinct } from "./verbs/group.js";
import { join, type JoinOn } from "./verbs/join.js";
import { checkQuerySize, limit, withStep } from "./verbs/query.js";
import type { Rows } from "./verbs/rows.js";
import { orderBy, type Sortable } from "./verbs/sort.js";
import { union } from "./verbs/union.js";
import { where } from "./verbs/where.js";

/** The options of a format, and a `schema` in place of inference. */
type ParseOptions<Format> =
  OptionValues<OptionsOf<Format>> | { readonly schema: SchemaLike; readonly [name: string]: unknown };

type Column<R> = OneOrMany<NameIn<R> | Everything | ColumnRef | Alias>;
type SortColumn<R> = OneOrMany<NameIn<R> | ColumnRef | SortKey>;
type Everything = "*" | `${string}.*`;

/**
 * A table that is read only when an action asks for it, and afresh by each. Every method leaves it as it is, and gives
 * a new one.
 *
 * `R` is the type of its rows, and `Other` that of the column names which it takes beside those of `R`. Methods whose
 * types compute take both from `this`, which keeps a DataFrame of some rows assignable to one of wider rows.
 * An editor completes no names within a tuple, so those that take one have a second signature for plain names.
 */
export class DataFrame<R extends object = Row, Other extends string = string> extends Actions<R> {
  /** @internal */
  constructor(engine: Engine, plan: Plan) {
    super({ engine, plan });
  }

  /**
   * The same DataFrame, for which a column that `R` lacks or an operand of the wrong type is a compile error.
   * @example
   * const events = (await read.cef<{ src: string; dpt: number }>("fw.cef")).strict();
   * events.where(col("dtp").eq(22)); // Error: there is no column dtp
   */
  strict(): DataFrame<R, never> {
    return this as never;
  }

  /**
   * As the function `col`, with the names of this DataFrame for an editor to complete.
   * @example df.where(df.col("dpt").eq(22))
   */
  col<T extends object, O extends string, Name extends NameIn<T>>(
    this: DataFrame<T, O>,
    name: Name & CheckColumns<T, O, Name>,
  ): ColumnRef<Name & string> {
    return col(name as Name & string);
  }

  /**
   * Keeps every column, or every field of a struct, and then some more.
   * @example df.select("*", col("peer.ip").as("ip"))
   */
  select<T extends object, O extends string, const Items extends readonly [Everything, ...Column<T>[]]>(
    this: DataFrame<T, O>,
    ...columns: Items & CheckColumns<T, O, Items>
  ): DataFrame<Types.Selected<T, Items>, O>;
  /**
   * Keeps these columns, in this order. The others are not decoded.
   * @example df.select("rt", "src")
   */
  select<Name extends keyof R & string>(...names: readonly Name[]): DataFrame<Pick<R, Name>, Other>;
  /**
   * Keeps these columns, in this order. `a.b` is a field of the struct `a`.
   * @example df.select("rt", "peer.ip")
   */
  select(...names: readonly OneOrMany<Lenient<Other, string>>[]): DataFrame;
  /**
   * Keeps these columns, in this order, and renames those with `as`.
   * @example df.select("rt", col("src").as("client"))
   */
  select<T extends object, O extends string, const Items extends readonly Column<T>[]>(
    this: DataFrame<T, O>,
    ...columns: Items & CheckColumns<T, O, Items>
  ): DataFrame<Types.Selected<T, Items>, O>;
  select(...columns: readonly unknown[]): unknown {
    return frameOf(select(this[ROWS], columns.flat() as Selectable[]));
  }

  /**
   * Leaves out some columns.
   * @example df.drop("msg", "Rule")
   */
  drop<Name extends keyof R & string>(...names: readonly Name[]): DataFrame<Omit<R, Name>, Other>;
  /**
   * Leaves out some columns, whose names may come in arrays.
   * @example df.drop(df.columns.filter((name) => name.endsWith("Label")))
   */
  drop(...names: readonly OneOrMany<Lenient<Other, string | ColumnRef>>[]): DataFrame;
  drop(...names: readonly OneOrMany<string | ColumnRef>[]): unknown {
    return frameOf(drop(this[ROWS], names.flat()));
  }

  /**
   * Gives a column another name, in its place.
   * @example df.withColumnRenamed("dpt", "port")
   */
  withColumnRenamed<T extends object, O extends string, Old extends WholeNameIn<T, O>, New extends string>(
    this: DataFrame<T, O>,
    oldName: Old,
    newName: New,
  ): DataFrame<Types.Renamed<T, Old & string, New>, O> {
    return frameOf(rename(this[ROWS], oldName as string, newName));
  }

  /**
   * Adds a column that a function computes from each row, or replaces the one of that name. The function runs on the
   * calling thread and is given every column, so select those that it needs first.
   * @example df.withColumn("isSsh", "boolean", (row) => row.dpt === 22)
   */
  withColumn<
    T extends object,
    O extends string,
    Name extends string,
    const Type extends Types.ColumnType,
    Given extends Types.Computed<T, Type>,
  >(
    this: DataFrame<T, O>,
    name: Name,
    type: Type,
    compute: (row: T) => Given,
  ): DataFrame<Types.WithColumn<T, Name, Type, Given>, O> {
    return frameOf(withColumn(this[ROWS], name, type, compute as RowFunction));
  }

  /**
   * Keeps the rows for which a function holds. It runs on the calling thread, and is given every column.
   * @example df.where((row) => blocked.has(row.src))
   */
  where(keep: (row: R) => unknown): DataFrame<R, Other>;
  /**
   * Keeps the rows that meet a condition in DuckDB's SQL. The text must be trusted: pass users' values as parameters.
   * @example df.where("dpt < 1024 AND lower(suser) = ?", [name])
   */
  where(condition: string, params?: SqlParams): DataFrame<R, Other>;
  /**
   * Keeps the rows that meet a predicate. It is tested as they are read, and the source may skip files for it.
   * @example df.where(col("dpt").eq(22))
   */
  where<T extends object, O extends string, Uses>(
    this: DataFrame<T, O>,
    predicate: Predicate<Uses> & CheckPredicate<T, O, Uses>,
  ): DataFrame<T, O>;
  where(condition: unknown, params?: SqlParams): unknown {
    return frameOf(where(this[ROWS], condition, params));
  }

  /**
   * Another name for `where`.
   * @example df.filter((row) => blocked.has(row.src))
   */
  filter(keep: (row: R) => unknown): DataFrame<R, Other>;
  /**
   * Another name for `where`.
   * @example df.filter("dpt < ?", [1024])
   */
  filter(condition: string, params?: SqlParams): DataFrame<R, Other>;
  /**
   * Another name for `where`.
   * @example df.filter(col("dpt").eq(22))
   */
  filter<T extends object, O extends string, Uses>(
    this: DataFrame<T, O>,
    predicate: Predicate<Uses> & CheckPredicate<T, O, Uses>,
  ): DataFrame<T, O>;
  /**
   * Another name for `where`.
   * @example df.filter(col("dpt").eq(22))
   */
  filter(predicate: Lenient<Other, Predicate>): DataFrame<R>;
  filter(condition: unknown, params?: SqlParams): unknown {
    return frameOf(where(this[ROWS], condition, params));
  }

  /**
   * Keeps the first rows, and stops reading after them.
   * @example df.limit(100)
   */
  limit(count: number): DataFrame<R, Other> {
    return frameOf(limit(this[ROWS], count));
  }

  /**
   * Sorts by the first column, then by the next. Nulls come last, and rows that tie come in no fixed order.
   * @example df.orderBy("src", col("rt").desc())
   */
  orderBy<T extends object, O extends string, const Keys extends readonly SortColumn<T>[]>(
    this: DataFrame<T, O>,
    ...keys: Keys & CheckColumns<T, O, Keys>
  ): DataFrame<T, O>;
  /**
   * Sorts by these columns, each from the least up.
   * @example df.orderBy("src", "rt")
   */
  orderBy(...names: readonly WholeNameIn<R, Other>[]): DataFrame<R, Other>;
  orderBy(...keys: readonly unknown[]): unknown {
    return frameOf(orderBy(this[ROWS], keys.flat() as Sortable[]));
  }

  /**
   * Makes a group of the rows that have the same values here, null among them. With no columns, all are one group.
   * @example df.groupBy("src", "dpt").count()
   */
  groupBy<T extends object, O extends string, const Keys extends readonly Column<T>[]>(
    this: DataFrame<T, O>,
    ...keys: Keys & CheckColumns<T, O, Keys>
  ): GroupedData<T, Types.Selected<T, Keys>, O>;
  /**
   * Makes a group of the rows that have the same values in these columns.
   * @example df.groupBy("src", "dpt").count()
   */
  groupBy(...names: readonly WholeNameIn<R, Other>[]): GroupedData<Row, Row, Other>;
  groupBy(...keys: readonly unknown[]): unknown {
    const columns = chooseColumns(this.schema, keys.flat() as Selectable[]);
    return new GroupedData((aggregates) => frameOf(aggregate(this[ROWS], columns, aggregates)));
  }

  /**
   * Keeps one of each set of equal rows, in no fixed order.
   * @example df.select("src", "dst").distinct()
   */
  distinct(): DataFrame<R, Other>;
  distinct(...columns: readonly unknown[]): unknown {
    if (columns.length === 0) return frameOf(distinct(this[ROWS]));
    throw new HeadraceError("INVALID_ARGUMENT", "distinct goes by all the columns. Select some first, or use groupBy.");
  }

  /**
   * These rows, then another's, repeats and all. Columns are matched by name and take the wider type, and one that only
   * one side has is null in the other's rows.
   * @example today.union(yesterday)
   */
  union<T extends object, O extends string, More extends object>(
    this: DataFrame<T, O>,
    other: Actions<More> & Types.IfKnown<T>,
  ): DataFrame<Types.United<T, More>, O>;
  /**
   * These rows, then those of several others.
   * @example first.union(...rest)
   */
  union(...others: readonly Actions<R>[]): DataFrame<R, Other>;
  union(...others: readonly Actions<object>[]): unknown {
    return frameOf(union([this[ROWS], ...others.map((other) => rowsOf(other, "union"))]));
  }

  /**
   * Pairs the rows that are equal in some columns, which the result has once. Where both sides have another name, the
   * right one's gets `_1`. `how` is `inner` by default.
   * @example events.join(hosts, "src", "left")
   */
  join<
    T extends object,
    O extends string,
    Right extends object,
    const Key extends NameIn<Pick<T, keyof T & keyof Right>>,
    How extends JoinKind = "inner",
  >(
    this: DataFrame<T, O>,
    other: Actions<Right>,
    on: OneOrMany<Key> & CheckColumns<T, O, Key> & CheckColumns<Right, O, Key>,
    how?: How,
  ): DataFrame<Types.Joined<T, Right, Key, How>, O>;
  /**
   * Pairs the rows that meet a predicate. Where both sides have a name, the right one's gets `_1`, there too.
   * @example events.join(hosts, col("src").eq(col("ip")))
   */
  join<T extends object, O extends string, Right extends object, Uses, How extends JoinKind = "inner">(
    this: DataFrame<T, O>,
    other: Actions<Right>,
    on: Predicate<Uses> & CheckPredicate<Types.Joined<T, Right, never, "inner">, O, Uses>,
    how?: How,
  ): DataFrame<Types.Joined<T, Right, never, How>, O>;
  join(other: Actions<object>, on: JoinOn, how: JoinKind = "inner"): unknown {
    return frameOf(join(this[ROWS], rowsOf(other, "join"), on, how));
  }

  /**
   * Plans a query in which these rows are the table `self`. The text must be trusted: pass users' values as parameters.
   * @example const hourly = await df.sql("SELECT date_trunc('hour', rt) AS hour, count(*) AS n FROM self GROUP BY 1");
   */
  async sql<Next extends object = Row>(text: string, params: SqlParams = []): Promise<DataFrame<Next, Other>> {
    const self = this[ROWS];
    const source = await (await import("./sql.js")).sqlSource(text, params, { engine: self.engine, self });
    return new DataFrame(self.engine, planOf(source));
  }

  /**
   * Decodes each cell of a text or binary column as one record of a format, and adds the records' columns after the
   * others, row for row. They are inferred from the cells, unless the options have a `schema`. A name that is taken
   * gets `_1`.
   * @example
   * const exported = await read.json("splunk.json");
   * const events = await exported.parse("result._raw", "cef", { pivotFields: true });
   * await events.select("result.host", "src", "dpt").show();
   */
  async parse<Next extends object = Row, Format extends KnownFormat | (string & {}) = string>(
    column: string,
    format: Format,
    options: ParseOptions<Format> = {},
  ): Promise<DataFrame<Next, Other>> {
    const { engine, plan } = this[ROWS];
    const parse = await (await import("./parse.js")).planParse(engine, plan, { column, format, options });
    const fields = [...this.schema.fields, ...parse.added.fields];
    return frameOf(withStep(this[ROWS], { ...parse, kind: "parse" }, checkSchema({ fields })));
  }

  /**
   * Adds a plugin's step to the plan, as `quenya.execute` does. It runs inside each task, on any runner.
   * @example df.transform({ description: "mask", module: "./mask.ts", args: null, inputs: [["src"]], schema })
   */
  transform<Next extends object = Row>(transform: Transform): DataFrame<Next, Other> {
    const schema = checkSchema(transform.schema);
    return frameOf(withStep(this[ROWS], { ...transform, kind: "transform", schema }, schema));
  }
}

function frameOf<R extends object, Other extends string>(rows: Rows): DataFrame<R, Other> {
  checkQuerySize(rows);
  return new DataFrame(rows.engine, rows.plan);
}

function rowsOf(other: Actions<object>, method: string): Rows {
  const rows = (other as Actions<object> | null | undefined)?.[ROWS];
  if (rows) return rows;
  throw new HeadraceError("INVALID_ARGUMENT", `${method} takes a DataFrame. If it comes from load or sql, await it.`);
}

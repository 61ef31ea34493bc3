import type { Row } from "../columns/read.js";
import { col, type Aggregate } from "../plan/column.js";
import type { DataFrame } from "./data-frame.js";
import type { Aggregated, Counted } from "./row-types.js";
import type { CheckColumns } from "./strict-types.js";

type NamedAggregates = Readonly<Record<string, Aggregate>>;

/** Gives a DataFrame of the groups' keys and these aggregates. */
type Aggregator = <R extends object, Other extends string>(aggregates: NamedAggregates) => DataFrame<R, Other>;

/** Rows in groups, as `groupBy` gives them. Each method gives a row for each group, in no fixed order. */
export class GroupedData<R extends object = Row, Keys = Row, Other extends string = string> {
  readonly #aggregate: Aggregator;

  /** @internal */
  constructor(aggregate: Aggregator) {
    this.#aggregate = aggregate;
  }

  /**
   * The keys, and the number of rows as the long `count`.
   * @example df.groupBy("src").count().orderBy(col("count").desc())
   */
  count(): DataFrame<Counted<Keys>, Other> {
    return this.#aggregate({ count: col("*").count() });
  }

  /**
   * The keys, and a column for each aggregate.
   * @example df.groupBy("src").agg({ events: col("*").count(), bytes: col("out").sum(), last: col("rt").max() })
   */
  agg<Aggregates extends NamedAggregates>(
    aggregates: Aggregates & CheckColumns<R, Other, Aggregates[keyof Aggregates]>,
  ): DataFrame<Aggregated<R, Keys, Aggregates>, Other> {
    return this.#aggregate(aggregates);
  }
}

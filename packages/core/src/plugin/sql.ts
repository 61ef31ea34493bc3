// `@headrace/core/sql`: what passes between a context and `@headrace/sql`.
import type { Batch } from "../columns/batch.js";
import type { Schema } from "../schema/types.js";
import type { Condition, Host } from "./contracts.js";
import type { Options } from "./options.js";
import type { SqlParams, Verb } from "./verbs.js";

export { ARRAY_CLASSES } from "../columns/pack.js";
export { bytesOf } from "../columns/size.js";
export { JobQueue, type Turn } from "../support/queue.js";
export { formatDecimal } from "../values/decimal.js";
export { operandReader } from "../values/operands.js";
export { isColumnComparison } from "./verbs.js";
export type { ColumnComparison, GroupVerb, JoinVerb, SqlParams, SqlValue, Verb } from "./verbs.js";

/** What `context.sql` calls. It gives nothing for statements without a result. */
export type SqlEngine = (text: string, params: SqlParams, catalog: SqlCatalog) => Promise<SqlQuery | undefined>;

/** What a context lends its SQL engine. */
export interface SqlCatalog {
  /** The path is the option `path`, and the schema is DDL text. */
  load(sources: readonly { format: string; options: Options; schema?: string }[]): Promise<SqlTable[]>;
  /** The format that `read.load(path)` would take. */
  guessFormat?(path: string): Promise<string>;
  table(query: SqlQuery): SqlTable;
  /** Names ignore case. */
  view(name: string): SqlTable | undefined;
  viewNames(): string[];
  setView(name: string, table: SqlTable | undefined): void;
}

export interface SqlTable {
  readonly schema: Schema;
  /** The query that its rows come from, if they do. */
  readonly query?: SqlQuery;
  /** Whether anything is done to the rows after they leave their source or query. */
  readonly hasSteps?: boolean;
  /** Whether its source is a stream, whose rows should not wait for more. */
  readonly isStream?: boolean;
  /** The tables that its rows are made from, if they come from a DataFrame method. */
  readonly inputs?: readonly SqlTable[];
  /** That method, if the engine may carry it out in place of a `scan`. The catalog is for the tables in its text. */
  readonly method?: { readonly verb: Verb; readonly catalog: SqlCatalog };
  /**
   * Gives these columns, in this order, as part of the action that `host` serves.
   * `shape` has the same columns, less the nested fields that are to be left out.
   */
  scan(
    demand: { columns: readonly string[]; shape?: Schema; filters: readonly Condition[]; signal: AbortSignal },
    host: Host,
  ): AsyncIterable<Batch>;
}

export interface SqlQuery {
  readonly schema: Schema;
  /** For `explain`. */
  readonly inputs: readonly { readonly table: SqlTable; readonly filters: readonly Condition[] }[];
  run(host: Host): AsyncIterable<Batch>;
}

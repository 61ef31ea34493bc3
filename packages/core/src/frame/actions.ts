import type { Table } from "../columns/arrow-table.js";
import type { Batch } from "../columns/batch.js";
import { rowReader, type RowOptions } from "../columns/read.js";
import { Action } from "../run/action.js";
import { wholeNumber } from "../run/engine.js";
import { schemaTree, typeName } from "../schema/describe.js";
import { allColumns } from "../schema/paths.js";
import { fieldNames, type Schema } from "../schema/types.js";
import { gather } from "../support/async.js";
import { HeadraceError } from "../support/errors.js";
import { printable } from "../support/printable.js";
import type { Converting, IfConverted, RowAs } from "./converted-types.js";
import type { TableOptions } from "./table.js";
import { explain } from "./verbs/explain.js";
import { limit } from "./verbs/query.js";
import type { Rows } from "./verbs/rows.js";
import { DataFrameWriter } from "./writer.js";

export interface ActionOptions {
  /** Aborting it stops the action with the error code `CANCELLED`. */
  readonly signal?: AbortSignal;
}

export interface ShowOptions extends ActionOptions, Partial<TableOptions> {
  /** 20 by default. */
  readonly rows?: number;
}

const INSPECTED_COLUMNS = 100;
const INSPECTED_TYPE_LENGTH = 80;

/** @internal */
export const ROWS = Symbol.for("headrace.rows");

/** The half of a DataFrame that tells of its rows, and reads them. */
export class Actions<R extends object> implements AsyncIterable<R> {
  readonly #rows: Rows;

  /** @internal */
  constructor(rows: Rows) {
    this.#rows = rows;
  }

  /** @internal */
  get [ROWS](): Rows {
    return this.#rows;
  }

  /**
   * The columns, each with its name, its type and whether it may be null.
   * @example df.schema.fields.filter(({ type }) => type === "timestamp")
   */
  get schema(): Schema {
    return this.#rows.plan.schema;
  }

  /**
   * The names of the columns, in order.
   * @example df.select(df.columns.filter((name) => name.startsWith("device")))
   */
  get columns(): string[] {
    return fieldNames(this.schema);
  }

  /**
   * A writer for these rows.
   * @example await df.write.mode("overwrite").parquet("lake/events");
   */
  get write(): DataFrameWriter {
    return new DataFrameWriter(this.#rows.engine, this.#rows.plan);
  }

  /**
   * Prints the columns and their nested fields as a tree.
   * @example df.printSchema();
   */
  printSchema(): void {
    console.log(schemaTree(this.schema));
  }

  /**
   * Describes what is read, what is pushed down to the source, and where the work runs.
   * @example console.log(df.where(col("dpt").eq(22)).select("src").explain());
   */
  explain(): string {
    return explain(this.#rows);
  }

  /**
   * Names these rows in the SQL of this context.
   * @example
   * df.createOrReplaceTempView("events");
   * const denied = await sql("FROM events WHERE act = 'deny'");
   */
  createOrReplaceTempView(name: string): void {
    if (typeof name !== "string" || name === "") throw new HeadraceError("INVALID_ARGUMENT", "A view needs a name.");
    this.#rows.engine.views.set(name.toLowerCase(), { name, plan: this.#rows.plan });
  }

  /**
   * Counts the rows, and decodes only the columns that it must.
   * @example const denied = await df.where(col("act").eq("deny")).count();
   */
  async count({ signal }: ActionOptions = {}): Promise<number> {
    const { engine, plan } = this.#rows;
    let count = 0;
    for await (const { numRows } of new Action(engine, plan, []).batches(signal)) count += numRows;
    return count;
  }

  /**
   * All the rows, with their types changed as the options say.
   * @example response.end(JSON.stringify(await df.collect({ json: true })));
   */
  collect<T extends object, Options extends ActionOptions & Converting>(
    this: Actions<T>,
    options: Options & IfConverted<T, Options>,
  ): Promise<RowAs<T, Options>[]>;
  /**
   * All the rows, as plain objects. For more than memory holds, use `rows`.
   * @example const rows = await df.collect();
   */
  collect(options?: ActionOptions & RowOptions): Promise<R[]>;
  collect(options: ActionOptions & RowOptions = {}): Promise<unknown[]> {
    return collect(this.#rows, options);
  }

  /**
   * The first rows, with their types changed as the options say.
   * @example const page = await df.take(50, { longs: "number" });
   */
  take<T extends object, Options extends ActionOptions & Converting>(
    this: Actions<T>,
    count: number,
    options: Options & IfConverted<T, Options>,
  ): Promise<RowAs<T, Options>[]>;
  /**
   * The first rows. No more is read than they need.
   * @example const latest = await df.orderBy(col("rt").desc()).take(10);
   */
  take(count: number, options?: ActionOptions & RowOptions): Promise<R[]>;
  async take(count: number, options: ActionOptions & RowOptions = {}): Promise<unknown[]> {
    return collect(limit(this.#rows, count), options);
  }

  /**
   * The first row, with its types changed as the options say.
   * @example const totals = await df.groupBy().count().first({ longs: "number" });
   */
  first<T extends object, Options extends ActionOptions & Converting>(
    this: Actions<T>,
    options: Options & IfConverted<T, Options>,
  ): Promise<RowAs<T, Options> | undefined>;
  /**
   * The first row, or undefined if there is none.
   * @example const earliest = await df.orderBy("rt").first();
   */
  first(options?: ActionOptions & RowOptions): Promise<R | undefined>;
  async first(options: ActionOptions & RowOptions = {}): Promise<unknown> {
    return (await this.take(1, options))[0];
  }

  /**
   * Streams the rows, with their types changed as the options say.
   * @example for await (const row of df.rows({ json: true })) response.write(`${JSON.stringify(row)}\n`);
   */
  rows<T extends object, Options extends ActionOptions & Converting>(
    this: Actions<T>,
    options: Options & IfConverted<T, Options>,
  ): AsyncGenerator<RowAs<T, Options>>;
  /**
   * Streams the rows. `for await (const row of df)` does the same without options.
   * @example for await (const row of df.rows({ signal })) console.log(row);
   */
  rows(options?: ActionOptions & RowOptions): AsyncGenerator<R>;
  async *rows(options: ActionOptions & RowOptions = {}): AsyncGenerator<unknown> {
    for await (const batch of batchesOf(this.#rows, options)) {
      const read = rowReader(batch, options);
      for (let row = 0; row < batch.numRows && !options.signal?.aborted; row++) yield read(row);
    }
  }

  /**
   * Streams the rows. Leaving the loop stops the reading.
   * @example for await (const row of df) console.log(row);
   */
  [Symbol.asyncIterator](): AsyncIterator<R> {
    return this.rows();
  }

  /**
   * Prints the first rows as a table.
   * @example await df.show({ rows: 5, vertical: true });
   */
  async show(options: ShowOptions | number = {}): Promise<void> {
    const { rows = 20, signal, ...layout }: ShowOptions = typeof options === "number" ? { rows: options } : options;
    const { formatTable } = await import("./table.js");
    const oneMore = limit(this.#rows, wholeNumber("The number of rows", rows, 0) + 1);
    const batches = await gather(batchesOf(oneMore, { signal }));
    const width = process.stdout.isTTY ? process.stdout.columns || Infinity : Infinity;
    console.log(formatTable(this.schema, batches, rows, { width, truncate: 60, ...layout }));
  }

  /**
   * Streams the rows as Arrow tables of one batch each.
   * @example for await (const table of df.batches()) console.log(table.numRows);
   */
  async *batches(options: ActionOptions = {}): AsyncGenerator<Table> {
    const table = (await import("../columns/arrow.js")).arrowTables(this.schema);
    for await (const batch of batchesOf(this.#rows, options)) yield table([batch]);
  }

  /**
   * All the rows as one Arrow table of flechette's, with no copy of their buffers.
   * @example const ports = (await df.toArrow()).getChild("dpt").toArray();
   */
  async toArrow(options: ActionOptions = {}): Promise<Table> {
    const table = (await import("../columns/arrow.js")).arrowTables(this.schema);
    return table(await gather(batchesOf(this.#rows, options)));
  }

  /**
   * The rows in Arrow's IPC stream format, which any Arrow library reads.
   * @example response.end(await df.toIPC());
   */
  async toIPC(options: ActionOptions = {}): Promise<Uint8Array> {
    return (await import("../columns/arrow.js")).tableToStream(await this.toArrow(options));
  }

  /**
   * What `console.log` prints: the columns, and no rows, since those would have to be read.
   * @internal
   */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const { fields } = this.schema;
    const lines = fields.slice(0, INSPECTED_COLUMNS).map(({ name, type }) => `${name}: ${shortened(typeName(type))}`);
    if (fields.length > INSPECTED_COLUMNS) lines.push(`... ${fields.length - INSPECTED_COLUMNS} more columns`);
    return ["DataFrame {", ...lines.map((line) => `  ${printable(line)}`), "}"].join("\n");
  }
}

function batchesOf({ engine, plan }: Rows, { signal }: ActionOptions): AsyncGenerator<Batch> {
  return new Action(engine, plan, allColumns(plan.schema)).batches(signal);
}

async function collect(rows: Rows, options: ActionOptions & RowOptions): Promise<unknown[]> {
  const all: unknown[] = [];
  for await (const batch of batchesOf(rows, options)) {
    const read = rowReader(batch, options);
    for (let row = 0; row < batch.numRows; row++) all.push(read(row));
  }
  return all;
}

function shortened(text: string): string {
  return text.length > INSPECTED_TYPE_LENGTH ? `${text.slice(0, INSPECTED_TYPE_LENGTH)}…` : text;
}

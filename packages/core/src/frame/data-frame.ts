import type { Table } from "@uwdata/flechette";
import type { Batch } from "../columns/batch.js";
import { rowReader, type Row, type RowOptions } from "../columns/read.js";
import { explainPlan } from "../plan/explain.js";
import type { Plan, Step, Transform } from "../plan/plan.js";
import { bindPredicate, type Predicate } from "../plan/predicate.js";
import { Action, livePluginsOf } from "../run/action.js";
import { wholeNumber, type Engine } from "../run/engine.js";
import { checkSchema } from "../schema/check.js";
import { schemaTree } from "../schema/describe.js";
import { allColumns, resolveColumn } from "../schema/paths.js";
import { field, fieldNames, type Field, type Schema } from "../schema/types.js";
import { gather } from "../support/async.js";
import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import type { OptionValues } from "./option-types.js";
import type { KnownFormat, OptionsOf } from "./reader.js";
import type { TableOptions } from "./table.js";
import { DataFrameWriter } from "./writer.js";

export interface ActionOptions {
  /** Aborting it stops the action with the error code `CANCELLED`. */
  readonly signal?: AbortSignal;
}

export interface ShowOptions extends ActionOptions, Partial<TableOptions> {
  /** 20 by default. */
  readonly rows?: number;
}

/** The options of a format, and a `schema` in place of inference. */
type ParseOptions<Format> =
  OptionValues<OptionsOf<Format>> | { readonly schema: Schema | string; readonly [name: string]: unknown };

/** A table that is read only when an action asks for it, and afresh by each. Every method leaves it as it is. */
export class DataFrame<R extends object = Row> implements AsyncIterable<R> {
  readonly #engine: Engine;
  readonly #plan: Plan;

  /** @internal */
  constructor(engine: Engine, plan: Plan) {
    this.#engine = engine;
    this.#plan = plan;
  }

  get schema(): Schema {
    return this.#plan.schema;
  }

  get write(): DataFrameWriter {
    return new DataFrameWriter(this.#engine, this.#plan);
  }

  printSchema(): void {
    console.log(schemaTree(this.schema));
  }

  /** Describes what is read, what is pushed down to the source, and where the work runs. */
  explain(): string {
    const livePlugins = livePluginsOf(this.#engine, this.#plan);
    const reason =
      livePlugins.length > 0 ? `, because of live objects, which cannot leave it: ${livePlugins.join(", ")}` : "";
    return explainPlan(this.#plan, (!reason && this.#engine.runner?.description) || `the calling thread${reason}`);
  }

  /** Keeps these columns, in this order. `a.b` is a field of the struct `a`. */
  select<Name extends keyof R & string>(...names: readonly Name[]): DataFrame<Pick<R, Name>>;
  select(...names: readonly (string | readonly string[])[]): DataFrame;
  select(...names: readonly (string | readonly string[])[]): DataFrame {
    return this.#select(names.flat().map((name) => resolveColumn(this.schema, name)));
  }

  drop<Name extends keyof R & string>(...names: readonly Name[]): DataFrame<Omit<R, Name>>;
  drop(...names: readonly (string | readonly string[])[]): DataFrame;
  drop(...names: readonly (string | readonly string[])[]): DataFrame {
    const dropped = names.flat().map((name) => {
      const [column, ...nested] = resolveColumn(this.schema, name);
      if (nested.length === 0) return column;
      throw new HeadraceError(
        "INVALID_ARGUMENT",
        `Only whole columns can be dropped. Select the fields that you want in place of ${quoted(name)}.`,
      );
    });
    return this.#select(this.schema.fields.filter((column) => !dropped.includes(column)).map((column) => [column]));
  }

  filter(predicate: Predicate): DataFrame<R> {
    return this.#then({ kind: "filter", condition: bindPredicate(predicate, this.schema) });
  }

  limit(count: number): DataFrame<R> {
    return this.#then({ kind: "limit", count: wholeNumber("A limit", count, 0) });
  }

  /**
   * Decodes each cell of a text or binary column as one record of a format, and adds the records' columns after the
   * others, row for row. They are inferred from the cells, unless the options have a `schema`. A name that is taken
   * gets `_1`.
   *
   * @example
   * const exported = await read.json("splunk.json");
   * const events = await exported.parse("result._raw", "cef", { pivotFields: true });
   * await events.select("result.host", "src", "dpt").show();
   */
  async parse<Next extends object = Row, Format extends KnownFormat | (string & {}) = string>(
    column: string,
    format: Format,
    options: ParseOptions<Format> = {},
  ): Promise<DataFrame<Next>> {
    const { planParse } = await import("./parse.js");
    const parse = await planParse(this.#engine, this.#plan, { column, format, options });
    const fields = [...this.schema.fields, ...parse.added.fields];
    return this.#then({ ...parse, kind: "parse" }, checkSchema({ fields }));
  }

  /** Adds a plugin's step to the plan, as `quenya.execute` does. It runs inside each task, on any runner. */
  transform<Next extends object = Row>(transform: Transform): DataFrame<Next> {
    const schema = checkSchema(transform.schema);
    return this.#then({ ...transform, kind: "transform", schema }, schema);
  }

  /** Names these rows in the SQL of this context. */
  createOrReplaceTempView(name: string): void {
    if (typeof name !== "string" || name === "") throw new HeadraceError("INVALID_ARGUMENT", "A view needs a name.");
    this.#engine.views.set(name.toLowerCase(), { name, plan: this.#plan });
  }

  async count({ signal }: ActionOptions = {}): Promise<number> {
    let count = 0;
    for await (const { numRows } of new Action(this.#engine, this.#plan, []).batches(signal)) count += numRows;
    return count;
  }

  async collect(options: ActionOptions & RowOptions = {}): Promise<R[]> {
    const rows: R[] = [];
    for await (const batch of this.#batches(options)) {
      const read = rowReader(batch, options);
      for (let row = 0; row < batch.numRows; row++) rows.push(read(row) as R);
    }
    return rows;
  }

  /** Streams the rows. `for await (const row of df)` does the same without options. */
  async *rows(options: ActionOptions & RowOptions = {}): AsyncGenerator<R> {
    for await (const batch of this.#batches(options)) {
      const read = rowReader(batch, options);
      for (let row = 0; row < batch.numRows && !options.signal?.aborted; row++) yield read(row) as R;
    }
  }

  [Symbol.asyncIterator](): AsyncIterator<R> {
    return this.rows();
  }

  /** Prints the first rows as a table. */
  async show(options: ShowOptions | number = {}): Promise<void> {
    const { rows = 20, signal, ...layout }: ShowOptions = typeof options === "number" ? { rows: options } : options;
    const { formatTable } = await import("./table.js");
    const batches = await gather(this.limit(wholeNumber("The number of rows", rows, 0) + 1).#batches({ signal }));
    const width = process.stdout.isTTY ? process.stdout.columns || Infinity : Infinity;
    console.log(formatTable(this.schema, batches, rows, { width, truncate: 60, ...layout }));
  }

  /** Streams the rows as Arrow tables of one batch each. */
  async *batches(options: ActionOptions = {}): AsyncGenerator<Table> {
    const table = (await import("../columns/arrow.js")).arrowTables(this.schema);
    for await (const batch of this.#batches(options)) yield table([batch]);
  }

  async toArrow(options: ActionOptions = {}): Promise<Table> {
    return (await import("../columns/arrow.js")).arrowTables(this.schema)(await gather(this.#batches(options)));
  }

  /** The rows in Arrow's IPC stream format. */
  async toIPC(options: ActionOptions = {}): Promise<Uint8Array> {
    return (await import("../columns/arrow.js")).tableToStream(await this.toArrow(options));
  }

  #batches({ signal }: ActionOptions): AsyncGenerator<Batch> {
    return new Action(this.#engine, this.#plan, allColumns(this.schema)).batches(signal);
  }

  /** Each chain is a column, then any fields below it. */
  #select(chains: readonly (readonly Field[])[]): DataFrame {
    const columns = chains.map((chain) => ({
      name: fieldNames({ fields: chain }).join("."),
      path: fieldNames({ fields: chain }),
    }));
    const fields = chains.map((chain, index) =>
      field(
        columns[index].name,
        chain.at(-1)!.type,
        chain.some(({ nullable }) => nullable),
      ),
    );
    return this.#then({ kind: "select", columns }, checkSchema({ fields }));
  }

  #then<Next extends object>(step: Step, schema = this.schema): DataFrame<Next> {
    return new DataFrame(this.#engine, { source: this.#plan.source, steps: [...this.#plan.steps, step], schema });
  }
}

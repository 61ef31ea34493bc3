import type { Batch } from "../columns/batch.js";
import { project } from "../columns/project.js";
import { describeCondition } from "../plan/filter.js";
import { planOf, type Source } from "../plan/plan.js";
import { PluginHost } from "../plugin/host.js";
import { OptionSet, type Options } from "../plugin/options.js";
import type { SqlCatalog, SqlParams, SqlQuery, SqlTable } from "../plugin/sql.js";
import type { Engine } from "../run/engine.js";
import { sourceStreams } from "../run/given.js";
import { toSchema } from "../schema/ddl.js";
import type { Schema } from "../schema/types.js";
import { HeadraceError } from "../support/errors.js";
import { localSource } from "./local-source.js";
import { memorySource } from "./memory.js";
import { withOptions } from "./option-types.js";
import { loadPaths } from "./reader.js";
import { loadSqlEngine } from "./sql-engine.js";
import { demandOn, readDemand } from "./verbs/demand.js";
import { derivationOf, mutedByAll, queryOf, type Rows } from "./verbs/rows.js";

const SELF = "self";

type SourceRequest = Parameters<SqlCatalog["load"]>[0][number];

/** What the tables in some SQL text are looked up in. */
interface Scope {
  readonly engine: Engine;
  /** The context's own, by default. */
  readonly views?: Engine["views"];
  /** For the sources that the text names. */
  readonly options?: Options;
  /** The table `self`. */
  readonly self?: Rows;
}

/** Hands SQL to the context's engine, and makes a source of the result. */
export async function sqlSource(text: string, params: SqlParams, scope: Scope): Promise<Source> {
  if (typeof text !== "string" || typeof params !== "object" || params === null)
    throw new HeadraceError("INVALID_ARGUMENT", "sql takes text, then an array or an object of parameters.");
  const query = await plan(text, params, scope);
  return query ? querySource(query) : memorySource([], { fields: [] });
}

/** The query for a chain of verbs. */
export async function planRows(self: Rows): Promise<SqlQuery> {
  return (await plan(`FROM ${SELF}`, [], { engine: self.engine, self }))!;
}

async function plan(text: string, params: SqlParams, scope: Scope): Promise<SqlQuery | undefined> {
  const planSql = await loadSqlEngine();
  return planSql(text, params, createCatalog(scope));
}

function createCatalog({ engine, views = engine.views, options: shared = {}, self }: Scope): SqlCatalog {
  const tableOf = (source: Source): SqlTable => new PlanTable({ engine, plan: planOf(source) });
  return {
    async load(sources) {
      const shares = await shareOptions(engine, shared, sources);
      const tables: SqlTable[] = [];
      for (const [index, { format, options, schema }] of sources.entries()) {
        const state = {
          format,
          options: withOptions(shares[index], options),
          schema: schema === undefined ? undefined : toSchema(schema),
        };
        tables.push(tableOf(await loadPaths(engine, state, [])));
      }
      return tables;
    },
    guessFormat: async (path) => (await import("./guess.js")).guessFormat(engine, [path], shared),
    table: (query) => tableOf(querySource(query)),
    view(name) {
      if (self && name.toLowerCase() === SELF) return new PlanTable(self);
      const plan = views.get(name.toLowerCase())?.plan;
      return plan && new PlanTable({ engine, plan });
    },
    viewNames: () => [...new Set([...(self ? [SELF] : []), ...Array.from(views.values(), ({ name }) => name)])],
    setView(name, table) {
      if (table) views.set(name.toLowerCase(), { name, plan: (table as PlanTable).rows.plan });
      else views.delete(name.toLowerCase());
    },
  };
}

/** Each option goes to the sources that know it. One that none knows goes to all, which then say so. */
async function shareOptions(engine: Engine, shared: Options, sources: readonly SourceRequest[]): Promise<Options[]> {
  if (sources.length < 2) return [shared];
  const host = new PluginHost(engine);
  const known = await Promise.all(
    sources.map(async ({ format, options }) => {
      const owners = [await host.provider(format), await host.storeProvider(String(options.path))];
      return new OptionSet(...owners.map((owner) => owner.options)).known(shared);
    }),
  );
  const unknown = Object.entries(shared).filter(([name]) => !known.some((options) => Object.hasOwn(options, name)));
  return known.map((options) => ({ ...options, ...Object.fromEntries(unknown) }));
}

function querySource(query: SqlQuery): Source {
  const { schema, inputs, run } = query;
  const plans = inputs.map(({ table }) => (table as PlanTable).rows.plan);
  const described = inputs.map(({ filters }, index) =>
    [plans[index].source.description, ...filters.map((filter) => `pushed filter: ${describeCondition(filter)}`)].join(
      ", ",
    ),
  );
  return {
    ...localSource("sql", { schema, muted: mutedByAll(plans) }, run),
    description: ["sql", ...described.map((text) => `[${text}]`)].join(" "),
    livePlugins: ["the query, whose sources may run elsewhere"],
    derived: true,
    query,
  };
}

class PlanTable implements SqlTable {
  readonly rows: Rows;
  readonly schema: Schema;
  readonly query: SqlQuery | undefined;
  readonly hasSteps: boolean;
  readonly isStream: boolean;

  constructor(rows: Rows) {
    this.rows = rows;
    this.schema = rows.plan.schema;
    this.query = rows.plan.source.query;
    this.hasSteps = rows.plan.steps.length > 0;
    this.isStream = sourceStreams(rows.plan.source).length > 0;
  }

  get inputs(): SqlTable["inputs"] {
    return derivationOf(this.rows.plan)?.inputs.map((input) => new PlanTable(input));
  }

  get method(): SqlTable["method"] {
    const query = queryOf(this.rows.plan);
    return query && { verb: query.verb, catalog: createCatalog({ engine: this.rows.engine, views: query.views }) };
  }

  scan: SqlTable["scan"] = ({ columns, shape, filters, signal }, host) => {
    const wanted = shape ?? { fields: columns.map((name) => this.schema.fields.find((field) => field.name === name)!) };
    return inShape(readDemand(demandOn(this.rows, { columns: wanted, filters }), host, signal), wanted);
  };
}

/** In the query's order. A step may have needed more of a struct than the query does. */
async function* inShape(batches: AsyncIterable<Batch>, shape: Schema): AsyncGenerator<Batch> {
  for await (const batch of batches) yield project(batch, shape);
}

import type { Batch } from "../columns/batch.js";
import { project } from "../columns/project.js";
import { describeCondition } from "../plan/filter.js";
import { mutedKinds, planOf, type Plan, type Source, type Step } from "../plan/plan.js";
import { PluginHost } from "../plugin/host.js";
import { OptionSet, type Options } from "../plugin/options.js";
import type { SqlCatalog, SqlParams, SqlQuery, SqlTable } from "../plugin/sql.js";
import { Action } from "../run/action.js";
import type { Engine } from "../run/engine.js";
import { toSchema } from "../schema/ddl.js";
import { leafPaths } from "../schema/paths.js";
import type { Schema } from "../schema/types.js";
import { HeadraceError } from "../support/errors.js";
import { localSource } from "./local-source.js";
import { memorySource } from "./memory.js";
import { withOptions } from "./option-types.js";
import { loadPaths } from "./reader.js";
import { loadSqlEngine } from "./sql-engine.js";

type SourceRequest = Parameters<SqlCatalog["load"]>[0][number];

/** Hands SQL to the context's engine, and makes a source of the result. */
export async function sqlSource(engine: Engine, text: string, params: SqlParams, options: Options): Promise<Source> {
  if (typeof text !== "string" || typeof params !== "object" || params === null)
    throw new HeadraceError("INVALID_ARGUMENT", "sql takes text, then an array or an object of parameters.");
  const planSql = await loadSqlEngine();
  const query = await planSql(text, params, createCatalog(engine, options));
  return query ? querySource(query) : memorySource([], { fields: [] });
}

function createCatalog(engine: Engine, shared: Options): SqlCatalog {
  const { views } = engine;
  const tableOf = (source: Source): SqlTable => new PlanTable(engine, planOf(source));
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
      const plan = views.get(name.toLowerCase())?.plan;
      return plan && new PlanTable(engine, plan);
    },
    viewNames: () => Array.from(views.values(), ({ name }) => name),
    setView(name, table) {
      if (table) views.set(name.toLowerCase(), { name, plan: (table as PlanTable).plan });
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
  const plans = inputs.map(({ table }) => (table as PlanTable).plan);
  const described = inputs.map(({ filters }, index) =>
    [plans[index].source.description, ...filters.map((filter) => `pushed filter: ${describeCondition(filter)}`)].join(
      ", ",
    ),
  );
  const muted = plans.flatMap(mutedKinds).filter((kind) => plans.every((plan) => mutedKinds(plan).includes(kind)));
  return {
    ...localSource("sql", { schema, muted }, run),
    description: ["sql", ...described.map((text) => `[${text}]`)].join(" "),
    livePlugins: ["the query, whose sources may run elsewhere"],
    derived: true,
    query,
  };
}

class PlanTable implements SqlTable {
  readonly plan: Plan;
  readonly schema: Schema;
  readonly query: SqlQuery | undefined;
  readonly hasSteps: boolean;
  readonly #engine: Engine;

  constructor(engine: Engine, plan: Plan) {
    this.#engine = engine;
    this.plan = plan;
    this.schema = plan.schema;
    this.query = plan.source.query;
    this.hasSteps = plan.steps.length > 0;
  }

  scan: SqlTable["scan"] = ({ columns, shape, filters, signal }, host) => {
    const steps: Step[] = [
      ...this.plan.steps,
      ...filters.map((condition) => ({ kind: "filter", condition }) as const),
      { kind: "select", columns: columns.map((name) => ({ name, path: [name] })) },
    ];
    const wanted = shape ? leafPaths(shape) : columns.map((name) => [name]);
    const parent = this.#engine.actions.get(host.signal);
    const batches = new Action(this.#engine, { ...this.plan, steps }, wanted, parent).batches(signal);
    return shape ? inShape(batches, shape) : batches;
  };
}

/** A step may have needed more of a struct than the query does. */
async function* inShape(batches: AsyncIterable<Batch>, shape: Schema): AsyncGenerator<Batch> {
  for await (const batch of batches) yield project(batch, shape);
}

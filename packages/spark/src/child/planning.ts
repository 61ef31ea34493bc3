// The requests that PySpark's driver makes.
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { HeadraceError, quoted, typeName, type Context, type ContextOptions, type DataFrame } from "@headrace/core";
import type { Runner, Schema } from "@headrace/core";
import { requireModule } from "@headrace/core/runner";
import { SPLIT_BYTES } from "../options.js";
import { divideTask, forwardedEnvironment } from "../protocol.js";
import { directoryColumns, TaskCollector } from "./collector.js";
import { toPredicate, type SparkCondition } from "./conditions.js";
import { fromSparkSchema, toSparkSchema, toSparkType, type SparkStruct } from "./spark-types.js";
import { logReport } from "./tasks.js";

/** The parts of the package `headrace` that are used. It depends on this one, so the request says where it is. */
interface Library {
  createContext(options: ContextOptions): Context;
  readonly quenya: { compile(text: string): unknown; execute(dsl: unknown, df: DataFrame): DataFrame };
}

interface ProjectRequest {
  readonly library: string;
  readonly plugins: readonly string[];
  readonly setup?: string | null;
}

interface LoadRequest extends ProjectRequest {
  readonly format: string;
  /** Spark gives the names in lower case. */
  readonly options: Readonly<Record<string, string>>;
}

interface SchemaRequest extends LoadRequest {
  readonly schema: SparkStruct;
}

interface PlanRequest extends SchemaRequest {
  /** Whether the schema is our own answer, and not the user's. */
  readonly inferred: boolean;
  readonly conditions: readonly SparkCondition[];
}

export async function describe(request: ProjectRequest & { readonly forward: readonly string[] }): Promise<object> {
  const context = await open(request);
  const modules = request.setup ? [...request.plugins, request.setup] : request.plugins;
  const urls = await Promise.all(modules.map(requireModule));
  const formats = context.formats();
  const givingWay: string[] = [];
  for (const format of formats) if (await context.givesWay(format)) givingWay.push(format);
  return { formats, givingWay, urls, env: forwardedEnvironment(request.forward) };
}

export async function schema(request: LoadRequest): Promise<object> {
  const runner = new TaskCollector(1);
  const df = await load(request, probing(runner));
  return { schema: toSparkSchema(df.schema), directories: await directoryColumns(df, runner) };
}

/** The columns of Hive directories, under a user's schema. */
export async function directories(request: SchemaRequest): Promise<object> {
  const runner = new TaskCollector(1);
  // Cutting a file into partitions would open it.
  const options = Object.fromEntries(Object.entries(request.options).filter(([name]) => name !== "partitions"));
  const df = await load({ ...request, options }, probing(runner), fromSparkSchema(request.schema));
  return { directories: await directoryColumns(df, runner) };
}

/** The tasks of a read. Those of directories that fail a condition are left out. */
export async function plan(request: PlanRequest): Promise<object> {
  const runner = new TaskCollector();
  const wanted = fromSparkSchema(request.schema);
  let df = narrowed(await load(request, { runner }, request.inferred ? undefined : wanted), wanted);
  for (const condition of request.conditions) df = df.filter(toPredicate(condition));
  const divided = (await runner.tasksOf(df)).map(divideTask);
  return { shared: divided[0]?.shared ?? null, parts: divided.map(({ part }) => part) };
}

/** Settings for a look at the first task. No file is split, and problems are left for the read to report. */
function probing(runner: Runner): ContextOptions {
  return { runner, splitSize: Number.MAX_SAFE_INTEGER, onReport: () => undefined };
}

const importLibrary = ({ library }: ProjectRequest): Promise<Library> => import(pathToFileURL(library).href);

async function open(request: ProjectRequest, options: ContextOptions = {}): Promise<Context> {
  const { createContext } = await importLibrary(request);
  const context = createContext({ workers: 0, onReport: logReport, setup: request.setup ?? undefined, ...options });
  for (const plugin of request.plugins) await context.register(plugin);
  return context;
}

async function load(request: LoadRequest, settings: ContextOptions, given?: Schema): Promise<DataFrame> {
  const { paths = "[]", quenya: program, splitsize = SPLIT_BYTES, ...options } = request.options;
  const context = await open(request, { splitSize: Number(splitsize), ...settings });
  const reader = context.read.format(request.format).options(options);
  if (program === undefined) return (given ? reader.schema(given) : reader).load(JSON.parse(paths));
  const { quenya } = await importLibrary(request);
  return quenya.execute(quenya.compile(program), await reader.load(JSON.parse(paths)));
}

/** Spark takes columns by position and does not check their types, so they must be exactly those that it expects. */
function narrowed(df: DataFrame, wanted: Schema): DataFrame {
  for (const { name, type } of wanted.fields) {
    const found = df.schema.fields.find((field) => field.name === name);
    if (found && isDeepStrictEqual(toSparkType(found.type), toSparkType(type))) continue;
    throw new HeadraceError(
      "INVALID_SCHEMA",
      `Spark expects ${quoted(name)} as ${typeName(type)}, but the source has ${found ? typeName(found.type) : "no such column"}. Correct the schema, or load again if the files have changed.`,
    );
  }
  return df.select(wanted.fields.map(({ name }) => name));
}

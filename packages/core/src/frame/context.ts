import type { DependencyContainer } from "tsyringe";
import type { Row } from "../columns/read.js";
import { planOf } from "../plan/plan.js";
import { findProvider, givesWay, listFormats } from "../plugin/formats.js";
import { describeOptions, type OptionDescription } from "../plugin/options.js";
import { spelling } from "../plugin/registry.js";
import type { Plugin } from "../plugin/shapes.js";
import type { SqlParams } from "../plugin/sql.js";
import { Engine, type ContextOptions } from "../run/engine.js";
import type { SchemaLike } from "../schema/ddl.js";
import { DataFrame } from "./data-frame.js";
import { memorySource } from "./memory.js";
import { createReader, type DataFrameReader } from "./reader.js";

type PluginClass = new (...dependencies: never[]) => Plugin;

export interface FormatDescription {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly description: string;
  readonly options: readonly OptionDescription[];
  /** Present if the format can be written. */
  readonly writer?: { readonly extensions: readonly string[]; readonly options: readonly OptionDescription[] };
}

export interface SqlOptions {
  /** Options for the sources that the text names. Each goes to those that know it. */
  readonly readOptions?: Readonly<Record<string, string | number | boolean>>;
}

/** Owns a set of plugins and threads. An idle context does not keep the process alive. */
export class Context {
  readonly #engine: Engine;

  /** @internal */
  constructor(options: ContextOptions) {
    this.#engine = new Engine(options);
  }

  /**
   * A reader with no format and no options yet.
   * @example const events = await context.read.format("cef").load("logs/");
   */
  get read(): DataFrameReader {
    return createReader(this.#engine);
  }

  /**
   * Plans a query. The text can name any file or module, so it must be trusted: pass users' values as parameters.
   * @example const ssh = await context.sql("FROM cef.`fw.cef` WHERE dpt = ?", [22]);
   */
  async sql<R extends object = Row>(
    text: string,
    params: SqlParams = [],
    options: SqlOptions = {},
  ): Promise<DataFrame<R>> {
    const scope = { engine: this.#engine, options: options.readOptions };
    const source = await (await import("./sql.js")).sqlSource(text, params, scope);
    return new DataFrame(this.#engine, planOf(source));
  }

  /**
   * The context's own tsyringe container, for the dependencies of class plugins on this thread.
   * @example context.container.register("clock", { useValue: Date });
   */
  get container(): DependencyContainer {
    return this.#engine.registry.container;
  }

  /**
   * Adds a provider, store, codec or decoder. One given by module name runs on any thread or machine; one given as
   * an object or a class runs on the calling thread.
   * @example await context.register("./gauge.ts");
   */
  register(plugin: Plugin | PluginClass | readonly (Plugin | PluginClass)[] | string): Promise<void> {
    return this.#engine.registry.register(plugin);
  }

  /**
   * The names and aliases that `format` accepts.
   * @example context.formats().includes("cef")
   */
  formats(): string[] {
    return listFormats(this.#engine.registry);
  }

  /**
   * Whether a name means a format that gives way, as `leef` does unless you have a plugin of that name.
   * @example await context.givesWay("leef")
   */
  givesWay(format: string): Promise<boolean> {
    return givesWay(this.#engine.registry, format);
  }

  /**
   * The format that `read.load` would take these paths for. The options are those of the read.
   * @example await context.guessFormat(["logs/"]); // "cef"
   */
  async guessFormat(paths: readonly string[], options: Readonly<Record<string, unknown>> = {}): Promise<string> {
    return (await import("./guess.js")).guessFormat(this.#engine, paths, options);
  }

  /**
   * What a format is, and its options for reading and writing.
   * @example const { options } = await context.describeFormat("csv");
   */
  async describeFormat(format: string): Promise<FormatDescription> {
    const registration = await findProvider(this.#engine.registry, format);
    const provider = await registration.load();
    const { description = "", options, writer } = provider;
    const isItsOwn = (name: string): boolean =>
      !registration.givesWay || spelling(registration.names, name) !== undefined;
    const [name, ...aliases] = [provider.name, ...(provider.aliases ?? [])].filter(isItsOwn);
    return {
      name,
      aliases,
      description,
      options: describeOptions(options),
      writer: writer && { extensions: writer.extensions, options: describeOptions(writer.options) },
    };
  }

  /**
   * Makes a DataFrame of a copy of some rows. They are objects or, with a schema, also arrays in its order.
   * @example const hosts = context.createDataFrame([{ ip: "10.0.0.7", owner: "ops" }]);
   */
  createDataFrame<R extends object = Row>(rows: readonly object[], schema?: SchemaLike): DataFrame<R> {
    return new DataFrame(this.#engine, planOf(memorySource(rows, schema)));
  }

  /**
   * Cancels the actions under way, and ends the threads.
   * @example await context.close();
   */
  close(): Promise<void> {
    return this.#engine.close();
  }

  /**
   * Closes the context at the end of its block.
   * @example await using context = createContext();
   */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

/**
 * A context with no formats but those in `options.plugins`. That of the package `headrace` has the bundled ones.
 * @example await using context = createContext({ workers: 2 });
 */
export function createContext(options: ContextOptions = {}): Context {
  return new Context(options);
}

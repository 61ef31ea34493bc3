import type { Row } from "../columns/read.js";
import type { FileOptions } from "../file-source/options.js";
import { streamsOf } from "../files/given/serve.js";
import { planOf, type Source } from "../plan/plan.js";
import { formatNames } from "../plugin/formats.js";
import type { Options } from "../plugin/options.js";
import type { Engine } from "../run/engine.js";
import { toSchema, type SchemaLike } from "../schema/ddl.js";
import type { Schema } from "../schema/types.js";
import { DataFrame } from "./data-frame.js";
import { Inputs } from "./inputs.js";
import { loadSource } from "./load.js";
import { LostCalls } from "./lost-calls.js";
import { withOptions, type OptionName, type OptionValues, type OptionValue } from "./option-types.js";
import { closeWithContext, onSamples } from "./streams.js";

/**
 * The options of each known format, for editor completion. A plugin adds its own:
 *
 *     declare module "@headrace/core" {
 *       interface FormatOptions { w3c: FileOptions & { strict: boolean } }
 *     }
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- plugins fill it
export interface FormatOptions {}

/**
 * The options of the bundled formats that give way. They stand apart so that a plugin may declare the same name in
 * `FormatOptions`, which then wins.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- plugins fill it
export interface FallbackFormatOptions {}

export type KnownFormat = keyof FormatOptions | keyof FallbackFormatOptions;
export type OptionsOf<Format> = Format extends keyof FormatOptions ? FormatOptions[Format] : FallbackOptionsOf<Format>;
/**
 * They are optional so that the reader still passes for a plain one, as it does for a plugin that declares no types.
 */
type FallbackOptionsOf<Format> = Format extends keyof FallbackFormatOptions
  ? FileOptions & Partial<FallbackFormatOptions[Format]>
  : FileOptions;

/**
 * What `load` reads. A string is a file, a directory or a glob. Node's streams are async iterables. A blob and a web
 * stream are named by their shapes, since Node's types and the DOM's each have their own.
 */
export type Input =
  | string
  | URL
  | Uint8Array
  | ArrayBuffer
  | Pick<Blob, "size" | "type" | "arrayBuffer">
  | AsyncIterable<Uint8Array>
  | { getReader(): { read(): unknown } };

type Paths = readonly (Input | readonly Input[])[];

/** `read.cef(path)` is short for `read.format("cef").load(path)`. */
type Shorthands = {
  readonly [Format in KnownFormat]: <R extends object = Row>(...paths: Paths) => Promise<DataFrame<R>>;
};

/** Says what to read. It is immutable: every method returns a new reader, and nothing is read before `load`. */
export interface DataFrameReader<O = FileOptions> extends Shorthands {
  /**
   * Names the format. Without one, it is guessed from the first file. A reader is immutable, so use the result: a call
   * as a statement is lost.
   *
   * @example
   * const events = await read.format("cef").load("logs/*.log.gz");
   */
  format<Format extends KnownFormat | (string & {})>(name: Format): DataFrameReader<OptionsOf<Format>>;
  /**
   * Sets an option. Names ignore case, values may be given as text, and null or undefined means unset. A reader is
   * immutable, so use the result: a call as a statement is lost.
   *
   * @example
   * let reader = read.format("csv");
   * if (hasHeader) reader = reader.option("header", true);
   */
  option<Name extends OptionName<O>>(name: Name, value: OptionValue<O, Name>): DataFrameReader<O>;
  /**
   * Sets several options, as `option` does. A reader is immutable, so use the result: a call as a statement is lost.
   *
   * @example
   * const calls = await read.options({ header: true, inferSchema: true }).csv("calls.csv");
   */
  options(options: OptionValues<O>): DataFrameReader<O>;
  /**
   * Options for whichever format is named or guessed. It takes those that it has and that `option` does not set. A
   * reader is immutable, so use the result: a call as a statement is lost.
   *
   * @example
   * const table = await read.defaults({ header: "auto", scanKeys: true }).load(upload);
   */
  defaults(options: OptionValues<object>): DataFrameReader<O>;
  /**
   * A schema, as an object, DDL text or Spark's JSON, in place of inference. A reader is immutable, so use the
   * result: a call as a statement is lost.
   *
   * @example
   * const events = await read.schema("src string, dpt int").cef(socket);
   */
  schema(schema: SchemaLike): DataFrameReader<O>;
  /**
   * Lists the files and infers the schema. An input is a path, a glob, a URL, bytes, a blob or a stream, compressed or
   * not. Bytes are copied, and serve any number of actions. A stream's schema comes from its start, and one action
   * reads it.
   *
   * @example
   * const stored = await read.format("cef").load("logs/", "old/*.gz");
   * const uploaded = await read.load(request);
   */
  load<R extends object = Row>(...paths: Paths): Promise<DataFrame<R>>;
}

interface ReaderState {
  readonly format?: string;
  readonly options: Options;
  readonly defaults?: Options;
  readonly schema?: Schema;
}

/** `context.read` is a new reader each time, and to its user they are all one. */
const lostOnFirstReader = new WeakMap<Engine, LostCalls>();

export function createReader(engine: Engine): DataFrameReader {
  if (!lostOnFirstReader.has(engine)) lostOnFirstReader.set(engine, new LostCalls());
  return readerOf(engine, { options: {} }, lostOnFirstReader.get(engine)!, () => undefined);
}

/** `lost` counts the calls on this reader, and `onUse` tells the one that it came from that it was not lost. */
function readerOf(engine: Engine, state: ReaderState, lost: LostCalls, onUse: () => void): DataFrameReader {
  const next = (method: string, change: Partial<ReaderState>): DataFrameReader =>
    readerOf(engine, { ...state, ...change }, new LostCalls(), lost.add(method));
  async function load(paths: Paths, format = state.format): Promise<DataFrame> {
    try {
      return new DataFrame(engine, planOf(await loadPaths(engine, { ...state, format }, paths)));
    } catch (error) {
      throw lost.explain(error);
    }
  }
  const methods = {
    format: (format: string) => next("format", { format: String(format) }),
    option: (name: string, value: unknown) =>
      next("option", { options: withOptions(state.options, { [name]: value }) }),
    options: (options: Options) => next("options", { options: withOptions(state.options, options) }),
    defaults: (options: Options) => next("defaults", { defaults: withOptions(state.defaults ?? {}, options) }),
    schema: (schema: SchemaLike) => next("schema", { schema: toSchema(schema) }),
    load: (...paths: Paths) => load(paths),
  };
  // Looked up on use: formats may be registered later, and finding the installed ones reads files. `await` asks for `then`.
  const isFormat = (name: string | symbol): name is string =>
    typeof name === "string" && name !== "then" && formatNames(engine.registry).includes(name);
  return new Proxy(Object.freeze(methods), {
    get(target, name) {
      onUse();
      return name in target || !isFormat(name) ? Reflect.get(target, name) : (...paths: Paths) => load(paths, name);
    },
  }) as unknown as DataFrameReader;
}

export async function loadPaths(engine: Engine, state: ReaderState, given: Paths): Promise<Source> {
  // As in Spark, a path may also come as an option.
  const entries = Object.entries(state.options);
  const isPath = ([name]: [string, unknown]): boolean => name.toLowerCase() === "path";
  const asOptions = entries.filter(isPath).flatMap(([, path]) => (path === null || path === undefined ? [] : [path]));
  const options = Object.fromEntries(entries.filter((entry) => !isPath(entry)));
  const inputs = new Inputs();
  const adding = inputs.add([...given.flat(), ...asOptions]);
  const streams = streamsOf(inputs.given);
  for (const stream of streams) closeWithContext(engine, stream);
  try {
    await adding;
    const { paths } = inputs;
    const guess = async (): Promise<string> =>
      (await import("./guess.js")).guessFormat(engine, paths, options, inputs.given);
    const format = state.format ?? (await onSamples(streams, guess));
    return await loadSource(engine, { format, paths, options, schema: state.schema }, state.defaults, inputs);
  } catch (error) {
    for (const stream of streams) stream.release();
    throw error;
  }
}

import type { Row } from "../columns/read.js";
import type { FileOptions } from "../file-source/options.js";
import { planOf, type Source } from "../plan/plan.js";
import { formatNames } from "../plugin/formats.js";
import type { Options } from "../plugin/options.js";
import type { Engine } from "../run/engine.js";
import { toSchema } from "../schema/ddl.js";
import type { Schema } from "../schema/types.js";
import { HeadraceError } from "../support/errors.js";
import { DataFrame } from "./data-frame.js";
import { loadSource } from "./load.js";
import { withOptions, type OptionName, type OptionValues, type OptionValue } from "./option-types.js";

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
type Paths = readonly (string | readonly string[])[];

/** `read.cef(path)` is short for `read.format("cef").load(path)`. */
type Shorthands = {
  readonly [Format in KnownFormat]: <R extends object = Row>(...paths: Paths) => Promise<DataFrame<R>>;
};

/** Says what to read. Every method returns a new reader, and nothing is read before `load`. */
export interface DataFrameReader<O = FileOptions> extends Shorthands {
  /** Without a format, it is guessed from the first file. */
  format<Format extends KnownFormat | (string & {})>(name: Format): DataFrameReader<OptionsOf<Format>>;
  /** Names ignore case, and values may be given as text. */
  option<Name extends OptionName<O>>(name: Name, value: OptionValue<O, Name>): DataFrameReader<O>;
  options(options: OptionValues<O>): DataFrameReader<O>;
  /**
   * Options for whichever format is named or guessed. It takes those that it has and that `option` does not set.
   *
   *     await read.defaults({ header: "auto", scanKeys: true }).load(upload);
   */
  defaults(options: OptionValues<object>): DataFrameReader<O>;
  /** A schema, or DDL text such as `src string, dpt int`, in place of inference. */
  schema(schema: Schema | string): DataFrameReader<O>;
  /** Lists the files and infers the schema. Each path is a file, a directory or a glob. */
  load<R extends object = Row>(...paths: Paths): Promise<DataFrame<R>>;
}

interface ReaderState {
  readonly format?: string;
  readonly options: Options;
  readonly defaults?: Options;
  readonly schema?: Schema;
}

export function createReader(engine: Engine, state: ReaderState = { options: {} }): DataFrameReader {
  const next = (change: Partial<ReaderState>): DataFrameReader => createReader(engine, { ...state, ...change });
  const methods = {
    format: (format: string) => next({ format: String(format) }),
    option: (name: string, value: unknown) => next({ options: withOptions(state.options, { [name]: value }) }),
    options: (options: Options) => next({ options: withOptions(state.options, options) }),
    defaults: (options: Options) => next({ defaults: withOptions(state.defaults ?? {}, options) }),
    schema: (schema: Schema | string) => next({ schema: toSchema(schema) }),
    load: (...paths: Paths) => load(engine, state, paths),
  };
  // Looked up on use: formats may be registered later, and finding the installed ones reads files. `await` asks for `then`.
  const isFormat = (name: string | symbol): name is string =>
    typeof name === "string" && name !== "then" && formatNames(engine.registry).includes(name);
  return new Proxy(Object.freeze(methods), {
    get: (target, name) =>
      name in target || !isFormat(name)
        ? Reflect.get(target, name)
        : (...paths: Paths) => load(engine, { ...state, format: name }, paths),
  }) as unknown as DataFrameReader;
}

async function load(engine: Engine, state: ReaderState, given: Paths): Promise<DataFrame> {
  return new DataFrame(engine, planOf(await loadPaths(engine, state, given)));
}

export async function loadPaths(engine: Engine, state: ReaderState, given: Paths): Promise<Source> {
  // As in Spark, a path may also come as an option.
  const entries = Object.entries(state.options);
  const isPath = ([name]: [string, unknown]): boolean => name.toLowerCase() === "path";
  const paths = [...given.flat(), ...entries.filter(isPath).map(([, path]) => path as string)];
  const options = Object.fromEntries(entries.filter((entry) => !isPath(entry)));
  if (!paths.every((path) => typeof path === "string" && path !== ""))
    throw new HeadraceError("INVALID_ARGUMENT", "Each path must be a string that is not empty.");
  const format = state.format ?? (await (await import("./guess.js")).guessFormat(engine, paths, options));
  return loadSource(engine, { format, paths, options, schema: state.schema }, state.defaults);
}

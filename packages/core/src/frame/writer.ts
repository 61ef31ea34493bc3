import type { Plan } from "../plan/plan.js";
import type { SaveMode } from "../plugin/commit.js";
import { formatNames } from "../plugin/formats.js";
import type { Engine } from "../run/engine.js";
import type { WriteRequest } from "../run/prepare-write.js";
import type { SaveControls } from "../run/save.js";
import { hasCode, HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import type { ActionOptions } from "./actions.js";
import { withOptions, type OptionName, type OptionValue, type OptionValues } from "./option-types.js";

/** The options for writing each known format, for editor completion. A plugin adds its own as for `FormatOptions`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- plugins fill it
export interface FormatWriteOptions {}

interface SaveOptions {
  readonly singleFile: boolean;
  readonly compression: "gzip" | "none";
  readonly commitId?: string;
}

type WriteOptionsOf<Format> = SaveOptions &
  (Format extends keyof FormatWriteOptions ? FormatWriteOptions[Format] : unknown);

const MODES: readonly string[] = ["error", "ignore", "append", "overwrite"] satisfies SaveMode[];

const IMMUTABLE = "A writer never changes, so go on from the one that each call returns.";

type Shorthands = {
  /**
   * Short for `format(name).save(path)`.
   * @example await df.write.option("header", true).csv("out/events");
   */
  readonly [Format in keyof FormatWriteOptions]: (path: string, controls?: SaveControls) => Promise<void>;
};

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging -- the constructor adds the shorthands */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars
export interface DataFrameWriter<O = SaveOptions> extends Shorthands {}

/**
 * Says how to write a DataFrame, and writes nothing before `save`. It never changes: every method returns a new
 * writer, so a call such as `writer.mode("append");` on a line of its own does nothing.
 */
export class DataFrameWriter<O = SaveOptions> {
  readonly #engine: Engine;
  readonly #plan: Plan;
  readonly #request: Partial<WriteRequest>;

  /** @internal */
  constructor(engine: Engine, plan: Plan, request: Partial<WriteRequest> = {}) {
    this.#engine = engine;
    this.#plan = plan;
    this.#request = request;
    // `await` would call a `then`.
    for (const format of formatNames(engine.registry).filter((name) => !(name in this) && name !== "then")) {
      const value = (path: string, controls?: SaveControls): Promise<void> => this.format(format).save(path, controls);
      Object.defineProperty(this, format, { value });
    }
  }

  /**
   * Returns a new writer for this format.
   * @example await df.write.format("parquet").save("lake/events");
   */
  format<Format extends keyof FormatWriteOptions | (string & {})>(
    name: Format,
  ): DataFrameWriter<WriteOptionsOf<Format>> {
    return this.#with({ format: name });
  }

  /**
   * Returns a new writer with this option, and leaves this one as it is. Null and undefined unset it.
   * @example await df.write.format("csv").option("header", true).save("out/events");
   */
  option<Name extends OptionName<O>>(name: Name, value: OptionValue<O, Name>): DataFrameWriter<O> {
    return this.#with({ options: withOptions(this.#request.options ?? {}, { [name]: value }) });
  }

  /**
   * Returns a new writer with these options, and leaves this one as it is.
   * @example await df.write.format("csv").options({ header: true, singleFile: true }).save("events.csv");
   */
  options(options: OptionValues<O>): DataFrameWriter<O> {
    return this.#with({ options: withOptions(this.#request.options ?? {}, options) });
  }

  /**
   * Returns a new writer that does this if the path exists, and leaves this one as it is. The default is `error`.
   * @example await df.write.mode("append").parquet("lake/events");
   */
  mode(mode: SaveMode | (string & {})): DataFrameWriter<O> {
    const word = String(mode).toLowerCase().replace("errorifexists", "error");
    if (MODES.includes(word)) return this.#with({ mode: word as SaveMode });
    throw new HeadraceError(
      "INVALID_ARGUMENT",
      `The save mode must be one of ${MODES.join(", ")}, not ${quoted(String(mode))}.`,
    );
  }

  /**
   * Returns a new writer that makes a `key=value` directory for each value of these columns, which the files lack.
   * @example await df.write.partitionBy("DeviceVendor").parquet("lake/events");
   */
  partitionBy(...columns: readonly (string | readonly string[])[]): DataFrameWriter<O> {
    return this.#with({ partitionBy: columns.flat() });
  }

  /**
   * Writes a directory of part files, or one file. If it fails, whatever was at the path is as it was.
   * @example await df.write.format("json").save("out/events", { signal });
   */
  async save(path: string, controls: SaveControls = {}): Promise<void> {
    if (typeof path !== "string" || path === "") throw new HeadraceError("INVALID_ARGUMENT", "save() needs a path.");
    try {
      await (await import("../run/save.js")).save(this.#engine, this.#plan, this.#complete(), path, controls);
    } catch (error) {
      if (hasCode(error, "PATH_EXISTS") && this.#request.mode === undefined)
        (error as Error).message += ` This writer has no mode. ${IMMUTABLE}`;
      throw error;
    }
  }

  /**
   * Streams the bytes that a single file would hold.
   * @example await pipeline(df.write.format("csv").stream(), response);
   */
  async *stream({ signal }: ActionOptions = {}): AsyncGenerator<Uint8Array> {
    yield* (await import("../run/save.js")).stream(this.#engine, this.#plan, this.#complete(), signal);
  }

  #complete(): WriteRequest {
    const { format, options = {}, mode = "error", partitionBy = [] } = this.#request;
    if (format === undefined)
      throw new HeadraceError("INVALID_ARGUMENT", `Say what to write, as in write.format("csv"). ${IMMUTABLE}`);
    return { format, options, mode, partitionBy };
  }

  #with<Next>(change: Partial<WriteRequest>): DataFrameWriter<Next> {
    return new DataFrameWriter(this.#engine, this.#plan, { ...this.#request, ...change });
  }
}

import type { Plan } from "../plan/plan.js";
import type { SaveMode } from "../plugin/commit.js";
import type { Engine } from "../run/engine.js";
import type { WriteRequest } from "../run/prepare-write.js";
import type { SaveControls } from "../run/save.js";
import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import type { ActionOptions } from "./data-frame.js";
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

/** Says how to write a DataFrame. Every method returns a new writer, and nothing is written before `save`. */
export class DataFrameWriter<O = SaveOptions> {
  readonly #engine: Engine;
  readonly #plan: Plan;
  readonly #request: Partial<WriteRequest>;

  /** @internal */
  constructor(engine: Engine, plan: Plan, request: Partial<WriteRequest> = {}) {
    this.#engine = engine;
    this.#plan = plan;
    this.#request = request;
  }

  format<Format extends keyof FormatWriteOptions | (string & {})>(
    name: Format,
  ): DataFrameWriter<WriteOptionsOf<Format>> {
    return this.#with({ format: name });
  }

  option<Name extends OptionName<O>>(name: Name, value: OptionValue<O, Name>): DataFrameWriter<O> {
    return this.#with({ options: withOptions(this.#request.options ?? {}, { [name]: value }) });
  }

  options(options: OptionValues<O>): DataFrameWriter<O> {
    return this.#with({ options: withOptions(this.#request.options ?? {}, options) });
  }

  /** What to do if the path exists. The default is `error`. */
  mode(mode: SaveMode | (string & {})): DataFrameWriter<O> {
    const word = String(mode).toLowerCase().replace("errorifexists", "error");
    if (MODES.includes(word)) return this.#with({ mode: word as SaveMode });
    throw new HeadraceError(
      "INVALID_ARGUMENT",
      `The save mode must be one of ${MODES.join(", ")}, not ${quoted(String(mode))}.`,
    );
  }

  /** Writes a `key=value` directory for each value of these columns, and leaves them out of the files. */
  partitionBy(...columns: readonly (string | readonly string[])[]): DataFrameWriter<O> {
    return this.#with({ partitionBy: columns.flat() });
  }

  /** Writes a directory of part files, or one file. If it fails, whatever was at the path is as it was. */
  async save(path: string, controls: SaveControls = {}): Promise<void> {
    if (typeof path !== "string" || path === "") throw new HeadraceError("INVALID_ARGUMENT", "save() needs a path.");
    return (await import("../run/save.js")).save(this.#engine, this.#plan, this.#complete(), path, controls);
  }

  /** Streams the bytes that a single file would hold. */
  async *stream({ signal }: ActionOptions = {}): AsyncGenerator<Uint8Array> {
    yield* (await import("../run/save.js")).stream(this.#engine, this.#plan, this.#complete(), signal);
  }

  #complete(): WriteRequest {
    const { format, options = {}, mode = "error", partitionBy = [] } = this.#request;
    if (format === undefined)
      throw new HeadraceError("INVALID_ARGUMENT", 'Say what to write, as in write.format("csv").');
    return { format, options, mode, partitionBy };
  }

  #with<Next>(change: Partial<WriteRequest>): DataFrameWriter<Next> {
    return new DataFrameWriter(this.#engine, this.#plan, { ...this.#request, ...change });
  }
}

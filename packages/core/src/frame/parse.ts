import type { Batch } from "../columns/batch.js";
import { columnAt } from "../columns/project.js";
import { inferRecords, settleRequest } from "../file-source/infer-records.js";
import type { FileInput } from "../files/input.js";
import { cellReader, type Cell } from "../parse/cells.js";
import { columnOptions, requireRecordFormat } from "../parse/format.js";
import { besideOthers } from "../parse/names.js";
import { CellPlaces } from "../parse/places.js";
import { columnInput } from "../parse/sample.js";
import type { Parse, Plan } from "../plan/plan.js";
import { findProvider } from "../plugin/formats.js";
import { PluginHost } from "../plugin/host.js";
import type { Options } from "../plugin/options.js";
import { spelling } from "../plugin/registry.js";
import { Action } from "../run/action.js";
import type { Engine } from "../run/engine.js";
import { sourceStreams } from "../run/given.js";
import { checkSchema } from "../schema/check.js";
import { typeName } from "../schema/describe.js";
import { resolveColumn, type FieldPath } from "../schema/paths.js";
import { fieldNames, type DataType } from "../schema/types.js";
import { explained, HeadraceError } from "../support/errors.js";
import { printable, quoted } from "../support/printable.js";
import { onSamples } from "./streams.js";

/** A source's description has all its paths, and there may be thousands. */
const MAX_SOURCE_LENGTH = 200;
const NO_DIRECTORIES = { fields: [], values: [] };
const ON_MALFORMED = { permissive: "keep", dropmalformed: "drop", failfast: "fail" } as const;

export interface ParseRequest {
  readonly column: string;
  readonly format: string;
  readonly options: Options;
}

/** Finds the format, checks the options, and has the format infer its columns from the cells. */
export async function planParse(engine: Engine, plan: Plan, given: ParseRequest): Promise<Parse> {
  if (typeof given.format !== "string" || typeof given.options !== "object" || given.options === null)
    throw new HeadraceError(
      "INVALID_ARGUMENT",
      "parse takes a column, the name of a format, then an object of options.",
    );
  const { path, type } = columnToParse(plan, given.column);
  const registration = await findProvider(engine.registry, given.format);
  const name = spelling(registration.names, given.format) ?? registration.names[0];
  // A format's own files, such as ASN.1 modules, are reached with the options that the source has for its stores.
  const host = new PluginHost(engine, plan.source.options);
  const provider = await host.use("provider", registration);
  const format = requireRecordFormat(provider);
  const { options, schema, described } = await columnOptions(provider, name, given.options, type);
  const origin = `the column ${quoted(path.join("."))} of ${shortened(plan.source.description)}, parsed as ${name}`;
  try {
    const request = await settleRequest(format, { format: name, paths: [origin], options, schema }, host);
    const readCells = await cellReader(type, format, request.options, origin, host);
    const places = new CellPlaces({ origin, path }, format.binary ?? false, host);
    function* cellsOf(batch: Batch): Generator<Cell> {
      places.batch = batch;
      try {
        yield* readCells(columnAt(batch, path));
      } catch (error) {
        throw error instanceof HeadraceError ? places.locate(error) : error;
      }
    }
    async function* cells(): AsyncGenerator<Iterable<Cell>> {
      for await (const batch of Action.sampling(engine, plan, [path]).batches(undefined)) yield cellsOf(batch);
    }
    async function* inputs(): AsyncGenerator<FileInput> {
      yield columnInput(cells, origin, format, host);
    }
    // Problems met here are left unreported: each action meets them again.
    const relation = await onSamples(
      sourceStreams(plan.source),
      () => inferRecords(format, { ...request, inputs, isColumn: true }, NO_DIRECTORIES, host),
      ({ schema }) => schema,
    );
    return {
      description: ["parse", path.join("."), "as", name, ...described].join(" "),
      origin,
      path,
      provider: registration.names[0],
      keptNames: engine.registry.namesToKeep(),
      state: relation.state,
      ...besideOthers(checkSchema(relation.schema), plan.schema),
      onMalformed: ON_MALFORMED[request.options.mode ?? "permissive"],
      isChecked: (plan.source.failOn ?? engine.failOn).length > 0,
      livePlugins: [...host.livePlugins],
      problems: relation.problems,
      muted: relation.muted,
    };
  } catch (error) {
    throw explained(error, "PLUGIN_FAILED", "the format failed to infer a schema", { file: origin });
  } finally {
    await host.close();
  }
}

function columnToParse({ schema }: Plan, name: string): { readonly path: FieldPath; readonly type: DataType } {
  const fields = resolveColumn(schema, name);
  const { type } = fields.at(-1)!;
  if (type === "string" || type === "binary") return { path: fieldNames({ fields }), type };
  throw new HeadraceError(
    "INVALID_ARGUMENT",
    `The column ${quoted(name)} is ${printable(typeName(type))}, and only a string or binary column can be parsed. ` +
      "Name a field of a struct as a.b, and explode an array first.",
  );
}

function shortened(text: string): string {
  return printable(text.length > MAX_SOURCE_LENGTH ? `${text.slice(0, MAX_SOURCE_LENGTH)}…` : text);
}

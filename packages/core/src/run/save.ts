import { codecOption } from "../files/codecs/detect.js";
import type { Plan } from "../plan/plan.js";
import type { DataSourceProvider } from "../plugin/contracts.js";
import { delegated } from "../plugin/formats.js";
import { PluginHost } from "../plugin/host.js";
import { OptionSet, type Options } from "../plugin/options.js";
import { Type } from "../plugin/typebox.js";
import { findField, resolveColumn } from "../schema/paths.js";
import { fieldNames, isArray, isStruct, type Schema } from "../schema/types.js";
import { HeadraceError, throwIfCancelled } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { Commit, type SaveMode } from "../write/commit.js";
import { createEncoder, encodeFile } from "../write/encode.js";
import { writeEmptyPart } from "../write/part-files.js";
import type { Encoding, FilesSink, Written } from "../write/sink.js";
import { writableStore } from "../write/store.js";
import { Action } from "./action.js";
import type { Engine } from "./engine.js";

export const saveOptions = Type.Object({
  singleFile: Type.Boolean({
    default: false,
    description: "Writes one file at the path, in place of a directory of part files.",
  }),
  compression: Type.String({ default: "none", aliases: ["codec"], description: "gzip or none." }),
});

export interface WriteRequest {
  readonly format: string;
  readonly options: Options;
  readonly mode: SaveMode;
  readonly partitionBy: readonly string[];
}

/** A write whose format, options and columns have been checked. */
interface Prepared {
  readonly host: PluginHost;
  readonly writer: NonNullable<DataSourceProvider["writer"]>;
  readonly encoding: Encoding;
  readonly partitionBy: readonly string[];
  readonly extension: string;
}

export async function save(
  engine: Engine,
  plan: Plan,
  given: WriteRequest,
  target: string,
  signal: AbortSignal | undefined,
): Promise<void> {
  throwIfCancelled(signal);
  const request = await delegated(engine.registry, { ...given, paths: [target] });
  const [path] = request.paths;
  const prepared = await prepare(engine, plan.schema, request, path);
  const { host, encoding, partitionBy, extension } = prepared;
  const singleFile = encoding.options.singleFile === true;
  try {
    if (singleFile && partitionBy.length > 0)
      throw new HeadraceError("INVALID_OPTION", "partitionBy makes directories, so it cannot go with singleFile.");
    const store = await writableStore(path, host);
    const commit = new Commit(store, path, request.mode);
    if (!(await commit.begin(singleFile))) return;
    try {
      if (singleFile) {
        const action = new Action(engine, plan, allColumns(plan));
        action.adopt(host);
        await store.write(commit.staging, encodedStream(action, prepared, signal));
        throwIfCancelled(signal);
        return await commit.publishFile();
      }
      const sink: FilesSink = {
        ...encoding,
        kind: "files",
        staging: commit.staging,
        jobId: commit.jobId,
        extension,
        partitionBy,
      };
      const attempts: Written[] = [];
      for await (const { written } of new Action(engine, plan, allColumns(plan)).write(sink, host, signal))
        if (written) attempts.push(written);

      if (attempts.every(({ files }) => files.length === 0) && partitionBy.length === 0)
        attempts.unshift(await writeEmptyPart(sink, host));
      throwIfCancelled(signal);
      await commit.publishParts(attempts);
    } finally {
      await commit.cleanUp();
    }
  } finally {
    await host.close();
  }
}

/** The bytes that a single file would hold. */
export async function* stream(
  engine: Engine,
  plan: Plan,
  request: WriteRequest,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  if (request.partitionBy.length > 0)
    throw new HeadraceError("INVALID_OPTION", "partitionBy makes directories, so it cannot go with a stream.");
  yield* encodedStream(new Action(engine, plan, allColumns(plan)), await prepare(engine, plan.schema, request), signal);
}

function encodedStream(
  action: Action,
  { host, writer, encoding }: Prepared,
  signal: AbortSignal | undefined,
): AsyncIterable<Uint8Array> {
  async function* encodedInTasks(): AsyncGenerator<Uint8Array> {
    for await (const { bytes } of action.write({ ...encoding, kind: "bytes" }, host, signal)) if (bytes) yield bytes;
  }
  return encodeFile(
    encoding,
    writer.joinable ? encodedInTasks() : action.batches(signal),
    action.hostFor(encoding.options),
  );
}

async function prepare(engine: Engine, schema: Schema, request: WriteRequest, path?: string): Promise<Prepared> {
  const host = new PluginHost(engine);
  const { name, writer } = await host.provider(request.format);
  if (!writer) throw new HeadraceError("UNKNOWN_FORMAT", `The format "${name}" can be read, but not written.`);
  const store = path === undefined ? undefined : await host.storeProvider(path);
  const options = (host.options = await new OptionSet(writer.options, saveOptions, store?.options).parse(
    request.options,
    `Writing "${name}"`,
  ));
  // A format with an option of that name compresses within its files.
  const codec = writer.options?.properties.compression
    ? undefined
    : codecOption(String(options.compression), await host.codecs());
  if (codec && !codec.pack)
    throw new HeadraceError("INVALID_OPTION", `${codec.name} can be read, but not written. Use gzip.`);

  const partitionBy = request.partitionBy.map((column) => partitionColumn(schema, column));
  const fields = schema.fields.filter((field) => !partitionBy.includes(field.name));
  if (fields.length === 0 && partitionBy.length > 0)
    throw new HeadraceError("INVALID_ARGUMENT", "There is no column to write into the files.");
  if (new Set(partitionBy).size < partitionBy.length)
    throw new HeadraceError("INVALID_ARGUMENT", "partitionBy names a column twice.");
  const encoding = { provider: name, options, schema: { fields }, codec: codec?.name };
  await (await createEncoder(encoding, host)).close?.();
  return { host, writer, encoding, partitionBy, extension: writer.extensions[0] + (codec?.extensions[0] ?? "") };
}

function partitionColumn(schema: Schema, name: string): string {
  const [column] = resolveColumn(schema, name);
  if (findField(schema, name) && column.name !== "" && !isArray(column.type) && !isStruct(column.type))
    return column.name;
  throw new HeadraceError(
    "INVALID_ARGUMENT",
    `Cannot partition by ${quoted(name)}: it must be a whole column of single values.`,
  );
}

function allColumns({ schema }: Plan): string[][] {
  return fieldNames(schema).map((name) => [name]);
}

import { codecOption } from "../files/codecs/detect.js";
import { withSlashes } from "../files/local/paths.js";
import { baseName, withoutExtension } from "../files/names.js";
import type { SaveMode } from "../plugin/commit.js";
import type { Codec, DataSourceProvider } from "../plugin/contracts.js";
import { findProvider } from "../plugin/formats.js";
import { PluginHost } from "../plugin/host.js";
import { OptionSet, type Options } from "../plugin/options.js";
import { Type } from "../plugin/typebox.js";
import { findField, resolveColumn } from "../schema/paths.js";
import { isArray, isStruct, type Schema } from "../schema/types.js";
import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { createEncoder } from "../write/encode.js";
import type { Encoding } from "../write/sink.js";
import type { Engine } from "./engine.js";

const saveOptions = Type.Object({
  singleFile: Type.Boolean({
    default: false,
    description: "Writes one file at the path, in place of a directory of part files.",
  }),
  compression: Type.String({ default: "none", aliases: ["codec"], description: "gzip, zip or none." }),
  commitId: Type.Optional(Type.String({ description: "Names the write. A path takes each name once." })),
});

/** Safe as a file's name on every store. */
const COMMIT_ID = /^[A-Za-z\d][\w.-]{0,127}$/;

export interface WriteRequest {
  readonly format: string;
  readonly options: Options;
  readonly mode: SaveMode;
  readonly partitionBy: readonly string[];
}

/** A write whose format, options and columns have been checked. */
export interface PreparedWrite {
  readonly host: PluginHost;
  readonly writer: NonNullable<DataSourceProvider["writer"]>;
  readonly encoding: Encoding;
  /** Whether its encoders have `parts`. */
  readonly hasParts: boolean;
  readonly partitionBy: readonly string[];
  readonly extension: string;
  readonly singleFile: boolean;
  readonly commitId?: string;
}

export async function prepareWrite(
  engine: Engine,
  schema: Schema,
  request: WriteRequest,
  path?: string,
): Promise<PreparedWrite> {
  const host = new PluginHost(engine);
  const registration = await findProvider(engine.registry, request.format);
  const { name, writer } = await host.use("provider", registration);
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
  const singleFile = options.singleFile === true;
  if (singleFile && partitionBy.length > 0)
    throw new HeadraceError("INVALID_OPTION", "partitionBy makes directories, so it cannot go with singleFile.");
  const commitId = writer.options?.properties.commitId ? undefined : (options.commitId as string | undefined);
  if (commitId !== undefined) checkCommitId(commitId, singleFile || path === undefined);

  const fileName = codec && nameWithin(path, codec, writer.extensions[0]);
  const encoding = { provider: registration.names[0], options, schema: { fields }, codec: codec?.name, fileName };
  const encoder = await createEncoder(encoding, host);
  const hasParts = encoder.parts !== undefined;
  await encoder.close?.();
  const extension = writer.extensions[0] + (codec?.extensions[0] ?? "");
  return { host, writer, encoding, hasParts, partitionBy, extension, singleFile, commitId };
}

/** What a single file is called in its archive: `calls.csv` in `calls.csv.zip` or `calls.zip`. It is never hidden. */
function nameWithin(path: string | undefined, { extensions }: Codec, extension: string): string {
  const outer = baseName(withSlashes(path ?? ""));
  const isPacked = extensions.some((packed) => outer.toLowerCase().endsWith(packed));
  const name = (isPacked ? withoutExtension(outer) : outer).replace(/^[._]+/, "") || "data";
  return name === withoutExtension(name) ? name + extension : name;
}

function checkCommitId(commitId: string, isOneFile: boolean): void {
  if (isOneFile)
    throw new HeadraceError("INVALID_OPTION", "A commitId is kept in a directory, so it cannot go with a single file.");
  if (COMMIT_ID.test(commitId)) return;
  throw new HeadraceError(
    "INVALID_OPTION",
    `A commitId is up to 128 letters, digits, dots, hyphens and underscores, from a letter or digit, not ${quoted(commitId)}.`,
  );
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

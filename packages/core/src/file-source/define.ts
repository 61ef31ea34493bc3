import { API_VERSION, type DataSourceProvider } from "../plugin/contracts.js";
import { Type, type TObject } from "../plugin/typebox.js";
import { decodeBatches } from "./columnar.js";
import type { FileFormat } from "./format.js";
import { inferFiles } from "./infer.js";
import { fileOptions } from "./options.js";
import { planFiles } from "./partitions.js";
import { readFiles } from "./read.js";
import type { FileInventory, FilePartition, FileState } from "./state.js";

/** A registered symbol, so that one copy of core finds it on a provider that another copy made. */
const RECORD_FORMAT = Symbol.for("headrace.recordFormat.v1");
const FILE_SOURCE = Symbol.for("headrace.fileSource.v1");

/**
 * Makes a provider of a format, with globs, codecs, splits, threads, modes, reports, custom decoders and all stores.
 *
 * @example
 * export default defineFileSource({
 *   name: "words",
 *   schema: "word string",
 *   createDecoder: (scan) => decodeRecords(scan, (record) => [record.toString()]),
 * });
 */
export function defineFileSource<O extends TObject, State>(definition: FileFormat<O, State>): DataSourceProvider {
  const format = definition as unknown as FileFormat;
  const { name, aliases, description, recognise, writer } = format;
  const provider: DataSourceProvider<typeof fileOptions, FileState, FilePartition, FileInventory> = {
    apiVersion: API_VERSION,
    name,
    aliases,
    description,
    recognise,
    writer,
    options: Type.Object({ ...format.options?.properties, ...fileOptions.properties }),
    inferSchema: (request, host) => inferFiles(format, request, host),
    planPartitions: (scan, host, inventory) => planFiles(format, scan, host, inventory),
    readPartition: (partition, scan, host) => readFiles(format, partition, scan, host),
  };
  Object.assign(provider, { [FILE_SOURCE]: true });
  const holdsColumns = format.createDecoder === decodeBatches;
  if (!holdsColumns) Object.assign(provider, { [RECORD_FORMAT]: format });
  return provider as unknown as DataSourceProvider;
}

/** The format behind a provider, if `defineFileSource` made it and its files hold records. */
export function recordFormatOf(provider: DataSourceProvider): FileFormat | undefined {
  return (provider as { readonly [RECORD_FORMAT]?: FileFormat })[RECORD_FORMAT];
}

/** Whether `defineFileSource` made a provider. */
export function isFileSource(provider: DataSourceProvider): boolean {
  return FILE_SOURCE in provider;
}

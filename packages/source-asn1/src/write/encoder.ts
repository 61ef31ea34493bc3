import { HeadraceError, zoneOffsets, zoneOption, type Encoder, type Host, type Schema } from "@headrace/core";
import { readSchemaFiles } from "../infer/schema-files.js";
import type { Model } from "../model.js";
import { Library, modelRequest } from "../notation/library.js";
import type { Asn1WriteOptions } from "../options.js";
import { columnModelOf } from "../transcode/source.js";
import { rowReader } from "./cells.js";
import { isSingleValue, misfitOf } from "./columns.js";
import { DerWriter } from "./der.js";

const MAX_LISTED = 20;

/** A write makes an encoder for each file, and parsing the modules takes longer than a small file does. */
const models = new WeakMap<Host, Map<string, Promise<Model>>>();

export async function createEncoder(schema: Schema, options: Asn1WriteOptions, host: Host): Promise<Encoder> {
  const known = models.get(host) ?? new Map<string, Promise<Model>>();
  const key = JSON.stringify([options, schema]);
  if (!known.has(key)) models.set(host, known.set(key, modelFor(schema, options, host)));
  const model = await known.get(key)!;

  const timeZone = options.timeZone ?? "UTC";
  const writer = new DerWriter(model, {
    telecom: options.fieldDecoders !== "none",
    isFlat: schema.fields.some(({ name }) => name.includes(".")),
    clock: { zone: zoneOption(timeZone), offsetAt: zoneOffsets(timeZone) },
  });
  const isSingle = isSingleValue(model, schema);
  return {
    borrowsBatches: true,
    encode(batch) {
      const read = rowReader(batch);
      for (let row = 0; row < batch.numRows; row++) writer.write(isSingle ? (read(row).value ?? null) : read(row));
      return writer.take();
    },
  };
}

/** The model in which every column has a place. */
async function modelFor(schema: Schema, options: Asn1WriteOptions, host: Host): Promise<Model> {
  const { files } = await readSchemaFiles({ schemaFilePath: options.schemaFilePath, schemaFileType: "asn" }, host);
  const library = new Library(files);
  const mainTag = options.mainTag ?? onlyRoot(library, schema, options);
  const { model, misfit } = bestFit(library, mainTag, schema, options);
  if (misfit === undefined) return model;
  throw new HeadraceError("INVALID_SCHEMA", `The rows cannot be written as ${mainTag}: ${misfit}`.trimEnd());
}

function bestFit(
  library: Library,
  mainTag: string,
  schema: Schema,
  options: Asn1WriteOptions,
): { model: Model; misfit?: string } {
  const fit = (openTypes: "bytes" | "decode"): { model: Model; misfit?: string } => {
    const { model } = library.compile(mainTag, modelRequest({ openTypes, typesById: options.typesById }));
    return { model, misfit: misfitOf(columnModelOf(model).model, schema) };
  };
  if (options.openTypes || options.typesById?.length) return fit(options.openTypes ?? "decode");
  const asBytes = fit("bytes");
  if (asBytes.misfit === undefined) return asBytes;
  const decoded = fit("decode");
  return decoded.misfit === undefined ? decoded : asBytes;
}

function onlyRoot(library: Library, schema: Schema, options: Asn1WriteOptions): string {
  const roots = library.candidates().flatMap(({ name, isRoot }) => (isRoot ? [name] : []));
  const fits = (name: string): boolean => {
    try {
      return bestFit(library, name, schema, options).misfit === undefined;
    } catch (error) {
      if (error instanceof HeadraceError) return false;
      throw error;
    }
  };
  const fitting = roots.length === 1 ? roots : roots.filter(fits);
  if (fitting.length === 1) return fitting[0];
  const names = (fitting.length > 0 ? fitting : roots).slice(0, MAX_LISTED).join(", ");
  throw new HeadraceError(
    "INVALID_OPTION",
    `The columns do not tell which type to write. Set mainTag, to one such as: ${names}.`,
  );
}

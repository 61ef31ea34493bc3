import { randomUUID } from "node:crypto";
import {
  field,
  HeadraceError,
  isArray,
  isStruct,
  quoted,
  suggest,
  typeName,
  type DataType,
  type Host,
  type Inferred,
  type InferRequest,
  type Schema,
  type StructType,
} from "@headrace/core";
import { createMapper } from "../decode/rows.js";
import { locateRows, type Rows } from "../framing/record-path.js";
import { rowColumns, type RowColumn } from "../mapping/columns.js";
import { exploredModel } from "../mapping/explore.js";
import { jsonModel, positionalModel } from "../mapping/positional.js";
import { allShapes, type Mapper, type Mapping } from "../mapping/shape.js";
import type { Model } from "../model.js";
import { Library } from "../notation/library.js";
import { ORIGINAL_NAME, type Asn1Options } from "../options.js";
import type { Asn1State } from "../state.js";
import { checkFirstTag, explainMisfit, refuseXml } from "./misfit.js";
import { chooseModel, outerTag } from "./root.js";
import { sampleRecords } from "./sample.js";
import { readSchemaFiles } from "./schema-files.js";
import { OTHER_RULES } from "./trials.js";
import { tuneMapping, type Tuning } from "./tune.js";

type Request = InferRequest<Asn1Options>;

export async function inferSchema(request: Request, host: Host): Promise<Inferred<Asn1State>> {
  const { options, schema: given } = request;
  const rootTag = outerTag(options.mainTag);
  const read = options.schemaFilePath === undefined ? undefined : await readSchemaFiles(options, host);
  const isBer = options.encodingRules === "ber";
  if (isBer) await refuseXml(request);
  if (!isBer && read?.type !== "asn")
    throw new HeadraceError(
      "INVALID_OPTION",
      `encodingRules=${options.encodingRules} needs ASN.1 modules, not a JSON schema.`,
    );
  if (read?.type === "asn") {
    const inferred = await describeModules(new Library(read.files), request, host);
    // A user's schema wins over the modules. They still frame the records for a custom decoder, and decode any columns
    // that the schema merely picks from theirs.
    if (!given || options.customDecoder !== undefined) return inferred;
    if (isPartOf(given, inferred.schema)) return inferred;
    if (!isBer)
      throw new HeadraceError(
        "INVALID_SCHEMA",
        "With PER and XER, a schema may only pick columns of the modules' own, with their types.",
      );
  } else if (options.mainTag !== undefined && rootTag === undefined) {
    throw new HeadraceError(
      "INVALID_OPTION",
      `The mainTag ${quoted(options.mainTag)} needs ASN.1 modules in schemaFilePath. Without them it may be sequence or set.`,
    );
  }
  if (given) return { ...(await describe(positionalModel(given, rootTag), request, host, true)), replacesSchema: true };
  if (read) return describe(jsonModel(read.files[0].path, read.files[0].text, rootTag), request, host, true);
  const records = await sampleRecords(request, options.maxRecords || 1, host);
  if (records.length > 0) return describe(exploredModel(records), request, host);
  throw new HeadraceError(
    "INVALID_SCHEMA",
    `No BER record was found to infer a schema from. Check the framing, or give schemaFilePath. ${OTHER_RULES}`,
    { place: { file: request.paths.join(", ") } },
  );
}

async function describeModules(library: Library, request: Request, host: Host): Promise<Inferred<Asn1State>> {
  const chosen = await chooseModel(library, request, host);
  const { tuning, ...inferred } = await map(chosen.model, request, host, false);
  if (!tuning.anyFits) await explainMisfit({ library, ...chosen }, tuning, request, host);
  return { ...inferred, problems: chosen.doubts };
}

async function describe(model: Model, request: Request, host: Host, positional = false): Promise<Inferred<Asn1State>> {
  const { tuning, ...inferred } = await map(model, request, host, positional);
  if (!tuning.anyFits) await checkFirstTag(model, request, host);
  return inferred;
}

/** Maps a model to columns. A positional one has its names and types already. */
async function map(
  model: Model,
  request: Request,
  host: Host,
  positional: boolean,
): Promise<Inferred<Asn1State> & { readonly tuning: Tuning }> {
  const { options } = request;
  if (positional && options.recordPath !== undefined)
    throw new HeadraceError(
      "INVALID_OPTION",
      "recordPath needs ASN.1 modules, and a schema that only picks from their columns.",
    );
  const rows = locateRows(model, options.recordPath, options.headerFields);
  const builtIn = /^(auto|none)$/i.test(options.fieldDecoders);
  const fieldDecoders = builtIn ? undefined : await host.resolve(options.fieldDecoders);
  const named = Object.fromEntries((options.bigIntegers ?? []).map((name) => [name, "text" as const]));
  let mapping: Mapping = {
    camelCase: request.format === ORIGINAL_NAME && !positional,
    telecom: options.fieldDecoders.toLowerCase() !== "none",
    timeZone: options.timeZone,
    maxDepth: options.maxDepth,
    widths: named,
    undecoded: [],
  };
  let mapper = await createMapper({ model, mapping, fieldDecoders }, host);
  checkBigIntegers(mapper, rows, options.bigIntegers ?? []);
  const tuning = await tuneMapping(mapper, model, rows, request, host);
  mapping = { ...mapping, widths: { ...tuning.widths, ...named }, undecoded: tuning.undecoded };
  mapper = await createMapper({ model, mapping, fieldDecoders }, host);

  const headers = rows.headers.map((header) => ({ ...header, column: headerColumn(mapper, header) }));
  const columns = [...rowColumns(mapper.shape(rows.row), options.flatten!), ...headers.map(({ column }) => column)];
  return {
    tuning,
    schema: { fields: columns.map(({ name, type }) => field(name, type)) },
    state: {
      id: randomUUID(),
      model,
      mapping,
      row: rows.row,
      plan: rows.plan,

      headers,
      framesCells: request.isColumn && (rows.plan.path.length > 0 || options.recordHeaderBytes > 0),
      fieldDecoders,
    },
  };
}

function headerColumn(mapper: Mapper, { name, use, path, route: members }: Rows["headers"][number]): RowColumn {
  let shape = mapper.shape(use, path);
  const route = members.map((member) => {
    const index = shape.children.findIndex((child) => child.member?.name === member);
    if (index < 0)
      throw new HeadraceError(
        "INVALID_OPTION",
        `The header field ${quoted(name)} lies inside ${quoted(shape.path)}, which is read as one value.`,
      );
    const { fields } = shape.type as StructType;
    shape = shape.children[index];
    return fields[index].name;
  });
  return { ...field(name, shape.type), route };
}

function isPartOf(part: Schema, whole: Schema): boolean {
  const types = new Map(whole.fields.map(({ name, type }) => [name, type]));
  return part.fields.every(({ name, type }) => types.has(name) && isPartOfType(type, types.get(name)!));
}

function isPartOfType(part: DataType, whole: DataType): boolean {
  if (isStruct(part) && isStruct(whole)) return isPartOf(part, whole);
  if (isArray(part) && isArray(whole)) return isPartOfType(part.element, whole.element);
  return typeName(part) === typeName(whole);
}

function checkBigIntegers(mapper: Mapper, { row, headers }: Rows, names: readonly string[]): void {
  if (names.length === 0) return;
  const shapes = [mapper.shape(row), ...headers.map(({ use, path }) => mapper.shape(use, path))].flatMap((shape) => [
    ...allShapes(shape),
  ]);
  const known = shapes
    .filter(({ use }) => mapper.model.definitions[use.definition].kind === "integer")
    .flatMap(({ path, use }) => [path, ...use.names]);
  const stray = names.find((name) => !known.includes(name));
  if (stray !== undefined)
    throw new HeadraceError(
      "INVALID_OPTION",
      `In bigIntegers, ${quoted(stray)} is not the path or type of an INTEGER. ${suggest(stray, [...new Set(known)])}`,
    );
}

import {
  batchFromRows,
  defineFileSource,
  HeadraceError,
  toSchema,
  Type,
  type DataSourceProvider,
} from "@headrace/core";
import type { Model } from "../model.js";
import { framingOptions, resolveFraming, schemaOptions } from "../options.js";
import type { DumpBlock } from "./walk.js";

const schema = toSchema("offset long, depth int, tag string, length long, name string, value string");
const options = Type.Object({ ...schemaOptions, ...framingOptions });

/** The tag tree as a table, which `headrace asn1 dump` prints. */
export const asn1Dump: DataSourceProvider = defineFileSource<typeof options, Model | undefined>({
  name: "asn1-dump",
  description: "A row for every BER value: its offset, depth, tag and length, and its name if there is a schema",
  options,
  binary: true,
  resolveOptions: (request) => resolveFraming(request.options),
  async schema(request, host) {
    if (request.options.schemaFilePath === undefined) return { schema };
    const [{ readSchemaFiles }, { chooseModel }, { Library }] = await Promise.all([
      import("../infer/schema-files.js"),
      import("../infer/root.js"),
      import("../notation/library.js"),
    ]);
    const { type, files } = await readSchemaFiles(request.options, host);
    if (type === "json")
      throw new HeadraceError("INVALID_OPTION", "A dump takes its names from ASN.1 modules, not from a JSON schema.");
    const { model, doubts } = await chooseModel(new Library(files), request, host);
    return { schema, state: model, problems: doubts };
  },
  async *frame(input, scan, host) {
    yield* (await import("./walk.js")).walkValues(input, scan.state, scan.options, host);
  },
  createDecoder: () => ({ decode: (block) => [batchFromRows(schema, (block as DumpBlock).rows)] }),
});

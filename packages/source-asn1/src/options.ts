import { Type, type FileOptions, type LoadRequest, type Static } from "@headrace/core";

export const ORIGINAL_NAME = "asn1V1";

export const framingOptions = {
  framing: Type.Enum(["auto", "concatenated", "blocks", "ts32297", "pem"], {
    default: "auto",
    filesOnly: true,
    description: "How records lie in a file. blocks allows 00 or ff filler between them.",
  }),
  fileHeaderBytes: Type.Integer({
    default: 0,
    minimum: 0,
    maximum: 1 << 24,
    filesOnly: true,
    description: "Bytes to skip at the start of each file.",
  }),
  recordHeaderBytes: Type.Integer({
    default: 0,
    minimum: 0,
    maximum: 1 << 16,
    description: "Bytes to skip before each record.",
  }),
  precisionFactor: Type.Integer({
    default: 5,
    minimum: 0,
    maximum: 100,
    filesOnly: true,
    description: "How many more records must check out where reading resumes after damage.",
  }),
};

export const schemaOptions = {
  schemaFilePath: Type.Optional(
    Type.String({
      description: "ASN.1 modules or a JSON schema: a file, a directory, a glob, or several with commas between.",
    }),
  ),
  schemaFileType: Type.Optional(
    Type.Enum(["asn", "json"], { description: "By default it goes by the file's extension." }),
  ),
  mainTag: Type.Optional(
    Type.String({
      description:
        "The records' type, as Type or Module.Type; or sequence or set. By default the one root that fits the data.",
    }),
  ),
};

export const asn1Options = Type.Object({
  ...schemaOptions,
  recordPath: Type.Optional(
    Type.String({
      description: "The list within the main type whose elements are the rows, as in transferBatch.callEventDetails.",
    }),
  ),
  headerFields: Type.Optional(
    Type.Array(Type.String(), { description: "With recordPath, fields of the wrapper to add to each row." }),
  ),
  flatten: Type.Optional(Type.Boolean({ description: "Makes parent.child columns of nested members." })),
  fieldDecoders: Type.String({
    default: "auto",
    description: "auto decodes telecom types, none leaves them as bytes, and a module adds your own decoders.",
  }),
  bigIntegers: Type.Optional(
    Type.Array(Type.String(), { description: "Type names or field paths of INTEGERs to read as exact decimal text." }),
  ),
  strict: Type.Boolean({
    default: false,
    description: "Makes a record with an unknown member malformed, and the default mode failfast.",
  }),
  maxRecords: Type.Integer({ default: 10_000, description: "How many records to sample; -1 is all." }),
  maxDepth: Type.Integer({
    default: 60,
    minimum: 1,
    maximum: 60,
    description: "Structures nested deeper become JSON text.",
  }),
  ...framingOptions,
});

export type Asn1Options = FileOptions & Static<typeof asn1Options>;

export function resolveOptions({ format, options }: LoadRequest<Asn1Options>): Asn1Options {
  return {
    ...options,
    flatten: options.flatten ?? format === ORIGINAL_NAME,
    mode: options.mode ?? (options.strict ? "failfast" : undefined),
  };
}

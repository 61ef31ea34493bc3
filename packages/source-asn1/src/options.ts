import { HeadraceError, Type, type FileOptions, type LoadRequest, type Static } from "@headrace/core";

export const ORIGINAL_NAME = "asn1V1";
export const USUAL_LENGTH_BYTES = 4;

export const framingOptions = {
  framing: Type.Enum(
    ["auto", "concatenated", "blocks", "ts32297", "pem", "hex", "base64", "length-prefixed", "fixed", "single"],
    {
      default: "auto",
      filesOnly: true,
      description:
        "How records lie in a file. blocks allows 00 or ff filler between them, and single is one to a file.",
    },
  ),
  lengthBytes: Type.Optional(
    Type.Integer({
      minimum: 1,
      maximum: 4,
      filesOnly: true,
      description: "With framing=length-prefixed, the size of each big-endian length. By default 4.",
    }),
  ),
  recordBytes: Type.Optional(
    Type.Integer({
      minimum: 1,
      maximum: 1 << 24,
      filesOnly: true,
      description: "With framing=fixed, the size of each record, with its header and padding.",
    }),
  ),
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

const openTypeOptions = {
  openTypes: Type.Optional(
    Type.Enum(["bytes", "decode"], {
      description:
        "Whether open types and CONTAINING are decoded. By default they are in PER and XER, and with typesById.",
    }),
  ),
  typesById: Type.Optional(
    Type.Array(Type.String(), {
      description: "The types of open types that the schema leaves out, as 1.2.3=Type or member:1.2.3=Type.",
    }),
  ),
};

export const asn1Options = Type.Object({
  ...schemaOptions,
  encodingRules: Type.Optional(
    Type.Enum(["ber", "der", "aper", "uper", "xer"], {
      description: "By default ber, which includes DER. aper and uper are aligned and unaligned PER.",
    }),
  ),
  perQuirks: Type.Optional(
    Type.Boolean({
      description: "Whether PER departs from X.691 as pycrate and asn1tools do. By default the first records tell.",
    }),
  ),
  ...openTypeOptions,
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
    description:
      "Makes a record malformed if it has an unknown member or breaks a constraint, and the default mode failfast.",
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

export const asn1WriteOptions = Type.Object({
  schemaFilePath: Type.String({
    description: "ASN.1 modules: a file, a directory, a glob, or several with commas between.",
  }),
  mainTag: Type.Optional(
    Type.String({
      description: "The records' type, as Type or Module.Type. By default the one root that has the columns.",
    }),
  ),
  openTypes: Type.Optional(
    Type.Enum(["bytes", "decode"], { description: "How the rows hold open types. By default their columns tell." }),
  ),
  typesById: openTypeOptions.typesById,
  fieldDecoders: Type.Optional(
    Type.Enum(["auto", "none"], { description: "With none, text in a telecom type's column is hex, not digits." }),
  ),
  timeZone: Type.Optional(
    Type.String({ description: "The zone of 3GPP TimeStamps, and of times that name none. By default UTC." }),
  ),
});

export type Asn1WriteOptions = Static<typeof asn1WriteOptions>;

export function resolveOptions({ format, options }: LoadRequest<Asn1Options>): Asn1Options {
  const encodingRules = options.encodingRules === "der" ? "ber" : (options.encodingRules ?? "ber");
  const isBer = encodingRules === "ber";
  const hasTypes = (options.typesById?.length ?? 0) > 0;
  if (hasTypes && options.openTypes === "bytes") throw invalid("typesById needs openTypes=decode.");
  if (!isBer) checkForOtherRules(options);
  return {
    ...resolveFraming(options),
    encodingRules,
    openTypes: options.openTypes ?? (isBer && !hasTypes ? "bytes" : "decode"),
    flatten: options.flatten ?? format === ORIGINAL_NAME,
    mode: options.mode ?? (options.strict ? "failfast" : undefined),
  };
}

/** A size that only one framing has says that it is that framing. */
export function resolveFraming<O extends FramingChoice>(options: O): O {
  const { recordBytes, lengthBytes, recordHeaderBytes } = options;
  const implied = recordBytes !== undefined ? "fixed" : lengthBytes !== undefined ? "length-prefixed" : undefined;
  const framing = options.framing === "auto" ? (implied ?? "auto") : options.framing;
  if (recordBytes !== undefined && framing !== "fixed") throw invalid("recordBytes is for framing=fixed.");
  if (lengthBytes !== undefined && framing !== "length-prefixed")
    throw invalid("lengthBytes is for framing=length-prefixed.");
  if (framing === "fixed" && (recordBytes ?? 0) <= recordHeaderBytes)
    throw invalid("framing=fixed needs recordBytes, the size of each record with its header.");
  return { ...options, framing };
}

type FramingChoice = Pick<Asn1Options, "framing" | "recordBytes" | "lengthBytes" | "recordHeaderBytes">;

function checkForOtherRules({
  encodingRules,
  framing,
  recordPath,
  headerFields = [],
  schemaFilePath,
}: Asn1Options): void {
  const rules = `encodingRules=${encodingRules}`;
  if (schemaFilePath === undefined) throw invalid(`${rules} needs ASN.1 modules in schemaFilePath.`);
  if (framing === "blocks" || framing === "pem") throw invalid(`framing=${framing} is for BER, not for ${rules}.`);
  if (headerFields.length > 0) throw invalid(`headerFields is for BER, not for ${rules}.`);
  if (recordPath !== undefined && (encodingRules !== "xer" || (framing !== "auto" && framing !== "concatenated")))
    throw invalid("recordPath is for BER and for plain XER. Read whole messages, and explode the list.");
}

function invalid(message: string): HeadraceError {
  return new HeadraceError("INVALID_OPTION", message);
}

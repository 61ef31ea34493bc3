import { Type, type Static, type TOptional, type TString } from "../plugin/typebox.js";
import { MIB } from "../support/bytes.js";

const optionalText = (description: string, aliases: readonly string[] = []): TOptional<TString> =>
  Type.Optional(Type.String({ description, aliases }));

/** The options that every file source takes. */
export const fileOptions = Type.Object({
  mode: Type.Optional(
    Type.Enum(["permissive", "dropmalformed", "failfast"], {
      description: "What a malformed record gives: a row with what parsed (the default), no row, or an error.",
    }),
  ),
  corruptRecordColumnName: optionalText("Adds a column with the raw form of each malformed record.", [
    "columnNameOfCorruptRecord",
  ]),
  rescuedDataColumn: optionalText("Adds a column of JSON text with unknown fields and values that did not convert."),
  metadataColumns: Type.Boolean({
    default: false,
    filesOnly: true,
    description: "Adds the columns _file and _offset.",
  }),
  customDecoder: optionalText("A registered decoder's name, or a module, that turns each record into a row."),
  customDecoderLanguage: optionalText("typescript or javascript. Never needed."),
  partitions: Type.Optional(
    Type.Integer({ minimum: 1, maximum: 100_000, filesOnly: true, description: "The least number of splits." }),
  ),
  compression: Type.String({
    default: "auto",
    aliases: ["codec"],
    filesOnly: true,
    description: "none, gzip, bzip2 or zip. By default it is found from the first bytes.",
  }),
  encoding: optionalText("The code page of text that is not UTF-8 and has no byte-order mark.", ["charset"]),
  timeZone: optionalText("The zone of times that name none, such as Europe/Berlin or +02:00. UTC by default."),
  basePath: Type.Optional(
    Type.String({ filesOnly: true, description: "The directory below which key=value names become columns." }),
  ),
  pathGlobFilter: Type.Optional(
    Type.String({ filesOnly: true, description: "Reads only files whose names match this glob." }),
  ),
  recursiveFileLookup: Type.Boolean({
    default: false,
    filesOnly: true,
    description: "Reads all subdirectories, and makes no columns of their names.",
  }),
  maxRecordBytes: Type.Integer({
    default: 16 * MIB,
    minimum: 1,
    maximum: 256 * MIB,
    description: "A longer record is an error.",
  }),
});

/** The options that every file source takes, checked and with their defaults. */
export type FileOptions = Static<typeof fileOptions>;

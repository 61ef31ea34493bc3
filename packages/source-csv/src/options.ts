import { HeadraceError, quoted, Type, type FileOptions, type Static } from "@headrace/core";

const shared = {
  sep: Type.Optional(
    Type.String({
      aliases: ["delimiter"],
      description: "What separates fields. A comma, unless a file is clearly of semicolons, tabs or pipes.",
    }),
  ),
  quote: Type.String({ default: '"', description: "What encloses a field. Empty text turns quoting off." }),
  escape: Type.Optional(
    Type.String({ description: "What precedes a quote within quotes. By default the quote is doubled." }),
  ),
  lineSep: Type.Optional(
    Type.String({ filesOnly: true, description: "What ends a record. LF when writing; LF, CRLF or CR when reading." }),
  ),
  nullValue: Type.String({ default: "", description: "The unquoted text that stands for null." }),
  emptyValue: Type.Optional(Type.String({ description: "The text that stands for an empty string." })),
  nanValue: Type.String({ default: "NaN", description: "The text for a double that is not a number." }),
  positiveInf: Type.String({ default: "Inf", description: "The text for infinity." }),
  negativeInf: Type.String({ default: "-Inf", description: "The text for negative infinity." }),
  dateFormat: Type.Optional(Type.String({ description: "A Java pattern for dates. ISO 8601 by default." })),
  timestampFormat: Type.Optional(Type.String({ description: "A Java pattern for timestamps. ISO 8601 by default." })),
  ignoreLeadingWhiteSpace: Type.Boolean({ default: false, description: "Trims the start of each value." }),
  ignoreTrailingWhiteSpace: Type.Boolean({ default: false, description: "Trims the end of each value." }),
};

// TypeBox's enums are of text and numbers. JSON Schema's may hold any value.
const headerChoice = Type.Enum([true, false, "auto"] as never[], {
  filesOnly: true,
  description: "Whether each file starts with the names of its columns; auto looks at each. By default none does.",
}) as unknown as { readonly "~unsafe": boolean | "auto" };

export const csvOptions = Type.Object({
  ...shared,
  header: Type.Optional(headerChoice),
  inferSchema: Type.Boolean({ default: false, description: "Reads the files once more, to find the columns' types." }),
  samplingRatio: Type.Number({
    default: 1,
    minimum: 0,
    maximum: 1,
    description: "The share of records that inference looks at.",
  }),
  preferDate: Type.Boolean({ default: true, description: "Infers dates as dates, not as timestamps." }),
  enforceSchema: Type.Boolean({
    default: true,
    filesOnly: true,
    description: "With false, a header must name every column of the schema.",
  }),
  multiLine: Type.Boolean({
    default: true,
    filesOnly: true,
    description: "Whether quotes may hold line breaks. With false, each line is a record.",
  }),
  comment: Type.Optional(Type.String({ filesOnly: true, description: "Lines that start with this are skipped." })),
  skipRows: Type.Optional(
    Type.Integer({
      minimum: 0,
      filesOnly: true,
      description: "Records to skip at the top of each file. By default a title above a header is found.",
    }),
  ),
  skipEmptyRows: Type.Optional(
    Type.Boolean({
      description: "Whether to drop rows of nothing but separators. By default they are kept, with a report.",
    }),
  ),
  treatEmptyValuesAsNulls: Type.Boolean({ default: false, description: 'Reads "" as null too.' }),
  decimalSeparator: Type.Optional(
    Type.Enum([".", ","], { description: "With this set, the other may group thousands." }),
  ),
  locale: Type.Optional(Type.String({ description: "The language of month names." })),
  maxColumns: Type.Integer({
    default: 20_480,
    minimum: 1,
    maximum: 100_000,
    description: "A header with more columns is an error.",
  }),
  maxCharsPerColumn: Type.Integer({
    default: -1,
    aliases: ["maxCharsPerCol"],
    description: "A record with a longer value is malformed.",
  }),
});

export const csvWriteOptions = Type.Object({
  ...shared,
  header: Type.Boolean({ default: false, description: "Whether each file starts with the names of its columns." }),
  quoteAll: Type.Boolean({ default: false, description: "Quotes every value that is not null." }),
  escapeFormulas: Type.Boolean({
    default: true,
    description: "Puts an apostrophe before text that a spreadsheet would run as a formula.",
  }),
  timeZone: Type.String({ default: "UTC", description: "The zone for timestampFormat." }),
});

export type CsvOptions = FileOptions & Static<typeof csvOptions>;
export type CsvWriteOptions = Static<typeof csvWriteOptions>;

/** How one file is written. */
export interface Dialect {
  readonly sep: string;
  /** Empty if nothing is quoted. */
  readonly quote: string;
  readonly escape: string;
  readonly lineSep?: string;
}

export function dialectOf(options: Pick<CsvOptions, "sep" | "quote" | "escape" | "lineSep">, guessed = ","): Dialect {
  // A shell makes it hard to type a tab.
  const sep = options.sep?.replaceAll("\\t", "\t") ?? guessed;
  const quote = options.quote === "\0" ? "" : options.quote;
  const escape = options.escape || quote;
  // eslint-disable-next-line no-control-regex -- any ASCII character will do
  const odd = [quote, escape].find((char) => !/^[\x01-\x7f]?$/.test(char));
  if (odd !== undefined)
    throw new HeadraceError("INVALID_OPTION", `quote and escape must each be one ASCII character, not ${quoted(odd)}.`);
  if (sep === "" || /[\r\n]/.test(sep) || (quote && sep.includes(quote)))
    throw new HeadraceError("INVALID_OPTION", `${quoted(sep)} cannot be the sep.`);
  return { sep, quote, escape, lineSep: options.lineSep || undefined };
}

export const asPattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/-]/g, "\\$&");

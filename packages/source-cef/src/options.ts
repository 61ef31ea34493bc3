import { HeadraceError, Type, type FileOptions, type LoadRequest, type Static } from "@headrace/core";

export const ANCHORMEN = "nl.anchormen.spark.cef.CefSource";

/** The kernel's 32-bit memory must hold a line about ten times over. */
const MAX_LINE_BYTES = 64 << 20;

export const cefOptions = Type.Object({
  maxRecords: Type.Optional(
    Type.Integer({
      aliases: ["schema.lines"],
      description: "How many records to sample for the schema; -1 is all. 10000 by default.",
    }),
  ),
  pivotFields: Type.Boolean({
    default: false,
    description: "Turns each key with a label, such as cs1 and cs1Label, into one column named by the label.",
  }),
  foldKeys: Type.Boolean({
    default: false,
    description: "Reads dictionary keys in any case, and their full names, as the short key.",
  }),
  nullValue: Type.Optional(Type.String({ description: 'The value that means null. "-" by default.' })),
  defensiveMode: Type.Boolean({ default: false, description: "Makes empty values null." }),
  "string.trim": Type.Optional(Type.Boolean({ description: "Trims spaces and tabs from values. On by default." })),
  stripQuotes: Type.Boolean({ default: false, description: "Removes a pair of double quotes around a value." }),
  unescape: Type.Boolean({
    default: true,
    description: "Decodes backslash escapes in values. Turn it off for senders that do not escape.",
  }),
  syslog: Type.Boolean({
    default: false,
    description: "Adds the columns syslogPriority, syslogTime, syslogHost and syslogPrefix.",
  }),
  framing: Type.Enum(["lines", "octet-counted"], { default: "lines", description: "How records are delimited." }),
  "end.of.record": Type.String({ default: "", description: "A suffix to remove from each line, such as #015." }),
  "epoch.millis.fields": Type.Optional(Type.Array(Type.String(), { description: "More keys to read as timestamps." })),
  epochUnit: Type.Enum(["millis", "seconds", "micros", "nanos", "auto"], {
    default: "millis",
    description: "The unit of times that are bare numbers. auto goes by their digits.",
  }),
  year: Type.Integer({
    default: 1970,
    minimum: 1,
    maximum: 9999,
    aliases: ["year.offset"],
    description: "The year of times that have none.",
  }),
  nearestTo: Type.Optional(
    Type.String({ description: "An ISO 8601 instant. A time with no year gets the year that brings it nearest." }),
  ),
  zoneAbbreviations: Type.Optional(
    Type.Array(Type.String(), { description: "Adds or overrides abbreviations, as in IST=+05:30,CST=Asia/Shanghai." }),
  ),
  timestampFormat: Type.Optional(Type.String({ description: "A Java date pattern to try before the usual forms." })),
  locale: Type.Optional(
    Type.String({ description: "The language of month names, such as de-DE. English is always understood." }),
  ),
  "ignore.exception": Type.Optional(
    Type.Boolean({ description: "true is mode=dropmalformed, and false is mode=failfast." }),
  ),
  "exception.log": Type.Boolean({ default: true, description: "Warns of malformed records." }),
  "exception.add.result": Type.Boolean({
    default: false,
    description: "Adds the column parse_exception, and keeps the rows that ignore.exception would drop.",
  }),
});

export type CefOptions = FileOptions & Static<typeof cefOptions>;

/** Fills in the defaults that depend on the format's name: those of the Spark library that had the name. */
export function resolveOptions({ format, options }: LoadRequest<CefOptions>): CefOptions {
  const anchormen = format === ANCHORMEN;
  const ignore = options["ignore.exception"] ?? (anchormen ? false : undefined);
  const lenient = ignore === undefined || options["exception.add.result"] ? "permissive" : "dropmalformed";
  if (options.maxRecordBytes > MAX_LINE_BYTES)
    throw new HeadraceError("INVALID_OPTION", `For CEF, maxRecordBytes may be up to ${MAX_LINE_BYTES}.`);
  return {
    ...options,
    mode: options.mode ?? (ignore === false ? "failfast" : lenient),
    maxRecords: options.maxRecords || (anchormen ? -1 : 10_000),
    nullValue: options.nullValue ?? (anchormen ? undefined : "-"),
    "string.trim": options["string.trim"] ?? !anchormen,
  };
}

/** The options, with plain names for those that have dots. */
export function settingsOf(options: CefOptions): Settings {
  return {
    ...options,
    trim: options["string.trim"] ?? true,
    lineSuffix: options["end.of.record"],
    millisKeys: options["epoch.millis.fields"] ?? [],
  };
}

export interface Settings extends CefOptions {
  readonly trim: boolean;
  readonly lineSuffix: string;
  readonly millisKeys: readonly string[];
}

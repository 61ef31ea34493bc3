// The options that the formats share.
import { HeadraceError, Type, type FileOptions, type Static } from "@headrace/core";
import type { Dialect } from "./dialect.js";

/** The kernel's 32-bit memory must hold a line about fifteen times over. */
const MAX_LINE_BYTES = 64 << 20;

export const DEFAULT_SAMPLE = 10_000;

/** For CEF, LEEF and syslog. */
export const logOptions = Type.Object({
  framing: Type.Optional(
    Type.Enum(["lines", "octet-counted"], {
      filesOnly: true,
      description:
        "By default each file shows how its records end. lines also keeps what looks like a relay's leftovers.",
    }),
  ),
  multiLine: Type.Optional(
    Type.Boolean({ filesOnly: true, description: "Joins each line that starts no record to the one before." }),
  ),
  "end.of.record": Type.String({ default: "", description: "A suffix to remove from each line, such as #015." }),
  year: Type.Optional(
    Type.Integer({
      minimum: 1,
      maximum: 9999,
      aliases: ["year.offset"],
      description: "The year of times that have none. By default that of another time on the line, or else 1970.",
    }),
  ),
  nearestTo: Type.Optional(
    Type.String({
      description:
        "An ISO 8601 instant, now, or file for its last change. A time with no year gets the year that brings it nearest.",
    }),
  ),
  zoneAbbreviations: Type.Optional(
    Type.Array(Type.String(), { description: "Adds or overrides abbreviations, as in IST=+05:30,CST=Asia/Shanghai." }),
  ),
  timestampFormat: Type.Optional(Type.String({ description: "A Java date pattern to try before the usual forms." })),
  locale: Type.Optional(
    Type.String({ description: "The language of month names, such as de-DE. English is always understood." }),
  ),
});

/** For CEF and LEEF. */
export const pairOptions = Type.Object({
  maxRecords: Type.Optional(
    Type.Integer({
      aliases: ["schema.lines"],
      description: "How many events to sample for the schema; -1 is all. 10000 by default.",
    }),
  ),
  scanKeys: Type.Optional(
    Type.Boolean({
      description: "Looks through the whole input for keys that the sample lacks, unless maxRecords is set.",
    }),
  ),
  nullValue: Type.Optional(Type.String({ description: 'The value that means null. "-" by default.' })),
  defensiveMode: Type.Boolean({ default: false, description: "Makes empty values null." }),
  "string.trim": Type.Optional(Type.Boolean({ description: "Trims spaces and tabs from values. On by default." })),
  stripQuotes: Type.Boolean({ default: false, description: "Removes a pair of double quotes around a value." }),
  syslog: Type.Boolean({
    default: false,
    description: "Adds the columns syslogPriority, syslogTime, syslogHost and syslogPrefix.",
  }),
  "epoch.millis.fields": Type.Optional(Type.Array(Type.String(), { description: "More keys to read as timestamps." })),
  epochUnit: Type.Optional(
    Type.Enum(["millis", "seconds", "micros", "nanos", "auto"], {
      description: "The unit of times that are bare numbers. By default their size tells, and doubts are reported.",
    }),
  ),
});

export type LogOptions = FileOptions & Static<typeof logOptions>;
export type PairOptions = Static<typeof pairOptions>;
export type EpochUnit = NonNullable<PairOptions["epochUnit"]>;

/** What a format's options come to. Those that it lacks are off. */
export interface Settings extends LogOptions, Partial<PairOptions> {
  readonly dialect: Dialect;
  /** Whether the records are the cells of a column, and not the lines of a file. */
  readonly isColumn?: boolean;
  readonly unescape?: boolean;
  readonly pivotFields?: boolean;
  readonly foldKeys?: boolean;
  readonly keyNames?: "short" | "full";
  readonly "exception.add.result"?: boolean;
}

/** Checks the line limit, and fixes `nearestTo=now` at the load, so that all tasks and actions agree. */
export function resolveLogOptions<O extends LogOptions>(options: O, { title }: Dialect): O {
  if (options.maxRecordBytes > MAX_LINE_BYTES)
    throw new HeadraceError("INVALID_OPTION", `For ${title}, maxRecordBytes may be up to ${MAX_LINE_BYTES}.`);
  const word = options.nearestTo?.trim().toLowerCase();
  if (word === "now") return { ...options, nearestTo: `now ${new Date().toISOString()}` };
  return word === "file" ? { ...options, nearestTo: word } : options;
}

/** The same for the sample's size. A size that the user chose rules out a scan for keys. */
export function resolveSample<O extends PairOptions>(options: O, usualSize: number): O {
  return { ...options, maxRecords: options.maxRecords || usualSize, scanKeys: options.scanKeys && !options.maxRecords };
}

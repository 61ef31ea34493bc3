import {
  defineFileSource,
  field,
  findField,
  HeadraceError,
  quoted,
  suggest,
  typeName,
  type DataSourceProvider,
  type Field,
} from "@headrace/core";
import type { LogState, Origin } from "../columns.js";
import { Syntax } from "../constants.js";
import { createDecoder } from "../decoder.js";
import type { Dialect } from "../dialect.js";
import { logBlocks, logSplits } from "../framing.js";
import { logOptions, resolveLogOptions, type LogOptions, type Settings } from "../options.js";
import { checkTimeOptions } from "../time/parser.js";
import { MESSAGE_PARTS, STRUCTURED_DATA } from "./parts.js";

export type SyslogOptions = LogOptions;

const dialect: Dialect = {
  syntax: Syntax.Syslog,
  title: "syslog",
  headerNames: [],
  lineKeys: new Map(),
  eventTimes: [],
  remoteTimes: [],
  keyType: () => "string",
  isKey: () => false,
  holdsNames: () => false,
};

/** A priority, RFC 3164's time and a host, or the time, host and tag of rsyslog's files. */
const FIRST_LINE =
  /^(?:\xef\xbb\xbf|\s)*(?:(?:\d+ )?<\d{1,3}>|[A-Z][a-z]{2} [ \d]?\d \d\d:\d\d:\d\d \S|\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d) \S+ \S+: )/;

const settingsOf = (options: LogOptions): Settings => ({ ...options, dialect });

/** RFC 3164, RFC 5424, and the files that rsyslog writes. */
export const syslog: DataSourceProvider = defineFileSource<typeof logOptions, LogState>({
  name: "syslog",
  description: "Syslog messages: RFC 3164, RFC 5424 and rsyslog's files",
  options: logOptions,
  borrowsBytes: true,
  recognise: (name, head) => name.endsWith(".syslog") || FIRST_LINE.test(Buffer.from(head).toString("latin1", 0, 1024)),
  resolveOptions: ({ options }) => resolveLogOptions(options, dialect),
  schema({ options, schema, isColumn }) {
    checkTimeOptions(settingsOf(options), isColumn);
    const fields = schema?.fields ?? MESSAGE_PARTS.map(({ name, type }) => field(name, type));
    return { schema: { fields }, state: { origins: fields.map(originOf), pivotKeys: [], zones: [], isColumn } };
  },
  split: (input, size, { options }) => logSplits(input, size, settingsOf(options)),
  frame: (input, { options }, host) => logBlocks(input, settingsOf(options), host),
  createDecoder: (scan) => createDecoder(scan, settingsOf(scan.options)),
});

function originOf({ name, type }: Field): Origin {
  const part = findField({ fields: MESSAGE_PARTS }, name);
  if (!part) {
    const names = MESSAGE_PARTS.map((other) => other.name);
    throw new HeadraceError("INVALID_SCHEMA", `Syslog has no column ${quoted(name)}. ${suggest(name, names)}`);
  }
  if (part.type === STRUCTURED_DATA && type !== "string" && typeName(type) !== typeName(STRUCTURED_DATA))
    throw new HeadraceError("INVALID_SCHEMA", `${part.name} must be a string, or ${typeName(STRUCTURED_DATA)}.`);
  return { from: "syslog", part: part.name };
}

import {
  defineFileSource,
  field,
  findField,
  Type,
  UniqueNames,
  type DataSourceProvider,
  type FileOptions,
  type Static,
} from "@headrace/core";
import type { Header, LogState, Origin } from "../columns.js";
import { FixedSlot, Syntax } from "../constants.js";
import { createDecoder } from "../decoder.js";
import type { Dialect, KeyType } from "../dialect.js";
import { logBlocks, logSplits } from "../framing.js";
import { inferSchema } from "../infer.js";
import {
  DEFAULT_SAMPLE,
  logOptions,
  pairOptions,
  resolveLogOptions,
  resolveSample,
  type Settings,
} from "../options.js";
import { hasMarker } from "../recognise.js";

const leefOptions = Type.Object({
  ...pairOptions.properties,
  unescape: Type.Boolean({ default: false, description: "Decodes CEF's backslash escapes, which some senders use." }),
  ...logOptions.properties,
});

export type LeefOptions = FileOptions & Static<typeof leefOptions>;

/** The predefined attributes that are not text. `proto` is a number or a name. */
const TYPED_KEYS: Readonly<Partial<Record<KeyType, readonly string[]>>> = {
  timestamp: ["devTime"],
  int: ["sev", "srcPort", "dstPort", "srcPreNATPort", "dstPreNATPort", "srcPostNATPort", "dstPostNATPort"],
  long: ["srcBytes", "dstBytes", "srcPackets", "dstPackets", "totalPackets"],
  boolean: ["isLoginEvent", "isLogoutEvent"],
};
const TYPES = new Map(Object.entries(TYPED_KEYS).flatMap(([type, keys]) => keys.map((key) => [key, type as KeyType])));

const dialect: Dialect = {
  syntax: Syntax.Leef,
  title: "LEEF",
  headerNames: ["LEEFVersion", "DeviceVendor", "DeviceProduct", "DeviceVersion", "EventID"],
  lineKeys: new Map([["devTimeFormat", FixedSlot.TimePattern]]),
  eventTimes: ["devTime"],
  remoteTimes: [],
  keyType: (key) => TYPES.get(key) ?? "string",
  isKey: (name) =>
    /^[\w\P{ASCII}](?:[^\p{Cc}"/\\&?=]*[^\p{Cc}"/\\&?= ])?$/u.test(name) && Buffer.byteLength(name) <= 64,
  holdsNames: (key) => ["usrName", "accountName", "identHostName"].includes(key),
};

const headerOrigin = (index: number): Origin => ({ from: "header", slot: FixedSlot.Marker + index });

const header: Header = {
  columns: dialect.headerNames.map((name, index) => ({ ...field(name, "string"), origin: headerOrigin(index) })),
  bind: (schema) =>
    new Map(
      dialect.headerNames.flatMap((name, index) => {
        const column = findField(schema, name);
        return column ? [[column, headerOrigin(index)] as const] : [];
      }),
    ),
  reserves: (name) => new UniqueNames(dialect.headerNames).has(name),
};

const settingsOf = (options: LeefOptions): Settings => ({ ...options, dialect });

/** IBM QRadar's Log Event Extended Format. */
export const leef: DataSourceProvider = defineFileSource<typeof leefOptions, LogState>({
  name: "leef",
  description: "Log Event Extended Format logs, 1.0 and 2.0, with or without syslog prefixes",
  options: leefOptions,
  borrowsBytes: true,
  recognise: (name, head) => name.endsWith(".leef") || hasMarker("LEEF", name, head),
  resolveOptions: ({ options }) => ({
    ...resolveSample(resolveLogOptions(options, dialect), DEFAULT_SAMPLE),
    nullValue: options.nullValue ?? "-",
    "string.trim": options["string.trim"] ?? true,
  }),
  schema: (request, host) => inferSchema(request, settingsOf(request.options), header, host),
  split: (input, size, { options }) => logSplits(input, size, settingsOf(options)),
  frame: (input, { options }, host) => logBlocks(input, settingsOf(options), host),
  createDecoder: (scan) => createDecoder(scan, settingsOf(scan.options)),
});

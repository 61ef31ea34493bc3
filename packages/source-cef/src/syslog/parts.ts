// The columns that a syslog header gives.
import { field, type ArrayType, type Field } from "@headrace/core";
import { FixedSlot } from "../constants.js";

export interface SyslogPart extends Field {
  readonly slot: FixedSlot;
  /** For a number that is part of the priority. */
  readonly fromPriority?: (priority: number) => number;
}

const listOf = (...fields: Field[]): ArrayType => ({ kind: "array", element: { kind: "struct", fields } });

export const STRUCTURED_DATA = listOf(
  field("id", "string"),
  field("params", listOf(field("name", "string"), field("value", "string"))),
);

const PRIORITY: SyslogPart = { ...field("syslogPriority", "int"), slot: FixedSlot.Priority };
const TIME: SyslogPart = { ...field("syslogTime", "timestamp"), slot: FixedSlot.Stamp };
const HOST: SyslogPart = { ...field("syslogHost", "string"), slot: FixedSlot.Host };

/** What the option `syslog` adds to CEF and LEEF. */
export const PREFIX_PARTS: readonly SyslogPart[] = [
  PRIORITY,
  TIME,
  HOST,
  { ...field("syslogPrefix", "string"), slot: FixedSlot.Prefix },
];

/** The format `syslog`. No name is one of CEF's or LEEF's, so that a parsed message keeps all of its own. */
export const MESSAGE_PARTS: readonly SyslogPart[] = [
  TIME,
  HOST,
  { ...field("syslogApp", "string"), slot: FixedSlot.App },
  { ...field("syslogPid", "string"), slot: FixedSlot.Pid },
  { ...field("message", "string"), slot: FixedSlot.Message },
  PRIORITY,
  { ...field("syslogFacility", "int"), slot: FixedSlot.Priority, fromPriority: (priority) => priority >> 3 },
  { ...field("syslogSeverity", "int"), slot: FixedSlot.Priority, fromPriority: (priority) => priority & 7 },
  { ...field("syslogMessageId", "string"), slot: FixedSlot.MessageId },
  { ...field("syslogData", STRUCTURED_DATA), slot: FixedSlot.StructuredData },
  { ...field("syslogRelay", "string"), slot: FixedSlot.Relay },
];

export function syslogPart(name: string): SyslogPart {
  return [...PREFIX_PARTS, ...MESSAGE_PARTS].find((part) => part.name === name)!;
}

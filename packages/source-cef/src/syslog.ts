import { field, type Field } from "@headrace/core";
import type { TimeParser } from "./times.js";

export const SYSLOG_FIELDS: readonly Field[] = [
  field("syslogPriority", "int"),
  field("syslogTime", "timestamp"),
  field("syslogHost", "string"),
  field("syslogPrefix", "string"),
];

/** An optional octet count, the priority, and RFC 5424's version. */
const OPENING = /^\uFEFF?(?:(?:\d+ )?<(\d{1,3})>(?:1 (?=\d{4}-|- ))? *)?/;
const ISO_TIME = /\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:?\d\d)?/;
const BSD_TIME = /(?:\d{4} )?\p{L}{3,9} {1,2}\d\d? (?:\d{4} )?\d\d?:\d\d:\d\d(?:\.\d+)?/u;
const TIME = new RegExp(`^(?:${ISO_TIME.source}|${BSD_TIME.source}|\\d{13}|-)(?=:? |:?$)`, "u");
const ZONE = /^ ((?:[A-Z]{1,5}|(?:GMT|UTC)?[+-]\d\d:?\d\d)):?(?= |$)/;

/** The values of SYSLOG_FIELDS for the text before a record's marker. What cannot be made out is null. */
export function parsePrefix(prefix: string, times: TimeParser): unknown[] {
  const [opening, priority] = OPENING.exec(prefix)!;
  let rest = prefix.slice(opening.length);
  const [stamp = ""] = TIME.exec(rest) ?? [];
  rest = rest.slice(stamp.length);
  // A word in capitals after the time is a zone if it is a known one, and otherwise the host.
  const zone = ZONE.exec(rest);
  const zoned = zone ? times.parse(`${stamp} ${zone[1]}`) : undefined;
  if (zoned !== undefined) rest = rest.slice(zone![0].length);
  // A word that ends in a colon is a program's tag.
  const [, host] = /^:? *([\w.:%-]*\w)(?= |$)/.exec(rest) ?? [];
  return [priority, zoned ?? times.parse(stamp), host, prefix.trim()];
}

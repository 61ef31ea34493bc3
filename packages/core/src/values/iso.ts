import { DAY_MILLIS, epochDay, epochMicros, microsToMillis, type Zone } from "./calendar.js";
import { findZone } from "./zones.js";

const DATE = /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)$/;
const TIMESTAMP =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[Tt ](\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([A-Za-z+-]\S*)?)?$/;

/** Days since 1970 of `2024-03-17`. */
export function parseIsoDate(text: string): number | undefined {
  const match = DATE.exec(text);
  return match ? epochDay(+match[1], +match[2], +match[3]) : undefined;
}

/** Microseconds since 1970 of an ISO 8601 date or time, which may have a space for its `T`. */
export function parseIsoTimestamp(text: string, defaultZone: Zone): bigint | undefined {
  const match = TIMESTAMP.exec(text);
  if (!match) return undefined;
  const [, year, month, day, hour = 0, minute = 0, second = 0, fraction, zoneName] = match;
  const zone = zoneName === undefined ? defaultZone : findZone(zoneName);
  return (
    zone &&
    epochMicros(
      { year: +year, month: +month, day: +day, hour: +hour, minute: +minute, second: +second, fraction },
      zone,
    )
  );
}

export function formatIsoDate(day: number): string {
  return new Date(day * DAY_MILLIS).toISOString().slice(0, -"T00:00:00.000Z".length);
}

/** As `Date.toISOString`, with three more digits where there are microseconds. */
export function formatIsoTimestamp(micros: bigint): string {
  const millis = microsToMillis(micros);
  const text = new Date(millis).toISOString();
  const rest = Number(micros - BigInt(millis) * 1000n);
  return rest === 0 ? text : `${text.slice(0, -1)}${String(rest).padStart(3, "0")}Z`;
}

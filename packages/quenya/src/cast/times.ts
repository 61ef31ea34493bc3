import { epochDay, epochMicros, findZone, isDecimal, zoneOffsets, type Zone } from "@headrace/core";
import type { CastType } from "../syntax.js";
import { floorDivide, MICROS, trim } from "./numbers.js";

const DAY_SECONDS = 86_400;
/** A zone may follow only the seconds or their fraction. */
const TIME = String.raw`(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?([^\d].*)?)?)?`;
const DATE_AND_TIME = new RegExp(String.raw`^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T]${TIME})?)?)?$`, "s");
const BARE_TIME = new RegExp(`^(?:T|(?=\\d\\d?:))${TIME}$`, "s");
/** The short ids that Java knows, and Spark with it. */
const SHORT_ZONES = new Map(
  Object.entries({
    EST: "-05:00",
    MST: "-07:00",
    HST: "-10:00",
    PST: "America/Los_Angeles",
    CST: "America/Chicago",
    IST: "Asia/Kolkata",
    JST: "Asia/Tokyo",
    CET: "Europe/Brussels",
  }),
);

export function toTimestamp(from: CastType, zone: Zone, timeZone: string): (value: never) => bigint | undefined {
  if (from === "string") return (text: string) => parseTimestamp(trim(text), zone, timeZone);
  if (from === "boolean") return BigInt;
  if (from === "date") return (day: number) => BigInt(day * DAY_SECONDS - zone(day * DAY_SECONDS)) * MICROS;
  if (isDecimal(from)) return (unscaled: bigint) => (unscaled * MICROS) / 10n ** BigInt(from.scale);
  if (from === "float" || from === "double")
    return (seconds: number) => (Number.isFinite(seconds * 1e6) ? BigInt(Math.trunc(seconds * 1e6)) : undefined);
  return (seconds: number | bigint) => BigInt(seconds) * MICROS;
}

export function toDate(from: CastType, timeZone: string): (value: never) => number | undefined {
  const offsetAt = zoneOffsets(timeZone);
  if (from === "timestamp") return (micros: bigint) => localDay(Number(floorDivide(micros, MICROS)), offsetAt);
  return (text: string) => {
    const [, year, month = 1, day = 1] =
      /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s.exec(trim(text)) ?? [];
    return year === undefined ? undefined : epochDay(+year, +month, +day);
  };
}

function localDay(seconds: number, offsetAt: (seconds: number) => number): number {
  return Math.floor((seconds + offsetAt(seconds)) / DAY_SECONDS);
}

function parseTimestamp(text: string, defaultZone: Zone, timeZone: string): bigint | undefined {
  const dated = DATE_AND_TIME.exec(text);
  const time = dated?.slice(4) ?? BARE_TIME.exec(text)?.slice(1);
  if (!time) return undefined;
  const [hour = 0, minute = 0, second = 0, fraction, written] = time;
  const zoneName =
    written === undefined
      ? timeZone
      : (SHORT_ZONES.get(written.trim()) ?? written.trim().replace(/([+-]\d\d?):(\d)$/, "$1:0$2"));
  const zone = written === undefined ? defaultZone : findZone(zoneName);
  if (!zone) return undefined;
  // A bare time takes today's date.
  const today = dated ? undefined : new Date(localDay(Date.now() / 1000, zoneOffsets(zoneName)) * DAY_SECONDS * 1000);
  const [year, month = 1, day = 1] = today
    ? [today.getUTCFullYear(), today.getUTCMonth() + 1, today.getUTCDate()]
    : dated!.slice(1, 4);
  return epochMicros(
    { year: +year, month: +month, day: +day, hour: +hour, minute: +minute, second: +second, fraction },
    zone,
  );
}

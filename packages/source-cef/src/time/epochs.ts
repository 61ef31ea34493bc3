// Times that are bare numbers.
import { epochDay, type TimeParts } from "@headrace/core";
import type { EpochUnit } from "../options.js";

type Unit = Exclude<EpochUnit, "auto">;

const NUMBER = /^(-?)(\d{1,19})(?:\.(\d{1,9}))?$/;
const NANOS_PER = { seconds: 1_000_000_000n, millis: 1_000_000n, micros: 1000n, nanos: 1n };
/** By the number of digits. Each gives a time from 2001 to 2286, or for nine digits from 1973. */
const LIKELY_UNITS: Readonly<Partial<Record<number, Unit>>> = {
  9: "seconds",
  10: "seconds",
  13: "millis",
  16: "micros",
  19: "nanos",
};
/** 1971 starts this many microseconds after 1970. */
const FIRST_YEAR = 31_536_000_000_000n;

export interface Epoch {
  readonly micros: bigint;
  /** Set if the number does not bear out the unit that it was read in. */
  readonly doubtfulUnit?: Unit;
}

/** With no unit, a number of an unlikely size is milliseconds, as the standards say. */
export function readEpoch(text: string, given: EpochUnit | undefined): Epoch | undefined {
  const match = NUMBER.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = ""] = match;
  const likely = sign ? undefined : LIKELY_UNITS[String(BigInt(whole)).length];
  const unit = given === "auto" ? unitByDigits(whole.length) : (given ?? likely ?? "millis");
  const nanos = (BigInt(sign + whole + fraction) * NANOS_PER[unit]) / 10n ** BigInt(fraction.length);
  const micros = nanos / 1000n;
  const isNear1970 = micros < FIRST_YEAR && micros > -FIRST_YEAR;
  // Zero is the same in any unit, so naming one says all that can be said of it.
  const isDoubtful = given ? isNear1970 && (micros !== 0n || given === "auto") : !likely && !isPast(text);
  return { micros, doubtfulUnit: isDoubtful ? unit : undefined };
}

/** `20240317094127`. As milliseconds it would be in the 27th century. */
export function compactParts(text: string): TimeParts | undefined {
  const match = /^(19[7-9]\d|20\d\d)(\d\d)(\d\d)([01]\d|2[0-3])([0-5]\d)([0-5]\d)(?:\.(\d{1,9}))?$/.exec(text);
  if (!match) return undefined;
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map(Number);
  if (epochDay(year, month, day) === undefined) return undefined;
  return { year, month, day, hour, minute, second, fraction: match[7] };
}

function unitByDigits(digits: number): Unit {
  return digits <= 10 ? "seconds" : digits <= 13 ? "millis" : digits <= 16 ? "micros" : "nanos";
}

/**
 * Whether these are the milliseconds of a time from 1977 to 2001. Those of 1976 also spell a date, as 202403170941
 * does.
 */
function isPast(text: string): boolean {
  return /^(?:2[2-9]|[3-9]\d)\d{10}(?:\.|$)/.test(text);
}

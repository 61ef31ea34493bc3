/** A time on a wall clock, in no zone. Months and days count from 1. */
export interface WallTime {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour?: number;
  readonly minute?: number;
  readonly second?: number;
  /** The digits after the seconds' point. Those past microseconds are cut. */
  readonly fraction?: string;
}

/** Gives the seconds by which a zone is ahead of UTC, at a wall time in seconds since 1970. */
export type Zone = (wallSeconds: number) => number;

export const DAY_SECONDS = 86_400;
export const DAY_MILLIS = DAY_SECONDS * 1000;

/** Days since 1970 in the proleptic Gregorian calendar; undefined for a date that does not exist. */
export function epochDay(year: number, month: number, day: number): number | undefined {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const monthLength = month === 2 ? (leap ? 29 : 28) : 30 + ((month + (month >> 3)) & 1);
  if (!(month >= 1 && month <= 12 && day >= 1 && day <= monthLength)) return undefined;
  // Years that start in March end with the leap day, so the months before it never shift.
  const y = month > 2 ? year : year - 1;
  const dayOfYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1;
  return 365 * y + Math.floor(y / 4) - Math.floor(y / 100) + Math.floor(y / 400) + dayOfYear - 719_468;
}

/** Microseconds since 1970; undefined for a time that does not exist. */
export function epochMicros(time: WallTime, zone: Zone): bigint | undefined {
  const { hour = 0, minute = 0, second = 0, fraction } = time;
  const day = epochDay(time.year, time.month, time.day);
  if (day === undefined || hour > 23 || minute > 59 || second > 59) return undefined;
  const wall = day * DAY_SECONDS + hour * 3600 + minute * 60 + second;
  const micros = BigInt(wall - zone(wall)) * 1_000_000n;
  return fraction ? micros + BigInt(fraction.padEnd(6, "0").slice(0, 6)) : micros;
}

/** Milliseconds since 1970, rounded toward the past. */
export function microsToMillis(micros: bigint): number {
  return Number((micros < 0n ? micros - 999n : micros) / 1000n);
}

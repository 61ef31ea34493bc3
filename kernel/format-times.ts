// Dates and times as ISO 8601, for the years of four digits. Others are declined.
import { CAPITAL_T, CAPITAL_Z } from "./bytes";
import { DAY_MICROS } from "./calendar";
import { eightDigits } from "./format-numbers";
import { DECLINED } from "./format-reals";

/** The days from 0000-03-01 to 1970, and from there to the year 10000. */
const DAYS_BEFORE_EPOCH = 719_468;
const DAYS_IN_ALL: u32 = 3_652_365;

// Little-endian text, whose zeros take digits.
/** "0000-00-" */
const YEAR_AND_MONTH: u64 = 0x2d30302d30303030;
/** "00:00:00" */
const TIME_OF_DAY: u64 = 0x30303a30303a3030;
/** ".000000Z" */
const FRACTION: u64 = 0x5a3030303030302e;
const TWO_ZEROS: u16 = 0x3030;

/** `day` counts from 1970. */
export function formatDate(day: i32, at: usize): usize {
  const sinceMarch = <u32>(day + DAYS_BEFORE_EPOCH);
  if (sinceMarch >= DAYS_IN_ALL) return DECLINED;
  // Years that start in March end with the leap day. Counting in quarters of days makes their lengths even.
  const quarters = 4 * sinceMarch + 3;
  const inCentury = (quarters % 146_097) | 3;
  const dayOfYear = (inCentury % 1461) >> 2;
  const fromMarch = (5 * dayOfYear + 2) / 153;
  const isNextYear = <u32>(fromMarch >= 10);
  const year = 100 * (quarters / 146_097) + inCentury / 1461 + isNextYear;
  const month = fromMarch + 3 - 12 * isNextYear;
  const dayOfMonth = dayOfYear - (153 * fromMarch + 2) / 5 + 1;

  const digits = eightDigits(10_000 * year + 100 * month + dayOfMonth);
  store<u64>(at, YEAR_AND_MONTH | (digits & 0xffffffff) | (((digits >> 32) & 0xffff) << 40));
  store<u16>(at, TWO_ZEROS | (<u16>(digits >> 48)), 8);
  return at + 10;
}

/** In UTC, with milliseconds, and three more digits where there are microseconds. */
export function formatTimestamp(micros: i64, at: usize): usize {
  const day = micros / DAY_MICROS - <i64>(micros % DAY_MICROS < 0);
  if (formatDate(<i32>day, at) == DECLINED) return DECLINED;
  const inDay = <u64>(micros - day * DAY_MICROS);
  const seconds = <u32>(inDay / 1_000_000);
  const fraction = <u32>(inDay % 1_000_000);

  const clock = eightDigits(10_000 * (seconds / 3600) + 100 * ((seconds / 60) % 60) + (seconds % 60)) >> 16;
  store<u8>(at, CAPITAL_T, 10);
  store<u64>(at, TIME_OF_DAY | (clock & 0xffff) | ((clock & 0xffff0000) << 8) | ((clock >> 32) << 48), 11);
  store<u64>(at, FRACTION | (eightDigits(fraction) >> 8), 19);
  if (fraction % 1000 != 0) return at + 27;
  store<u8>(at, CAPITAL_Z, 23);
  return at + 24;
}

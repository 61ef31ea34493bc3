import { INVALID } from "./parse-numbers";

/** "jan" to "dec" as little-endian words. */
const MONTHS = memory.data<u32>([
  0x6e616a, 0x626566, 0x72616d, 0x727061, 0x79616d, 0x6e756a, 0x6c756a, 0x677561, 0x706573, 0x74636f, 0x766f6e,
  0x636564,
]);

export const DAY_MICROS: i64 = 86_400_000_000;

/** From 1, or 0 for no month. */
export function monthAt(at: usize): i32 {
  const name = (load<u32>(at) & 0xffffff) | 0x202020;
  for (let month = 0; month < 12; month++) if (load<u32>(MONTHS + month * 4) == name) return month + 1;
  return 0;
}

export function epochDay(year: i32, month: i32, day: i32): i64 {
  if (min(year, min(month, day)) < 1 || month > 12) return INVALID;
  if (day > 28) {
    const leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (day > (month == 2 ? (leap ? 29 : 28) : 30 + ((month + (month >> 3)) & 1))) return INVALID;
  }
  // Years that start in March end with the leap day, so the months before it never shift.
  const y = <u32>(month > 2 ? year : year - 1);
  const dayOfYear = (153 * <u32>(month > 2 ? month - 3 : month + 9) + 2) / 5 + day;
  return <i64>(365 * y + y / 4 - y / 100 + y / 400 + dayOfYear) - 719_469;
}

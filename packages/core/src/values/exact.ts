import type { DataType } from "../schema/types.js";
import type { Stored } from "./convert.js";

/** A double gives back any number of this many digits, and a float any of the second. */
const DOUBLE_DIGITS = 15;
const FLOAT_DIGITS = 6;
const MAX_SHOWN_DIGITS = 100;
/** A digit other than 0, after the first six of a fraction of a second. */
const BELOW_MICROSECOND = /\d[.,]\d{6}0*[1-9]/;

/** Whether a type can hold less than the values that `valueConverter` accepts for it. */
export function mayRound(type: DataType): boolean {
  return type === "double" || type === "float" || type === "timestamp";
}

/** Whether `stored`, which `valueConverter` made of `value`, has all of that value's digits. */
export function isExact(type: DataType, value: unknown, stored: Stored): boolean {
  if (type === "timestamp") return typeof value !== "string" || !BELOW_MICROSECOND.test(value);
  if (!mayRound(type) || value === stored || !Number.isFinite(stored)) return true;
  const text = String(value);
  const isShort = text.length <= (type === "double" ? DOUBLE_DIGITS : FLOAT_DIGITS) && !/e/i.test(text);
  if (isShort) return true;
  // Programs print the fewest digits that name a double, or a fixed number of those that it really has.
  const digits = significantDigits(text);
  const number = stored as number;
  if (digits === significantDigits(String(number))) return true;
  return digits.length <= MAX_SHOWN_DIGITS && digits === significantDigits(number.toPrecision(digits.length || 1));
}

function significantDigits(text: string): string {
  const digits = text.split(/e/i)[0].replace(/\D/g, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end).replace(/^0+/, "");
}

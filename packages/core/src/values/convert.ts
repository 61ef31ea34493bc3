import { isDecimal, type DecimalType, type ScalarType } from "../schema/types.js";
import { isBytes, isDate } from "../support/realm.js";
import { DAY_MILLIS, type Zone } from "./calendar.js";
import { parseDecimal } from "./decimal.js";
import { parseIsoDate, parseIsoTimestamp } from "./iso.js";

/** A scalar as Arrow keeps it: a date is days, a timestamp microseconds, a decimal its digits without the point. */
export type Stored = boolean | number | bigint | string | Uint8Array;

/** Gives undefined for a value that the type cannot hold. It never rounds or wraps an integer. */
export type Converter = (value: unknown) => Stored | undefined;

const INTEGER = /^[+-]?\d+$/;
const REAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const NOT_FINITE = /^(?:NaN|[+-]?Infinity)$/;
const MAX_DAYS = 100_000_000;
const MAX_MICROS = BigInt(MAX_DAYS * DAY_MILLIS) * 1000n;

/** Converts row values, and their usual text, to a type. `zone` is for times that name none. */
export function valueConverter(type: ScalarType | DecimalType, zone: Zone): Converter {
  if (isDecimal(type)) return (value) => (isNumeric(value) ? parseDecimal(String(value).trim(), type) : undefined);
  switch (type) {
    case "boolean":
      return toBoolean;
    case "byte":
      return (value) => toInteger(value, 2 ** 7);
    case "short":
      return (value) => toInteger(value, 2 ** 15);
    case "int":
      return (value) => toInteger(value, 2 ** 31);
    case "long":
      return toLong;
    case "float":
      return toFloat;
    case "double":
      return toDouble;
    case "string":
      return (value) => (isNumeric(value) || typeof value === "boolean" ? String(value) : undefined);
    case "binary":
      return (value) => (isBytes(value) ? value : fromHex(value));
    case "date":
      return toDate;
    case "timestamp":
      return (value) => toTimestamp(value, zone);
  }
}

function isNumeric(value: unknown): value is string | number | bigint {
  return typeof value === "string" || typeof value === "number" || typeof value === "bigint";
}

function toBoolean(value: unknown): boolean | undefined {
  if (typeof value !== "string") return typeof value === "boolean" ? value : undefined;
  const word = value.trim().toLowerCase();
  return word === "true" ? true : word === "false" ? false : undefined;
}

function toInteger(value: unknown, bound: number): number | undefined {
  if (!isNumeric(value) || (typeof value === "string" && !INTEGER.test(value.trim()))) return undefined;
  const number = Number(value);
  return Number.isInteger(number) && number >= -bound && number < bound ? number : undefined;
}

function toLong(value: unknown): bigint | undefined {
  if (typeof value === "number") return Number.isSafeInteger(value) ? BigInt(value) : undefined;
  if (typeof value === "string" && value.length < 100 && INTEGER.test(value.trim())) value = BigInt(value);
  return typeof value === "bigint" && BigInt.asIntN(64, value) === value ? value : undefined;
}

function toDouble(value: unknown): number | undefined {
  if (typeof value !== "string") return isNumeric(value) ? Number(value) : undefined;
  const text = value.trim();
  if (!REAL.test(text)) return NOT_FINITE.test(text) ? Number(text) : undefined;
  const number = Number(text);
  return Number.isFinite(number) ? number : undefined;
}

function toFloat(value: unknown): number | undefined {
  const double = toDouble(value);
  if (double === undefined) return undefined;
  const float = Math.fround(double);
  return Number.isFinite(float) === Number.isFinite(double) ? float : undefined;
}

function fromHex(value: unknown): Uint8Array | undefined {
  return typeof value === "string" && value.length % 2 === 0 && !/[^\da-f]/i.test(value)
    ? Buffer.from(value, "hex")
    : undefined;
}

/** Takes a Date, ISO text, or a number of days. */
function toDate(value: unknown): number | undefined {
  if (typeof value === "string") value = parseIsoDate(value.trim());
  else if (isDate(value)) value = Math.floor(value.getTime() / DAY_MILLIS);
  return typeof value === "number" ? toInteger(value, MAX_DAYS) : undefined;
}

/** Takes a Date, ISO text, a number of milliseconds, or a bigint of microseconds. */
function toTimestamp(value: unknown, zone: Zone): bigint | undefined {
  if (typeof value === "string") value = parseIsoTimestamp(value.trim(), zone);
  else if (isDate(value)) value = value.getTime();
  if (typeof value === "number" && Number.isSafeInteger(value)) value = BigInt(value) * 1000n;
  return typeof value === "bigint" && value >= -MAX_MICROS && value <= MAX_MICROS ? value : undefined;
}

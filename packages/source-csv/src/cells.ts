import {
  epochDay,
  epochMicros,
  findZone,
  isDecimal,
  timePatternParser,
  zoneOption,
  type DataType,
  type TimeParts,
} from "@headrace/core";
import type { CsvOptions } from "./options.js";

/** A way of writing that inference found a column to have, and to leave no doubt about. */
export type Habit = "decimalComma" | "dayFirst" | "monthFirst";

/** Prepares a value's text for core's conversion. What it cannot read it returns unchanged, or as something no type takes. */
export type CellReader = (text: string) => unknown;

export const COMMA_NUMBER = /^[+-]?(?:0|[1-9]\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d+)?$/;
export const POINT_NUMBER = /^[+-]?(?:0|[1-9]\d*|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d+)?$/;
const LOCAL_TIME = /^(\d\d?)([./-])(\d\d?)\2(\d{4})(?:,? (\d\d?):(\d\d)(?::(\d\d))?(?: ?([AP])M)?)?$/i;

/** `31/12/2024` or `12/31/2024`, with or without a time. */
export function localParts(text: string, dayFirst: boolean): TimeParts | undefined {
  const [, first, , second, year, hour, minute, seconds, half] = LOCAL_TIME.exec(text) ?? [];
  const [day, month] = dayFirst ? [+first, +second] : [+second, +first];
  if (epochDay(+year, month, day) === undefined || +hour > (half ? 12 : 23) || +minute > 59 || +seconds > 59)
    return undefined;
  if (hour === undefined) return { year: +year, month, day };
  return {
    year: +year,
    month,
    day,
    hour: half ? (+hour % 12) + (/p/i.test(half) ? 12 : 0) : +hour,
    minute: +minute,
    second: +(seconds ?? 0),
  };
}

export function cellReader(type: DataType, habit: Habit | undefined, options: CsvOptions): CellReader | undefined {
  if (type === "date" || type === "timestamp") return timeReader(type, habit, options);
  if (typeof type === "object" && !isDecimal(type)) return parseJson;
  if (type === "string" || type === "boolean" || type === "binary") return undefined;
  const separator = habit === "decimalComma" ? "," : options.decimalSeparator;
  const special = new Map(
    type === "float" || type === "double"
      ? [
          [options.nanValue, NaN],
          [options.positiveInf, Infinity],
          [options.negativeInf, -Infinity],
        ]
      : [],
  );
  if (separator === undefined)
    return special.size === 0 ? undefined : (text) => (text.length <= 12 ? (special.get(text) ?? text) : text);
  return (text) => special.get(text) ?? plainNumber(text.trim(), separator);
}

/** The text of a number without its groups, and with a point. A point where there should be none spoils it. */
export function plainNumber(text: string, separator: string): string {
  if (separator === ".") return POINT_NUMBER.test(text) ? text.replaceAll(",", "") : text;
  return COMMA_NUMBER.test(text)
    ? text.replaceAll(".", "").replace(",", ".")
    : text.includes(".")
      ? `${text} (with a point)`
      : text;
}

function timeReader(type: "date" | "timestamp", habit: Habit | undefined, options: CsvOptions): CellReader | undefined {
  const patterns = [type === "timestamp" ? options.timestampFormat : undefined, options.dateFormat].filter(
    (pattern) => pattern !== undefined,
  );
  const parsers = habit
    ? [(text: string) => localParts(text, habit === "dayFirst")]
    : patterns.map((pattern) => timePatternParser(pattern, options.locale));
  const defaultZone = zoneOption(options.timeZone);
  if (parsers.length === 0) return undefined;
  return (text) => {
    const parts = parsers.map((parse) => parse(text.trim())).find(Boolean);
    const zone = parts?.zone === undefined ? defaultZone : findZone(parts.zone);
    if (!parts || !zone) return text;
    return (
      (type === "date"
        ? epochDay(parts.year ?? 1970, parts.month, parts.day)
        : epochMicros({ ...parts, year: parts.year ?? 1970 }, zone)) ?? text
    );
  };
}

/** Arrays and structs are written as JSON. Long integers become strings first, which keeps them exact. */
function parseJson(text: string): unknown {
  try {
    return JSON.parse(
      text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g, (token) =>
        token[0] !== '"' && token.length > 15 ? `"${token}"` : token,
      ),
    );
  } catch {
    return text;
  }
}

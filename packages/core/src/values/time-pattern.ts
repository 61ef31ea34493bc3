import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import type { WallTime } from "./calendar.js";

/** What a text said of a time. A pattern may leave out the year and the zone. */
export interface TimeParts extends Omit<WallTime, "year"> {
  readonly year?: number;
  readonly zone?: string;
}

/** A run of one pattern letter, a bracket, or literal text. */
export type PatternToken = { readonly letter: string; readonly width: number } | { readonly text: string };

/** A pattern becomes a regular expression, and V8 crashes on one that nests deeply enough. */
const MAX_PATTERN_LENGTH = 256;
const TOKEN = /'((?:[^']|'')*)'|([A-Za-z])\2*|[^]/g;
const ZONE = "[A-Za-z][\\w/+:-]*|[+-]\\d\\d(?::?\\d\\d)?";

/** Splits a Java date pattern such as `dd/MM/yyyy HH:mm[:ss]`. */
export function patternTokens(pattern: string): PatternToken[] {
  if (pattern.length > MAX_PATTERN_LENGTH)
    throw new HeadraceError("LIMIT_EXCEEDED", `A time pattern may have up to ${MAX_PATTERN_LENGTH} characters.`);
  let depth = 0;
  const tokens = Array.from(pattern.matchAll(TOKEN), ([whole, literal, letter]): PatternToken => {
    if (literal !== undefined) return { text: literal === "" ? "'" : literal.replaceAll("''", "'") };
    if (whole === "[" || (whole === "]" && depth > 0)) {
      depth += whole === "[" ? 1 : -1;
      return { letter: whole, width: 1 };
    }
    if (letter === undefined) return { text: whole };
    if ("yuMdEHhamsSzZXxV".includes(letter)) return { letter, width: whole.length };
    throw new HeadraceError(
      "INVALID_OPTION",
      `The time pattern ${quoted(pattern)} has the letter "${letter}". Use y M d E H h a m s S z Z X, and put other text in single quotes.`,
    );
  });
  return [...tokens, ...Array.from({ length: depth }, () => ({ letter: "]", width: 1 }))];
}

/** Compiles a Java date pattern. Month names are those of the locale, in any case. */
export function timePatternParser(pattern: string, locale = "en-US"): (text: string) => TimeParts | undefined {
  const tokens = patternTokens(pattern);
  const letters: string[] = [];
  const fields = tokens.filter((token) => "text" in token || !"[]".includes(token.letter));
  const source = tokens.map((token) => {
    if ("text" in token) return token.text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
    if (token.letter === "[") return "(?:";
    if (token.letter === "]") return ")?";
    letters.push(token.letter);
    const at = fields.indexOf(token);
    return `(${fieldSource(token.letter, token.width, isNumber(fields[at - 1]) || isNumber(fields[at + 1]))})`;
  });
  const regex = new RegExp(`^${source.join("")}$`, "iu");
  const months = /MMM/.test(pattern) ? monthNumbers(locale) : undefined;

  return (text) => {
    const match = regex.exec(text);
    if (!match) return undefined;
    const found: Partial<Record<string, string>> = {};
    letters.forEach((letter, index) => (found[letter] ??= match[index + 1]));
    const { y = found.u, M = "1", d = 1, H = 0, h, a, m = 0, s = 0, S } = found;
    const month = /^\d/.test(M) ? +M : months?.get(plainName(M));
    if (month === undefined || (h !== undefined && (+h < 1 || +h > 12))) return undefined;
    if (h === undefined && a !== undefined && +H >= 12 !== (a.toLowerCase() === "pm")) return undefined;
    return {
      year: y === undefined ? undefined : y.length === 2 ? 2000 + +y : +y,
      month,
      day: +d,
      hour: h === undefined ? +H : (+h % 12) + (a?.toLowerCase() === "pm" ? 12 : 0),
      minute: +m,
      second: +s,
      fraction: S,
      zone: found.z ?? found.Z ?? found.X ?? found.x ?? found.V,
    };
  };
}

function isNumber(token: PatternToken | undefined): boolean {
  if (token === undefined || "text" in token) return false;
  return "yudHhmsS".includes(token.letter) || (token.letter === "M" && token.width <= 2);
}

/** Where a number touches another, only its width tells where it ends, so `yyyyMMdd` cannot read `202411`. */
function fieldSource(letter: string, width: number, touchesNumber: boolean): string {
  if (letter === "y" || letter === "u") return width === 2 ? "\\d\\d" : "\\d{4}";
  if (letter === "E" || (letter === "M" && width > 2)) return "[\\p{L}.]+";
  if (letter === "S") return "\\d{1,9}";
  if (letter === "a") return "[ap]m";
  if ("zZXxV".includes(letter)) return ZONE;
  return touchesNumber && width > 1 ? "\\d\\d" : "\\d\\d?";
}

function monthNumbers(locale: string): Map<string, number> {
  const numbers = new Map<string, number>();
  for (const month of ["short", "long"] as const) {
    // Some languages inflect a month's name when a day goes with it.
    for (const day of [undefined, "numeric"] as const) {
      const format = localeFormat(locale, { month, day });
      for (let index = 0; index < 12; index++) {
        const name = format.formatToParts(Date.UTC(2001, index)).find(({ type }) => type === "month")!.value;
        numbers.set(plainName(name), index + 1);
      }
    }
  }
  return numbers;
}

function localeFormat(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  try {
    // Intl would fall back on the machine's locale.
    const [supported] = Intl.DateTimeFormat.supportedLocalesOf(locale);
    return new Intl.DateTimeFormat(supported ?? "?", { ...options, timeZone: "UTC", calendar: "gregory" });
  } catch (cause) {
    throw new HeadraceError("INVALID_OPTION", `Unknown locale ${quoted(locale)}. Give a tag such as de-DE.`, { cause });
  }
}

function plainName(name: string): string {
  return name.toLowerCase().replace(/\.$/, "");
}

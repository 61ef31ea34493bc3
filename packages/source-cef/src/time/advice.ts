// What to tell the user of a time that was guessed at, or could not be read.
import { quoted } from "@headrace/core";
import type { Settings } from "../options.js";
import type { Wording } from "../wrappers.js";
import { usualParts } from "./forms.js";
import { monthReader, type Reading, type TimeParser } from "./parser.js";

const LANGUAGES = "de fr es it pt nl sv da nb fi pl cs ro hu tr ru uk el id".split(" ");
const NUMERIC_DATE = /^(\d\d?)([/.-])(\d\d?)\2(\d{4}|\d\d)(?:(,? )\d\d?:\d\d(:\d\d)?([.,]\d+)?( ?[ap]m)?( ?\S+)?)?$/i;
const SET_YEAR = "Set year, or set nearestTo to file, now or an instant such as 2024-03-17.";

export function describeGuess(name: string, text: string, { micros, doubt }: Reading, { isColumn }: Settings): Wording {
  const date = new Date(Number(micros / 1000n));
  const lacksYear = `the time ${quoted(text)} of ${quoted(name)} has no year, and was put in ${date.getUTCFullYear()}`;
  const remedy = isColumn ? SET_YEAR.replace("file, ", "") : SET_YEAR;
  if (doubt === "unknown-zone") {
    return {
      message: `the time ${quoted(text)} of ${quoted(name)} was read as UTC, because the dtz of its line is no known zone`,
      remedy: "Set timeZone, or say what that dtz means with zoneAbbreviations, as in NAME=Europe/Berlin.",
    };
  }
  if (doubt === "no-year") return { message: lacksYear, remedy };
  if (doubt === "remote-year")
    return { message: `${lacksYear}, near a time on its line that may be far from the event's`, remedy };
  if (doubt === "year-ahead") {
    return {
      message: `${lacksYear}, over a month after the time that nearestTo stands for`,
      remedy: "Set year, or set nearestTo to an instant in the middle of the log.",
    };
  }
  return {
    message: `the number ${quoted(text)} of ${quoted(name)} was read as ${doubt} since 1970, which gives ${date.toISOString()}`,
    remedy: "Set epochUnit to say its unit, or timestampFormat if it spells a date. If it is no time, give a schema.",
  };
}

/** The option that would read a text as a time. */
export function timeRemedy(text: string, times: TimeParser): string {
  if (/^".*"$/s.test(text)) return "Set stripQuotes=true to read it.";
  if (/^-?\d+$/.test(text)) return "Set epochUnit to its unit, or timestampFormat to its pattern.";
  const parts = times.partsOf(text);
  if (parts?.zone !== undefined && !times.zone(parts.zone))
    return `Say what its zone is with zoneAbbreviations, as in ${parts.zone}=+01:00.`;
  if (parts?.month === 2 && parts.day === 29 && parts.year === undefined) return SET_YEAR;
  if (parts) return "There is no such date or time. If its fields are in another order, set timestampFormat.";

  const hasOtherMonth = usualParts(text, () => 1) !== undefined;
  const language = hasOtherMonth ? LANGUAGES.find((tag) => usualParts(text, monthReader(tag))) : undefined;
  if (hasOtherMonth) return `Set locale to the language of its month${language ? `, as in locale=${language}` : ""}.`;
  const patterns = numericPatterns(text).map((pattern) => `"${pattern}"`);
  return `Set timestampFormat to its pattern${patterns.length > 0 ? `: ${patterns.join(" or ")}` : ""}.`;
}

/** For a date of digits with its year last, which may have the day or the month first. */
function numericPatterns(text: string): string[] {
  const match = NUMERIC_DATE.exec(text);
  if (!match) return [];
  const [, first, sign, second, year, gap, seconds, fraction, half, zone] = match as (string | undefined)[];
  const spaced = (found: string | undefined, letter: string): string => found?.replace(/\S+/, letter) ?? "";
  const clock = `${half ? "hh" : "HH"}:mm${seconds ? ":ss" : ""}${fraction ? `${fraction[0]}SSS` : ""}`;
  const rest = `${sign}${"y".repeat(year!.length)}${gap ? gap + clock + spaced(half, "a") + spaced(zone, "z") : ""}`;
  return [
    ...(Number(second) <= 12 ? [`dd${sign}MM${rest}`] : []),
    ...(Number(first) <= 12 ? [`MM${sign}dd${rest}`] : []),
  ];
}

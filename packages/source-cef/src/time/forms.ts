// The forms of time that need no pattern. In each, a month's name or a year in front tells the day from the month.
import type { TimeParts } from "@headrace/core";

export const MAX_TIME_LENGTH = 100;

const MONTHS = "january february march april may june july august september october november december".split(" ");

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +/i;
/** With what parts it from the date. */
const CLOCK =
  /(?<=\d)(?:[T:]|,? +)(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d{1,9}))?)?(?: ?(?<half>[ap])m\b)?/i;
/** What may follow the clock. Go, Java and JavaScript name the zone again after its offset. */
const TAIL =
  /^(?: ?(?<zone>[A-Za-z+-][^\s[]*)(?:(?<=\d)(?: [A-Z]+|\[\S+\]| \(.*\)))?)?(?: (?<year>\d{4})(?: (?<lastZone>\S+))?)?$/;
const DATES = [
  /^(?<year>\d{4})(?<sign>[-/.])(?<month>\d\d?)\k<sign>(?<day>\d\d?)$/,
  /^(?<year>\d{4})[ /-](?<month>[\p{L}.]+)(?: {1,2}|[/-])(?<day>\d\d?)$/u,
  /^(?<month>[\p{L}.]+)(?: {1,2}|[/-])(?<day>\d\d?)(?:(?:,? |[/-])(?<year>\d{4}))?$/u,
  /^(?<day>\d\d?)\.?[ /-](?<month>[\p{L}.]+)(?:[ /-](?<year>\d{4}))?$/u,
];
/** ISO 8601's basic form. */
const BASIC =
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)T(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d)(?:[.,](?<fraction>\d{1,9}))?(?<zone>Z|[+-]\d{2,4})?$/;

/** DB2's `2024-03-17-09.41.27`, and the same with colons. */
const DASHED =
  /^(?<year>\d{4})[-:](?<month>\d\d)[-:](?<day>\d\d)-(?<hour>\d\d)[.:](?<minute>\d\d)[.:](?<second>\d\d)(?:\.(?<fraction>\d{1,9}))?$/;

type Fields = Readonly<Partial<Record<string, string>>>;

/** Gives a month's number, for a name that is not English. */
export type MonthReader = (name: string) => number | undefined;

export function usualParts(text: string, otherMonth?: MonthReader): TimeParts | undefined {
  const fields =
    text.length > MAX_TIME_LENGTH ? undefined : (fieldsOf(text) ?? (BASIC.exec(text) ?? DASHED.exec(text))?.groups);
  if (!fields) return undefined;
  const { year, day, minute = 0, second = 0, fraction, zone } = fields;
  const name = fields.month!;
  const month = /^\d/.test(name) ? Number(name) : (englishMonth(name) ?? otherMonth?.(name));
  const hour = hourOf(fields);
  if (month === undefined || hour === undefined) return undefined;
  return {
    year: year === undefined ? undefined : Number(year),
    month,
    day: Number(day),
    hour,
    minute: Number(minute),
    second: Number(second),
    fraction,
    zone,
  };
}

function fieldsOf(whole: string): Fields | undefined {
  const text = whole.replace(WEEKDAY, "");
  const clock = CLOCK.exec(text);
  const date = dateFields(clock ? text.slice(0, clock.index) : text);
  if (!date) return undefined;
  if (!clock) return date.year === undefined || date.sign === "." ? undefined : date;

  const tail: Fields | undefined = TAIL.exec(text.slice(clock.index + clock[0].length))?.groups;
  if (!tail || (date.year && tail.year) || (tail.zone && tail.lastZone)) return undefined;
  const { hour, minute, second, fraction, half } = clock.groups!;
  const { month, day, year = tail.year } = date;
  return { year, month, day, hour, minute, second, fraction, half, zone: tail.zone ?? tail.lastZone };
}

function dateFields(text: string): Fields | undefined {
  for (const form of DATES) {
    const fields = form.exec(text)?.groups;
    if (fields) return fields;
  }
  return undefined;
}

function englishMonth(name: string): number | undefined {
  const word = name
    .toLowerCase()
    .replace(/\.$/, "")
    .replace(/^sept$/, "sep");
  return MONTHS.findIndex((full) => word === full || word === full.slice(0, 3)) + 1 || undefined;
}

function hourOf({ hour = "0", half }: Fields): number | undefined {
  if (half === undefined) return Number(hour);
  if (Number(hour) < 1 || Number(hour) > 12) return undefined;
  return (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0);
}

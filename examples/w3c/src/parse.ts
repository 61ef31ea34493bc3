// What one line means. Nothing here knows of Headrace.

/** The column that stands for the fields `date` and `time`, where a log has both. */
export const DATETIME = "datetime";

/** A value is in quotes, with `""` for a quote within, or else runs to the next separator. */
const SPACED_VALUE = /"([^"]*(?:""[^"]*)*)"(?= |$)|[^ ]+/g;
const TABBED_VALUE = /"([^"]*(?:""[^"]*)*)"(?=\t|$)|[^\t]+/g;

/** The names in a `#Fields` line, or undefined for any other line. */
export function parseFields(line: string): string[] | undefined {
  // Where logs were joined, a byte-order mark may stand before it.
  const [, names] = /^\uFEFF?#Fields:(.*)/s.exec(line) ?? [];
  return names === undefined ? undefined : (names.match(/\S+/g) ?? []);
}

/** Such as `#Fields`, `#Version` or `#Software`. */
export function isDirective(line: string): boolean {
  return /^\uFEFF?#/.test(line);
}

/** The columns that entries with these fields fill. */
export function columnsOf(fields: readonly string[]): readonly string[] {
  if (!hasDateAndTime(fields)) return fields;
  return [DATETIME, ...fields.filter((name) => name !== "date" && name !== "time")];
}

/** An entry's values by column, as text. `fields` are those of the last `#Fields` line before it. */
export function parseEntry(line: string, fields: readonly string[] | undefined): Record<string, string | null> {
  if (fields === undefined) throw new Error("the line comes before any #Fields line");
  if (new Set(fields).size < fields.length) throw new Error("the #Fields line names a field twice");
  const values = splitValues(line);
  if (values.length !== fields.length) throw new Error(`expected ${fields.length} fields, found ${values.length}`);
  const entry = Object.fromEntries(fields.map((name, index) => [name, values[index]]));
  if (!hasDateAndTime(fields)) return entry;

  // The format's times are always in UTC. Half a timestamp is passed on, so that it is reported as a bad value.
  const { date, time, ...rest } = entry;
  const datetime = date === null && time === null ? null : `${date ?? "-"}T${time ?? "-"}Z`;
  return { [DATETIME]: datetime, ...rest };
}

function hasDateAndTime(fields: readonly string[]): boolean {
  return fields.includes("date") && fields.includes("time");
}

/** IIS puts spaces between values. CloudFront puts tabs, and its values may then hold spaces. */
function splitValues(line: string): (string | null)[] {
  const isTabbed = line.replace(/"[^"]*"/g, "").includes("\t");
  return Array.from(line.matchAll(isTabbed ? TABBED_VALUE : SPACED_VALUE), ([whole, inQuotes]) => {
    if (inQuotes !== undefined) return inQuotes.replaceAll('""', '"');
    return whole === "-" ? null : whole;
  });
}

// How to read events that stand inside another format.
import type { Problem } from "@headrace/core";

export type Wording = Pick<Problem, "message" | "remedy">;
/** A column, and the format to parse it as. */
type Parse = readonly [column: string, format: string];

const MARKER = /(?:CEF|LEEF): *[\d.]+\|/;
/** For a line that is only part of a document. */
const MEMBER = /"([\w@.-]{1,64})" *: *"(?:[^"\\]|\\.){0,256}?(?:CEF|LEEF):/;
const MAX_DEPTH = 8;
/** Other names would need quoting, in a program and in a shell. */
const PLAIN_NAME = /^[\w@-]{1,64}$/;

export function describeJson(line: string, format: string): Wording {
  const parses = parsesOf(jsonValue(line), [], format, 0) ?? [[MEMBER.exec(line)?.[1] ?? "COLUMN", format]];
  return {
    message: "the event is a value in JSON, so its escapes and its last value are wrong",
    remedy: `Read the file as json, and then ${parseCalls(parses)}.`,
  };
}

export function describeTable(message: string, format: string): Wording {
  const parse = parseCalls([["COLUMN", format]]);
  return { message, remedy: `If the file is CSV, read it as csv, with header=true if it has one, and then ${parse}.` };
}

export function describeQuotes(format: string): Wording {
  return {
    message: "a quote opens before the event, so its last values may be those of the text around it",
    remedy: `Read the file in its own format, and then ${parseCalls([["COLUMN", format]])}.`,
  };
}

export function parseCalls(parses: readonly Parse[]): string {
  const calls = parses.map(([column, format]) => `df.parse("${column}", "${format}")`).join(" and ");
  const flags = parses.map(([column, format]) => `--parse ${column}=${format}`).join(" ");
  return `parse the column that holds the events: ${calls}, or ${flags}`;
}

/** The steps that lead to the first string with a marker. That may itself be JSON. */
function parsesOf(value: unknown, path: readonly string[], format: string, depth: number): Parse[] | undefined {
  if (typeof value === "string") {
    if (path.length === 0 || !MARKER.test(value)) return undefined;
    const within = parsesOf(jsonValue(value), [], format, depth + 1);
    return within ? [[path.join("."), "json"], ...within] : [[path.join("."), format]];
  }
  if (typeof value !== "object" || value === null || depth >= MAX_DEPTH) return undefined;
  // The elements of an outer array are the rows.
  if (Array.isArray(value)) return path.length === 0 ? parsesOf(value[0], path, format, depth + 1) : undefined;
  for (const [name, member] of Object.entries(value)) {
    const found = PLAIN_NAME.test(name) ? parsesOf(member, [...path, name], format, depth + 1) : undefined;
    if (found) return found;
  }
  return undefined;
}

function jsonValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

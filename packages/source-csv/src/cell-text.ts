// The rules for writing a cell, in full. The kernel follows them for the usual cells, and leaves the rest to these.
import {
  HeadraceError,
  isValid,
  quoted,
  storedReader,
  textReader,
  timePatternFormatter,
  type Column,
  type DataType,
  type Field,
  type Host,
} from "@headrace/core";
import { asPattern, dialectOf, type CsvWriteOptions, type Dialect } from "./options.js";

const DAY_MICROS = 86_400_000_000n;
/** Spreadsheets also run the full-width forms, and look past leading blanks. */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
/** A lone dash, a number, or a telephone number. */
const HARMLESS = /^(?:-|[+-](?:\d[\d,]*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?%?|\+\d[\d ().-]{5,24})$/;

export function patternOf(type: DataType, options: CsvWriteOptions): string | undefined {
  return type === "date" ? options.dateFormat : type === "timestamp" ? options.timestampFormat : undefined;
}

/** Gives a cell's text before it is quoted. */
export function cellWriter(
  { name, type }: Field,
  column: Column,
  options: CsvWriteOptions,
  host: Host,
): (row: number) => string | null {
  const pattern = patternOf(type, options);
  if (pattern !== undefined) {
    const format = timePatternFormatter(pattern, type === "date" ? "UTC" : options.timeZone);
    const stored = storedReader(type as "date", column);
    return (row) =>
      isValid(column, row) ? format(BigInt(stored(row) as number) * (type === "date" ? DAY_MICROS : 1n)) : null;
  }
  const read = textReader(type, column);
  if (type === "float" || type === "double") {
    const special = new Map([
      ["NaN", options.nanValue],
      ["Infinity", options.positiveInf],
      ["-Infinity", options.negativeInf],
    ]);
    return (row) => (Number.isFinite(column.values![row]) ? read(row) : (special.get(read(row)!) ?? null));
  }
  if (type !== "string") return read;
  return (row) => {
    let text = read(row);
    if (text === null) return null;
    if (options.ignoreLeadingWhiteSpace) text = text.trimStart();
    return defused(options.ignoreTrailingWhiteSpace ? text.trimEnd() : text, name, options, host);
  };
}

export function defused(text: string, column: string, { escapeFormulas }: CsvWriteOptions, host: Host): string {
  if (!escapeFormulas || !FORMULA.test(text) || HARMLESS.test(text)) return text;
  host.report("escaped-formula", () => ({
    message: `${quoted(text)} in ${quoted(column)} was given a leading apostrophe, so that a spreadsheet shows it and does not run it`,
    remedy: "Set escapeFormulas=false to write it as it is.",
  }));
  return `'${text}`;
}

/** The characters that a cell must not have outside quotes. */
export function riskyCharacters({ sep, quote, lineSep = "" }: Dialect): string {
  return `${sep}${lineSep}\r\n${quote};|\t`;
}

/** Quotes whatever a reader could take for something else: a null, a comment, a blank line, another separator. */
export function encloser(options: CsvWriteOptions): (text: string) => string {
  const dialect = dialectOf(options);
  const { sep, quote, escape, lineSep = "\n" } = dialect;
  const breaks = [...new Set(`${sep}${lineSep}\r\n`)].map(asPattern).join("");
  const risky = new RegExp(`[${asPattern(riskyCharacters(dialect))}]|^(?:[ #\\x1a\\ufeff]|sep=)| $`);
  const escaped = new RegExp(`[${asPattern(quote + escape)}]`, "g");
  return (text) => {
    if (text === "" && options.emptyValue !== undefined) return options.emptyValue;
    if (!options.quoteAll && text !== "" && text !== options.nullValue && !risky.test(text)) return text;
    if (quote) return quote + text.replace(escaped, (char) => escape + char) + quote;
    if (!new RegExp(`[${breaks}]`).test(text)) return text;
    throw new HeadraceError(
      "INVALID_OPTION",
      `${quoted(text)} cannot be written without quotes. Leave out the option quote.`,
    );
  };
}

/** An empty line would be no record at all. */
export function loneNull({ type }: Field, enclose: (text: string) => string, host: Host): string {
  if (type === "string" || type === "binary") {
    host.report("changed-value", () => ({
      message: "a null in the only column was written as an empty string",
      remedy: "Write and read with a nullValue such as NULL.",
    }));
  }
  return enclose("");
}

import {
  HeadraceError,
  isValid,
  quoted,
  storedReader,
  textReader,
  timePatternFormatter,
  type Column,
  type Field,
  type FormatWriter,
  type Host,
} from "@headrace/core";
import { asPattern, csvWriteOptions, dialectOf, type CsvWriteOptions } from "./options.js";

const DAY_MICROS = 86_400_000_000n;
/** Spreadsheets also run the full-width forms, and look past leading blanks. */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
/** A lone dash, a number, or a telephone number. */
const HARMLESS = /^(?:-|[+-](?:\d[\d,]*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?%?|\+\d[\d ().-]{5,24})$/;

export const csvWriter: FormatWriter<typeof csvWriteOptions> = {
  extensions: [".csv", ".tsv"],
  options: csvWriteOptions,
  joinable: true,
  createEncoder({ fields }, options, host) {
    const { sep, lineSep = "\n" } = dialectOf(options);
    const enclose = encloser(options);
    for (const pattern of [options.dateFormat, options.timestampFormat])
      timePatternFormatter(pattern ?? "", options.timeZone);
    return {
      start: () =>
        Buffer.from(
          options.header
            ? fields.map(({ name }) => enclose(defused(name, name, options, host))).join(sep) + lineSep
            : "",
        ),
      encode({ columns, numRows }) {
        const readers = fields.map((field, index) => cellWriter(field, columns[index], options, host));
        let text = "";
        for (let row = 0; row < numRows; row++) {
          let line = "";
          for (let index = 0; index < readers.length; index++) {
            const cell = readers[index](row);
            line += (index > 0 ? sep : "") + (cell === null ? options.nullValue : enclose(cell));
          }
          text += (line || loneNull(fields[0], enclose, host)) + lineSep;
        }
        return Buffer.from(text);
      },
    };
  },
};

function cellWriter(
  { name, type }: Field,
  column: Column,
  options: CsvWriteOptions,
  host: Host,
): (row: number) => string | null {
  const pattern = type === "date" ? options.dateFormat : type === "timestamp" ? options.timestampFormat : undefined;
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

function defused(text: string, column: string, { escapeFormulas }: CsvWriteOptions, host: Host): string {
  if (!escapeFormulas || !FORMULA.test(text) || HARMLESS.test(text)) return text;
  host.report("escaped-formula", () => ({
    message: `${quoted(text)} in ${quoted(column)} was given a leading apostrophe, so that a spreadsheet shows it and does not run it`,
    remedy: "Set escapeFormulas=false to write it as it is.",
  }));
  return `'${text}`;
}

/** Quotes whatever a reader could take for something else: a null, a comment, a blank line, another separator. */
function encloser(options: CsvWriteOptions): (text: string) => string {
  const { sep, quote, escape, lineSep = "\n" } = dialectOf(options);
  const breaks = [...new Set(`${sep}${lineSep}\r\n`)].map(asPattern).join("");
  const risky = new RegExp(`[${breaks}${asPattern(quote)};|\\t]|^(?:[ #\\x1a\\ufeff]|sep=)| $`);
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
function loneNull({ type }: Field, enclose: (text: string) => string, host: Host): string {
  if (type === "string" || type === "binary") {
    host.report("changed-value", () => ({
      message: "a null in the only column was written as an empty string",
      remedy: "Write and read with a nullValue such as NULL.",
    }));
  }
  return enclose("");
}

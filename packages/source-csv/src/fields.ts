import Papa from "papaparse";
import { asPattern, type CsvOptions, type Dialect } from "./options.js";

/** A record's values, with null for those that stand for it. */
export interface Fields {
  readonly values: (string | null)[];
  /** Why the record is malformed, if it is. */
  readonly fault?: string;
}

/** Splits one record, with Papa Parse wherever there are quotes. */
export function fieldSplitter({ sep, quote, escape }: Dialect, options: CsvOptions): (record: string) => Fields {
  const {
    nullValue,
    emptyValue,
    treatEmptyValuesAsNulls,
    ignoreLeadingWhiteSpace: trimStart,
    ignoreTrailingWhiteSpace: trimEnd,
  } = options;

  const parser = new Papa.Parser({ delimiter: sep, quoteChar: quote, newline: "\r\n", fastMode: false });
  const [s, q, e] = [sep, quote, escape].map(asPattern);
  const quotedField = new RegExp(
    `(^|${s})${trimStart ? " *" : ""}${q}([^${q}${e}]*(?:(?:${q}${q}${e === q ? "" : `|${e}[^]`})[^${q}${e}]*)*)${q}`,
    "g",
  );
  const escapes = new RegExp(`${e}([${q}${e}])`, "g");

  /** Rewrites other escapes, and spaces before a quote, as RFC 4180 has them. */
  const standardised = (record: string): string =>
    record.replace(
      quotedField,
      (_, before: string, inside: string) =>
        before +
        quote +
        (escape === quote
          ? inside
          : inside.replace(escapes, (_, char: string) => (char === quote ? quote + quote : char))) +
        quote,
    );

  const unquoted = (text: string): string | null => {
    if (trimStart) text = text.trimStart();
    if (trimEnd) text = text.trimEnd();
    return text === nullValue ? null : text === emptyValue ? "" : text === "" ? null : text;
  };

  return (given) => {
    if (quote === "" || !given.includes(quote)) return { values: given.split(sep).map(unquoted) };
    const record = trimStart || escape !== quote ? standardised(given) : given;
    const { data, errors } = parser.parse(record, 0, false) as Papa.ParseResult<string[]>;
    let at = 0;
    const values = data[0].map((text) => {
      const wasQuoted = record[at] === quote;
      // The parser does not tell which fields were quoted, but their lengths lead from one to the next.
      const length = wasQuoted
        ? text.length + 2 + (text.includes(quote) ? text.split(quote).length - 1 : 0)
        : text.length;
      at = record.indexOf(sep, at + length) + sep.length;
      return !wasQuoted ? unquoted(text) : text === "" && treatEmptyValuesAsNulls ? null : text;
    });
    if (errors.length === 0) return { values };
    const unclosed = errors.some(({ code }) => code === "MissingQuotes");
    return {
      values,
      fault: unclosed
        ? "a quote is not closed at the end of its field; check the options quote, escape and multiLine"
        : "a quote inside a quoted field is not escaped; check the option escape",
    };
  };
}

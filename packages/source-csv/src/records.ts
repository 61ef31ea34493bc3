import type { TextFramer } from "@headrace/core";
import type { CsvOptions, Dialect } from "./options.js";

const asLatin1 = (text: string): string => Buffer.from(text).toString("latin1");

/**
 * Finds records, going from quote to quote. A quote opens only at the start of a field. One that holds a line break
 * counts only if it also closes at the end of a field, so that a stray quote costs one line and not the rest.
 */
export function recordFinder(
  dialect: Dialect,
  { multiLine, comment, ignoreLeadingWhiteSpace }: CsvOptions,
): TextFramer {
  const { quote, escape } = dialect;
  const sep = asLatin1(dialect.sep);
  const ends =
    dialect.lineSep === undefined || /^[\r\n]+$/.test(dialect.lineSep) ? ["\n", "\r"] : [asLatin1(dialect.lineSep)];
  const commentMark = comment ? asLatin1(comment) : undefined;

  return (bytes, atEnd) => {
    const text = bytes.toString("latin1");
    const finders = ends.map((end) => finder(text, end));
    const nextEnd =
      finders.length === 1 ? finders[0] : (from: number): number => Math.min(finders[0](from), finders[1](from));
    const nextQuote = multiLine && quote ? finder(text, quote) : (): number => text.length;
    const skipSpaces = (at: number, step: number): number => {
      while (text[at] === " " && sep !== " ") at += step;
      return at;
    };

    /** Where the record ends, or the end of the text if that cannot be told yet. */
    function recordEnd(start: number): number {
      let end = nextEnd(start);
      for (let open = nextQuote(start); open < end;) {
        const before = ignoreLeadingWhiteSpace ? skipSpaces(open - 1, -1) + 1 : open;
        const close = before <= start || text.endsWith(sep, before) ? closingQuote(text, open, quote, escape) : open;
        if (close > end) {
          const after = skipSpaces(close + 1, 1);
          if (after + sep.length > text.length && !atEnd) return text.length;
          if (
            close === text.length ||
            !(after === text.length || [sep, ...ends].some((mark) => text.startsWith(mark, after)))
          )
            return end;
          end = nextEnd(close);
        }
        open = nextQuote(close + 1);
      }
      return end;
    }

    const bounds: number[] = [];
    let start = 0;
    while (start < text.length) {
      const ignored = commentMark !== undefined && text.startsWith(commentMark, start);
      const end = ignored ? nextEnd(start) : recordEnd(start);
      if (end === text.length && !atEnd) break;
      if (!ignored && !isBlank(text, start, end, sep)) bounds.push(start, end);
      start = end + ends[0].length;
    }
    return { consumed: Math.min(start, text.length), bounds };
  };
}

/** Finds the next `mark`, or the end of the text. Calls must not go backwards past a mark. */
function finder(text: string, mark: string): (from: number) => number {
  let [searched, found] = [0, -1];
  return (from) => {
    if (from > found || from < searched) [searched, found] = [from, text.indexOf(mark, from) >>> 0];
    return Math.min(found, text.length);
  };
}

function closingQuote(text: string, open: number, quote: string, escape: string): number {
  for (let at = text.indexOf(quote, open + 1); at >= 0; at = text.indexOf(quote, at + 1)) {
    let escapes = 0;
    while (escape !== quote && text[at - 1 - escapes] === escape) escapes++;
    if (escapes % 2 === 1) continue;
    if (text[at + 1] !== quote) return at;
    at++;
  }
  return text.length;
}

/** Ctrl-Z is how DOS ends a file. */
function isBlank(text: string, start: number, end: number, sep: string): boolean {
  for (let at = start; at < end; at++) if (!" \t\r\n\x1a".includes(text[at]) || text[at] === sep) return false;
  return true;
}

import { HeadraceError, quoted } from "@headrace/core";

export interface SourceFile {
  readonly path: string;
  readonly text: string;
}

export interface Token {
  /** Empty at the end of a file. */
  readonly text: string;
  readonly file: SourceFile;
  readonly at: number;
}

/**
 * A run of hyphens is one delimiter, so that a ruler of any length is a comment. But within a plain comment, four
 * hyphens end it and start another, as the standard says.
 */
const SKIPPED = /\s+|-{3,}.*?(?:-{2,}|$)|--.*?(?:(?<!-)-{2,3}(?!-)|$)/my;
/** Repeats of groups are bounded, since endless ones overflow the stack of the regular expression engine. */
const TOKEN =
  /[&@]?[A-Za-z]\w*(?:-\w+){0,1000}|-?\d+(?:\.\d+)?(?:[eE]-?\d+)?|::=|\.{1,3}|"[^"]*(?:""[^"]*){0,1000}"|'[^']*'[BHbh]|[{}()[\],;:|^<>!@*=/-]/y;

const MAX_TOKENS = 2_000_000;

/** `tally` is shared by the files of one schema. */
export function tokenize(file: SourceFile, tally: { tokens: number }): Token[] {
  const { text } = file;
  const tokens: Token[] = [];
  for (let at = 0; at < text.length;) {
    SKIPPED.lastIndex = TOKEN.lastIndex = at;
    if (SKIPPED.test(text)) at = SKIPPED.lastIndex;
    else if (text.startsWith("/*", at)) at = skipBlockComment(file, at);
    else if (TOKEN.test(text)) {
      if (++tally.tokens > MAX_TOKENS) {
        const message = `the schema has more than ${MAX_TOKENS} words and signs. Give only the modules that you need.`;
        throw new HeadraceError("LIMIT_EXCEEDED", message, { place: { file: file.path } });
      }
      tokens.push({ text: text.slice(at, TOKEN.lastIndex), file, at });
      at = TOKEN.lastIndex;
    } else {
      const [character] = text.slice(at, at + 2);
      throw syntaxError({ file, at }, `the character ${quoted(character)} has no meaning here`);
    }
  }
  return tokens;
}

function skipBlockComment(file: SourceFile, start: number): number {
  const delimiter = /\/\*|\*\//g;
  delimiter.lastIndex = start;
  for (let depth = 0, found; (found = delimiter.exec(file.text));) {
    if ((depth += found[0] === "/*" ? 1 : -1) === 0) return delimiter.lastIndex;
  }
  throw syntaxError({ file, at: start }, "this comment is never closed");
}

export function syntaxError({ file, at }: Omit<Token, "text">, message: string): HeadraceError {
  const lines = file.text.slice(0, at).split(/\r\n?|\n/);
  const place = { file: file.path, line: lines.length, column: lines.at(-1)!.length + 1 };
  return new HeadraceError("INVALID_SCHEMA", /[.?]$/.test(message) ? message : `${message}.`, { place });
}

import { HeadraceError } from "@headrace/core";
import { DASHES, HYPHENS, INVISIBLE, LIGATURES, plainToken } from "./pasted.js";

export interface SourceFile {
  readonly path: string;
  readonly text: string;
}

export interface Token {
  /** Empty at the end of a file. */
  readonly text: string;
  readonly file: SourceFile;
  readonly at: number;
  /** Set for a character that has no meaning. Prose has many, so it is an error only within a module. */
  readonly isStray?: boolean;
}

/**
 * A run of hyphens is one delimiter, so that a ruler of any length is a comment. But within a plain comment, four
 * hyphens end it and start another, as the standard says.
 */
const SKIPPED = /\s+|-{3,}.*?(?:-{2,}|$)|--.*?(?:(?<!-)-{2,3}(?!-)|$)/my;
/** Repeats of groups are bounded, since endless ones overflow the stack of the regular expression engine. */
const TOKEN =
  /[&@]?[A-Za-z]\w*(?:-\w+){0,1000}|-?\d+(?:\.\d+)?(?:[eE]-?\d+)?|::=|\.{1,3}|"[^"]*(?:""[^"]*){0,1000}"|'[^']*'[BHbh]|[{}()[\],;:|^<>!@*=/-]/y;

/** These are tried where the text is not ASCII. */
const LETTER = `\\w${LIGATURES}${INVISIBLE}`;
const TYPESET_TOKEN = new RegExp(
  [
    `[&@]?[A-Za-z${LIGATURES}][${LETTER}]*(?:[-${HYPHENS}][${LETTER}]+){0,1000}`,
    `[“”„][^“”"\\n]*[“”"]`,
    `[‘’'][^‘’'\\n]*[‘’'][BHbh]`,
    "::\uff1d|\uff1a\uff1a[=\uff1d]|[…\u2025\uff08\uff09\uff0c\uff1b\uff3b\uff3d\uff5b\uff5d]",
  ].join("|"),
  "y",
);
const TYPESET_NEGATIVE = new RegExp(`[${HYPHENS}]\\d+`, "y");
/** Word makes one dash of a comment's two hyphens. Old editors end a file with Ctrl-Z. */
const TYPESET_SKIPPED = new RegExp(`[${INVISIBLE}\\x1a]+|-?[${DASHES}].*`, "y");
const BEFORE_NUMBER = new Set(["(", "..", "|", "<", "{", "::=", "DEFAULT"]);

const MAX_TOKENS = 2_000_000;

/** `tally` is shared by the files of one schema. */
export function tokenize(file: SourceFile, tally: { tokens: number }): Token[] {
  const lexer = new Lexer(file);
  while (lexer.step()) {
    if (tally.tokens + lexer.tokens.length <= MAX_TOKENS) continue;
    const message = `the schema has more than ${MAX_TOKENS} words and signs. Give only the modules that you need.`;
    throw new HeadraceError("LIMIT_EXCEEDED", message, { place: { file: file.path } });
  }
  tally.tokens += lexer.tokens.length;
  return lexer.tokens;
}

class Lexer {
  readonly tokens: Token[] = [];
  readonly #file: SourceFile;
  #at = 0;
  /** How many BEGINs await their END. Where none does the text may be prose, whose quotes need not pair up. */
  #depth: number;
  #commentsClose = true;

  constructor(file: SourceFile) {
    this.#file = file;
    this.#depth = /\bDEFINITIONS\b/.test(file.text) ? 0 : 1;
  }

  /** Takes a token, or something that is skipped. Gives false at the end. */
  step(): boolean {
    const { text } = this.#file;
    if (this.#at >= text.length) return false;
    const skipped = this.#match(SKIPPED);
    if (skipped !== undefined) this.#at += skipped.length;
    else if (text.startsWith("/*", this.#at)) this.#skipBlockComment();
    else this.#takeToken();
    return true;
  }

  #takeToken(): void {
    const plain = this.#match(TOKEN);
    const after = this.#at + (plain?.length ?? 0);
    const isAscii = plain !== undefined && !/[^ -~\s]/.test(this.#file.text.slice(after, after + 2));
    if (!isAscii && this.#takeTypeset()) return;
    const isProse = this.#depth === 0 && plain !== undefined && /[\r\n]/.test(plain);
    if (plain !== undefined && !isProse) return this.#push(plain, plain.length);
    const [character] = this.#file.text.slice(this.#at, this.#at + 2);
    this.#push(character, character.length, true);
  }

  #takeTypeset(): boolean {
    const mayBeNumber = BEFORE_NUMBER.has(this.tokens.at(-1)?.text ?? "");
    const token = this.#match(TYPESET_TOKEN) ?? (mayBeNumber ? this.#match(TYPESET_NEGATIVE) : undefined);
    if (token !== undefined) {
      this.#push(plainToken(token), token.length);
      return true;
    }
    const skipped = this.#match(TYPESET_SKIPPED);
    this.#at += skipped?.length ?? 0;
    return skipped !== undefined;
  }

  #push(text: string, length: number, isStray = false): void {
    if (text === "BEGIN" && this.tokens.at(-1)?.text === "::=") this.#depth++;
    if (text === "END" && this.#depth > 0) this.#depth--;
    this.tokens.push({ text, file: this.#file, at: this.#at, isStray });
    this.#at += length;
  }

  #skipBlockComment(): void {
    const delimiter = /\/\*|\*\//g;
    delimiter.lastIndex = this.#at;
    for (let depth = 0, found; this.#commentsClose && (found = delimiter.exec(this.#file.text));) {
      depth += found[0] === "/*" ? 1 : -1;
      if (depth > 0) continue;
      this.#at = delimiter.lastIndex;
      return;
    }
    this.#commentsClose = false;
    this.#push("/*", 2, true);
  }

  #match(pattern: RegExp): string | undefined {
    const { text } = this.#file;
    pattern.lastIndex = this.#at;
    return pattern.test(text) ? text.slice(this.#at, pattern.lastIndex) : undefined;
  }
}

export function placeOf({ file, at }: Omit<Token, "text">): { file: string; line: number; column: number } {
  const lines = file.text.slice(0, at).split(/\r\n?|\n/);
  return { file: file.path, line: lines.length, column: lines.at(-1)!.length + 1 };
}

export function onOneLine(first: Token, second: Token): boolean {
  return !/[\r\n]/.test(first.file.text.slice(first.at, second.at));
}

export function syntaxError(token: Omit<Token, "text">, message: string): HeadraceError {
  const sentence = /[.?]$/.test(message) ? message : `${message}.`;
  return new HeadraceError("INVALID_SCHEMA", sentence, { place: placeOf(token) });
}

/** Whether an error says that the schema is wrong, as against too large, or a fault of ours. */
export function isSchemaError(error: unknown): error is HeadraceError {
  return error instanceof HeadraceError && error.code === "INVALID_SCHEMA";
}

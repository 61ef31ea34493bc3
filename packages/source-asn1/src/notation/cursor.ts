import { quoted, type HeadraceError } from "@headrace/core";
import { syntaxError, type Token } from "./lexer.js";

const CLOSERS: Readonly<Record<string, string | undefined>> = { "{": "}", "(": ")", "[": "]" };

export const isUpper = (text: string): boolean => /^[A-Z]/.test(text);
export const isLower = (text: string): boolean => /^[a-z]/.test(text);
export const isNumber = (text: string): boolean => /^-?\d+$/.test(text);

/** A place in a list of tokens. */
export class Cursor {
  position = 0;
  readonly #tokens: readonly Token[];
  readonly #end: Token;

  constructor(tokens: readonly Token[], end: Omit<Token, "text"> = tokens.at(-1)!) {
    this.#tokens = tokens;
    this.#end = { file: end.file, at: end.at, text: "" };
  }

  get done(): boolean {
    return this.position >= this.#tokens.length;
  }

  get token(): Token {
    return this.#tokens[this.position] ?? this.#end;
  }

  peek(ahead = 0): string {
    return this.#tokens[this.position + ahead]?.text ?? "";
  }

  next(): Token {
    if (this.done) throw this.unexpected("more");
    return this.#tokens[this.position++];
  }

  /** Takes these tokens if they all come next. */
  take(...texts: string[]): boolean {
    const found = texts.every((text, ahead) => this.peek(ahead) === text);
    if (found) this.position += texts.length;
    return found;
  }

  expect(text: string, wanted = `"${text}"`): void {
    if (!this.take(text)) throw this.unexpected(wanted);
  }

  word(test: (text: string) => boolean, wanted: string): Token {
    if (!test(this.peek())) throw this.unexpected(wanted);
    return this.next();
  }

  /** Takes a bracket and all up to its partner, and returns what is between them. */
  group(): Token[] {
    const start = this.position;
    const open = [this.next()];
    while (open.length > 0) {
      if (this.done) throw syntaxError(open.at(-1)!, `this "${open.at(-1)!.text}" is never closed`);
      const text = this.peek();
      if (this.token.isStray) throw this.unexpected("a word");
      if (Object.hasOwn(CLOSERS, text)) open.push(this.token);
      else if (text === CLOSERS[open.at(-1)!.text]) open.pop();
      else if (text === "}" || text === ")" || text === "]") throw this.unexpected(`"${CLOSERS[open.at(-1)!.text]}"`);
      this.position++;
    }
    return this.#tokens.slice(start + 1, this.position - 1);
  }

  /** Takes tokens and whole groups, up to one of `stops` or the end. */
  until(...stops: string[]): Token[] {
    const start = this.position;
    while (!this.done && !stops.includes(this.peek())) {
      if (Object.hasOwn(CLOSERS, this.peek())) this.group();
      else this.position++;
    }
    return this.since(start);
  }

  since(start: number): Token[] {
    return this.#tokens.slice(start, this.position);
  }

  /** The token some places on, or back. */
  tokenAt(ahead: number): Token | undefined {
    return this.#tokens[this.position + ahead];
  }

  unexpected(wanted: string): HeadraceError {
    const { text, isStray } = this.token;
    if (text === "/*") return syntaxError(this.token, "this comment is never closed");
    if (isStray) return syntaxError(this.token, `the character ${quoted(text)} has no meaning here`);
    return syntaxError(this.token, `expected ${wanted}, found ${this.done ? "the end" : quoted(this.peek())}`);
  }
}

/** Splits tokens at some signs, outside brackets. */
export function splitAt(tokens: readonly Token[], ...signs: string[]): Token[][] {
  const parts: Token[][] = [];
  if (tokens.length === 0) return parts;
  for (const cursor = new Cursor(tokens); !cursor.done; cursor.position++) parts.push(cursor.until(...signs));
  return parts.filter((part) => part.length > 0);
}

export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  return splitAt(tokens, ",");
}

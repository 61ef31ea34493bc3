import { HeadraceError, printable, quoted, suggest } from "@headrace/core";
import {
  PLAIN_NAME,
  TYPE_NAMES,
  unescapeName,
  type CastType,
  type Dsl,
  type PathPart,
  type Statement,
} from "./syntax.js";

const MAX_STATEMENTS = 100_000;
const BLANKS = /\s+|(?:#|\/\/|--).*/y;
/** Bounded, since an endless repeat overflows the stack of the regular expression engine. */
const TICKED = /`((?:[^`\\\r\n]|\\.){0,100000})`/y;
/** How much of a line an error shows on each side of its caret. */
const EXCERPT = 60;

/**
 * Parses a program. Indentation is accepted, and means nothing.
 *
 * @example
 * const dsl = quenya.compile("call.imsi$imsi:StringType");
 */
export function compile(text: string): Dsl {
  if (typeof text !== "string")
    throw new HeadraceError("INVALID_ARGUMENT", "compile takes the text of a Quenya program.");
  return new Parser(text).program();
}

class Parser {
  readonly #text: string;
  /** How each output is spelled, by its alias in lower case. */
  readonly #outputs = new Map<string, string>();
  #at = 0;
  #line = 1;
  #lineStart = 0;

  constructor(text: string) {
    this.#text = text.replace(/\r\n?/g, "\n");
  }

  program(): Dsl {
    const statements: Statement[] = [];
    for (this.#skipBlanks(); this.#at < this.#text.length; this.#skipBlanks()) {
      if (statements.push(this.#statement()) > MAX_STATEMENTS)
        throw new HeadraceError("LIMIT_EXCEEDED", `A Quenya program may have up to ${MAX_STATEMENTS} statements.`);
    }
    return { statements };
  }

  #statement(): Statement {
    const path = this.#path();
    const operator = this.#expect(/[$@]/y, '"$" or "@"')[0] as "$" | "@";
    const start = this.#at;
    const ticked = this.#ticked();
    const alias = ticked === undefined ? this.#expect(PLAIN_NAME, "an alias")[0] : unescapeName(ticked);
    if (operator === "$") this.#noteOutput(alias, start);
    const type = operator === "$" && this.#take(/:/y) ? this.#type() : undefined;
    this.#expect(
      /(?=\s|$|#|\/\/|--)/y,
      operator === "$" && !type ? '":" and a type, or the end of the statement' : "the end of the statement",
    );
    return { path, operator, alias, ...(type && { type }), line: this.#line };
  }

  /** A repeated alias gets a number. One that differs in case alone was meant as another name, and is none. */
  #noteOutput(alias: string, start: number): void {
    if ((this.#outputs.get(alias.toLowerCase()) ?? alias) !== alias)
      throw this.#error(`there is already a column ${quoted(alias)}. Give this one another alias`, start);
    this.#outputs.set(alias.toLowerCase(), alias);
  }

  #path(): PathPart[] {
    const path: PathPart[] = [];
    do {
      const ticked = this.#ticked();
      if (ticked === undefined) path.push(this.#expect(PLAIN_NAME, "a field's name")[0]);
      else for (const [, name] of `.${ticked}`.matchAll(/\.([^.\\]*(?:\\.[^.\\]*)*)/g)) path.push(unescapeName(name));
      while (this.#take(/\[/y)) {
        const [index] = this.#take(/\d{1,9}/y) ?? [];
        this.#expect(/\]/y, 'an index from 0, then "]"');
        if (index !== undefined) path.push(Number(index));
      }
    } while (this.#take(/\./y));
    return path;
  }

  #ticked(): string | undefined {
    if (this.#text[this.#at] !== "`") return undefined;
    const match = this.#take(TICKED);
    if (!match) throw this.#error("this backtick is not closed");
    return match[1];
  }

  #type(): CastType | undefined {
    const start = this.#at;
    const [name] = this.#take(/\w+/y) ?? [];
    if (name === undefined || Object.hasOwn(TYPE_NAMES, name)) return name === undefined ? undefined : TYPE_NAMES[name];
    if (name !== "DecimalType")
      throw this.#error(
        `unknown type ${quoted(name)}. ${suggest(name, [...Object.keys(TYPE_NAMES), "DecimalType"])}`,
        start,
      );
    const [precision, scale] = this.#take(/\( *(\d+) *, *(\d+) *\)/y)
      ?.slice(1)
      .map(Number) ?? [10, 0];
    if (precision < 1 || precision > 38 || scale > precision)
      throw this.#error("a decimal needs a precision from 1 to 38, and a scale no larger", start);
    return { kind: "decimal", precision, scale };
  }

  #skipBlanks(): void {
    for (let match; (match = this.#take(BLANKS));) {
      const breaks = match[0].split("\n").length - 1;
      if (breaks > 0)
        [this.#line, this.#lineStart] = [this.#line + breaks, match.index + match[0].lastIndexOf("\n") + 1];
    }
  }

  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#at;
    const match = token.exec(this.#text);
    if (match) this.#at = token.lastIndex;
    return match;
  }

  #expect(token: RegExp, what: string): RegExpExecArray {
    const match = this.#take(token);
    if (match) return match;
    const [found] = this.#text.slice(this.#at, this.#at + 2);
    throw this.#error(
      `expected ${what}, found ${found === undefined || found === "\n" ? "the end of the line" : quoted(found)}`,
    );
  }

  #error(message: string, at = this.#at): HeadraceError {
    const shown = (text: string): string => printable(text.replaceAll("\t", " "));
    const before = shown(this.#text.slice(Math.max(this.#lineStart, at - EXCERPT), at));
    const after = shown(this.#text.slice(at, at + EXCERPT).split("\n")[0]);
    const place = { line: this.#line, column: at - this.#lineStart + 1 };
    return new HeadraceError(
      "SYNTAX_ERROR",
      `Quenya, line ${place.line}, column ${place.column}: ${message.replace(/(?<![.?])$/, ".")}\n${before}${after}\n${" ".repeat(before.length)}^`,
      { place },
    );
  }
}

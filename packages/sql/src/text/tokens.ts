import { HeadraceError } from "@headrace/core";
import { identifier } from "./quote.js";

export interface Token {
  /** A `blank` is white space or a comment, and a `name` is in backticks or double quotes. */
  readonly kind: "blank" | "word" | "name" | "string" | "sign";
  /** As DuckDB is to get it. */
  readonly text: string;
  /** Without quotes. */
  readonly value: string;
}

const PATTERNS: readonly (readonly [Token["kind"], RegExp])[] = [
  ["blank", /\s+|--[^\r\n]*/y],
  ["string", /[eE]'(?:[^'\\]+(?![^'\\])|\\.|'')*'|(?:'[^']*')+|(\$(?:[a-z_]\w*)?\$).*?\1/isy],
  ["name", /(?:`[^`]*`)+|(?:"[^"]*")+/y],
  ["word", /(?:\w|[^\s\0-\x7f])(?:[\w$]|[^\s\0-\x7f])*/y],
  ["sign", /[^'"`]/y],
];

/** Cuts SQL into tokens, and turns backticks into the double quotes that DuckDB knows. */
export function tokenize(sql: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < sql.length;) {
    const [kind, text] = tokenAt(sql, at);
    const [quote] = text;
    const value = "'\"`".includes(quote) ? text.slice(1, -1).replaceAll(quote + quote, quote) : text;
    tokens.push({ kind, value, text: kind === "name" ? identifier(value) : kind === "blank" ? blank(text) : text });
    at += text.length;
  }
  return tokens;
}

/** DuckDB replaces spaces that are not ASCII before it parses, which would shift the places that it tells. */
function blank(text: string): string {
  return text.replace(/[^\0-\x7f]/g, " ");
}

function tokenAt(sql: string, at: number): [Token["kind"], string] {
  if (sql.startsWith("/*", at)) return ["blank", blockComment(sql, at)];
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = at;
    const match = pattern.exec(sql);
    if (match) return [kind, match[0]];
  }
  throw syntaxError(`this ${sql[at]} is never closed`, sql, at);
}

/** These nest. */
function blockComment(sql: string, start: number): string {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  for (let depth = 0, mark; (mark = marks.exec(sql));) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return sql.slice(start, marks.lastIndex);
  }
  throw syntaxError("this comment is never closed", sql, start);
}

export function textOf(tokens: readonly Token[]): string {
  return tokens.map(({ text }) => text).join("");
}

/** An error that shows the line, with a caret under the place. */
export function syntaxError(problem: string, sql: string, at: number): HeadraceError {
  const before = sql.slice(0, at).split("\n");
  const [line, column] = [before.length, before.at(-1)!.length + 1];
  const text = sql.split("\n")[line - 1].replace(/\s/g, " ");
  return new HeadraceError("SYNTAX_ERROR", `${problem}.\n${text}\n${"^".padStart(column)}`, {
    place: { file: "SQL", line, column },
  });
}

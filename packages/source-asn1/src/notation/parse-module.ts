import { HeadraceError } from "@headrace/core";
import { Cursor, isLower, isUpper } from "./cursor.js";
import { isSchemaError, syntaxError, tokenize, type SourceFile, type Token } from "./lexer.js";
import { parseAssignment } from "./parse-assignment.js";
import { markedParts, withoutPageBreaks, withoutPdfMargins } from "./pasted.js";
import type { Assignment, BrokenModule, Module, Tokens } from "./syntax.js";

/** No module's identifier has more tokens. */
const MAX_IDENTIFIER_TOKENS = 200;
/** Each error costs a pass over the file, to find its line. */
const MAX_BROKEN = 100;

export interface ParsedFile {
  readonly modules: readonly Module[];
  readonly broken: readonly BrokenModule[];
}

/** The modules of one file, wherever they stand in its text. */
export function parseFile({ path, text }: SourceFile, tally = { tokens: 0 }): ParsedFile {
  const whole = parseText({ path, text: withoutPageBreaks(text) }, tally);
  if (whole.broken.length === 0) return whole;
  const cleaned = withoutPdfMargins(markedParts(text) ?? text);
  if (cleaned !== text) return parseText({ path, text: cleaned }, tally);
  // eslint-disable-next-line no-control-regex -- these tell data from text
  if (whole.modules.length > 0 || !/[\0-\x08\x0e-\x19]/.test(text.slice(0, 1024))) return whole;
  const message = "this is binary, not the text of a schema. If it is a data file, give it to load instead.";
  const error = new HeadraceError("INVALID_SCHEMA", message, { place: { file: path } });
  return { modules: [], broken: [{ error, defines: new Set() }] };
}

function parseText(file: SourceFile, tally: { tokens: number }): ParsedFile {
  const tokens = tokenize(file, tally);
  const starts = tokens.flatMap(({ text }, index) => (text === "DEFINITIONS" ? moduleStart(tokens, index) : []));
  const parts = starts.length === 0 ? [tokens] : starts.map((start, index) => tokens.slice(start, starts[index + 1]));
  const modules: Module[] = [];
  const broken: BrokenModule[] = [];
  for (const part of parts) {
    const cursor = new Cursor(part, { file, at: file.text.length });
    try {
      modules.push(starts.length === 0 ? parseBare(cursor) : parseModule(cursor));
    } catch (error) {
      if (!isSchemaError(error) || broken.length === MAX_BROKEN) throw broken[0]?.error ?? error;
      const defines = new Set(part.filter((_, index) => part[index + 1]?.text === "::=").map(({ text }) => text));
      broken.push({ name: starts.length === 0 ? undefined : part[0]?.text, error, defines });
    }
  }
  return { modules, broken };
}

/** Where the name stands that belongs to a DEFINITIONS. A heading in prose has neither `::=` nor BEGIN after it. */
function moduleStart(tokens: Tokens, definitions: number): number[] {
  if (!tokens.slice(definitions, definitions + 9).some(({ text }) => text === "::=" || text === "BEGIN")) return [];
  let at = definitions - 1;
  if (tokens[at]?.text.startsWith('"')) at--;
  if (tokens[at]?.text === "}") {
    const least = Math.max(0, at - MAX_IDENTIFIER_TOKENS);
    while (at > least && tokens[at].text !== "{") at--;
    at--;
  }
  return [Math.max(0, at)];
}

function parseModule(cursor: Cursor): Module {
  const token = cursor.word(isUpper, "a module's name");
  if (cursor.peek() === "{") cursor.group();
  if (cursor.peek().startsWith('"')) cursor.next();
  cursor.expect("DEFINITIONS");
  const flags = cursor.until("::=", "BEGIN").map(({ text }) => text);
  cursor.expect("::=");
  cursor.expect("BEGIN");
  const tagging = (["IMPLICIT", "AUTOMATIC"] as const).find((word) => flags.includes(word)) ?? "EXPLICIT";
  const body = parseBody(cursor);
  return { ...body, name: token.text, token, tagging, extensible: flags.includes("IMPLIED"), tokens: cursor.since(0) };
}

/** Assignments with no module around them. The file's name stands for the module's. */
function parseBare(cursor: Cursor): Module {
  const { token } = cursor;
  const body = parseBody(cursor);
  if (body.assignments.size === 0) throw syntaxError(cursor.token, "there is no ASN.1 module here");
  const name = token.file.path.replace(/^.*\/|\.\w+$/g, "");
  return { ...body, name, token, extensible: false, tokens: cursor.since(0) };
}

function parseBody(cursor: Cursor): Pick<Module, "imports" | "assignments" | "replaced"> {
  if (cursor.take("EXPORTS")) {
    cursor.until(";");
    cursor.expect(";");
  }
  const imports = cursor.take("IMPORTS") ? parseImports(cursor) : new Map<string, string>();
  const assignments = new Map<string, Assignment>();
  const written = new Map<string, Tokens>();
  const replaced = new Map<string, Token>();
  while (!cursor.done && !cursor.take("END")) {
    if (cursor.peek() === "ENCODING-CONTROL") {
      cursor.until("END");
      continue;
    }
    const start = cursor.position;
    const assignment = parseAssignment(cursor);
    if (assignment) {
      const name = assignment.token.text;
      const earlier = written.get(name);
      if (earlier && !readAlike(earlier, cursor.since(start))) replaced.set(name, earlier[0]);
      written.set(name, cursor.since(start));
      assignments.set(name, assignment);
    }
    cursor.take(";");
  }
  return { imports, assignments, replaced };
}

export function readAlike(first: Tokens, second: Tokens): boolean {
  return first.length === second.length && first.every(({ text }, index) => text === second[index].text);
}

/** Modules are matched by name alone: the version numbers in their identifiers seldom agree. */
function parseImports(cursor: Cursor): Map<string, string> {
  const imports = new Map<string, string>();
  while (!cursor.take(";")) {
    const names: string[] = [];
    while (!cursor.take("FROM")) {
      names.push(cursor.word((text) => /^[a-z]/i.test(text), 'a name, "FROM" or ";"').text);
      cursor.take("{", "}");
      cursor.take(",");
    }
    const module = cursor.word(isUpper, "a module's name").text;
    if (cursor.peek() === "{") cursor.group();
    else if (isLower(cursor.peek()) && ![",", "FROM", "{"].includes(cursor.peek(1))) cursor.next();
    if (cursor.take("WITH")) cursor.next();
    for (const name of names) imports.set(name, module);
  }
  return imports;
}

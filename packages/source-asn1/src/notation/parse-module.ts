import { Cursor, isLower, isUpper, splitAtCommas } from "./cursor.js";
import { syntaxError, tokenize, type SourceFile } from "./lexer.js";
import { parseReference, parseType } from "./parse-type.js";
import type { Assignment, Module, Tokens } from "./syntax.js";

/** The modules of one file. Assignments with no module around them are taken for a copy of TAP, whose tags are implicit. */
export function parseModules(file: SourceFile, tally = { tokens: 0 }): Module[] {
  const tokens = tokenize(file, tally);
  const cursor = new Cursor(tokens, { file, at: file.text.length });
  if (!tokens.some(({ text }) => text === "DEFINITIONS")) {
    const module = parseBody(cursor, file.path.replace(/^.*\/|\.\w+$/g, ""), "IMPLICIT");
    if (module.assignments.size === 0) throw syntaxError(cursor.token, "there is no ASN.1 module here");
    return [module];
  }
  const modules: Module[] = [];
  while (!cursor.done) {
    const name = cursor.word(isUpper, "a module's name").text;
    if (cursor.peek() === "{") cursor.group();
    if (cursor.peek().startsWith('"')) cursor.next();
    cursor.expect("DEFINITIONS");
    const flags = cursor.until("::=").map(({ text }) => text);
    cursor.expect("::=");
    cursor.expect("BEGIN");
    modules.push(
      parseBody(cursor, name, (["IMPLICIT", "AUTOMATIC"] as const).find((word) => flags.includes(word)) ?? "EXPLICIT"),
    );
  }
  return modules;
}

function parseBody(cursor: Cursor, name: string, tagging: Module["tagging"]): Module {
  if (cursor.take("EXPORTS")) {
    cursor.until(";");
    cursor.expect(";");
  }
  const imports = cursor.take("IMPORTS") ? parseImports(cursor) : new Map<string, string>();
  const assignments = new Map<string, Assignment>();
  while (!cursor.done && !cursor.take("END")) {
    if (cursor.peek() === "ENCODING-CONTROL") cursor.until("END");
    else if (cursor.peek(1) === "MACRO") {
      while (cursor.next().text !== "END");
    } else {
      const assignment = parseAssignment(cursor);
      assignments.set(assignment.token.text, assignment);
      cursor.take(";");
    }
  }
  return { name, tagging, imports, assignments };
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

function parseAssignment(cursor: Cursor): Assignment {
  const token = cursor.word((text) => /^[a-z]/i.test(text), 'an assignment or "END"');
  const parameters = cursor.peek() === "{" ? splitAtCommas(cursor.group()).map((part) => part.at(-1)!.text) : undefined;
  if (cursor.take("::=")) return { token, parameters, type: parseType(cursor) };
  const type = parseType(cursor);
  // What stands between a macro's name and "::=" follows the macro's own grammar.
  if (type.kind === "reference" && isLower(token.text) && !/[a-z]/.test(type.name)) cursor.until("::=", "END");
  cursor.expect("::=");
  return { token, parameters, type, value: parseValue(cursor) };
}

function parseValue(cursor: Cursor): Tokens {
  const start = cursor.position;
  do {
    cursor.take("CONTAINING");
    if (cursor.peek() === "{") cursor.group();
    else if (/^[a-z]/i.test(cursor.peek()) && !cursor.take("OCTET", "STRING") && !cursor.take("BIT", "STRING"))
      parseReference(cursor);
    else if (cursor.peek() !== ":") cursor.word((text) => /^(-?\d|["'])/.test(text), "a value");
  } while (cursor.take(":"));
  return cursor.since(start);
}

import { Cursor, isLower, isUpper, splitAtCommas } from "./cursor.js";
import { isSchemaError, onOneLine } from "./lexer.js";
import { parseType, parseValue } from "./parse-type.js";
import type { Assignment, TypeSyntax } from "./syntax.js";

/** With the assignment after them, these words of the macros OPERATION and ERROR would pass for one. */
const MACRO_WORDS = new Set(["ARGUMENT", "RESULT", "ERRORS", "LINKED", "PARAMETER"]);

const isCapitals = (text: string): boolean => /^[A-Z][^a-z]*$/.test(text);

/** Undefined for a macro that gives its values no type. */
export function parseAssignment(cursor: Cursor): Assignment | undefined {
  if (cursor.peek(1) === "MACRO") return parseMacro(cursor);
  const assignment = parseOrdinary(cursor);
  if (!assignment.value && isMacro(assignment.type) && hasMacroArguments(cursor)) skipMacroArguments(cursor);
  return assignment;
}

function parseOrdinary(cursor: Cursor): Assignment {
  const token = cursor.word((text) => /^[a-z]/i.test(text), 'an assignment or "END"');
  const parameters = cursor.peek() === "{" ? splitAtCommas(cursor.group()).map((part) => part.at(-1)!.text) : undefined;
  if (cursor.take("::=")) return { token, parameters, type: parseType(cursor) };
  const type = parseType(cursor);
  // What stands between a macro's name and "::=" follows the macro's own grammar.
  if (isLower(token.text) && isMacro(type)) cursor.until("::=", "END");
  cursor.expect("::=");
  return { token, parameters, type, value: parseValue(cursor) };
}

function isMacro(type: TypeSyntax): boolean {
  return type.kind === "reference" && isCapitals(type.name);
}

/** A macro of 1988 stands for the type that its `(VALUE ...)` names. */
function parseMacro(cursor: Cursor): Assignment | undefined {
  const token = cursor.next();
  let type: TypeSyntax | undefined;
  while (!cursor.take("END")) {
    if (!type && cursor.take("(", "VALUE")) type = attempt(cursor, parseType);
    else cursor.next();
  }
  return type && { token, type };
}

function hasMacroArguments(cursor: Cursor): boolean {
  if (!isCapitals(cursor.peek()) || ["END", "ENCODING-CONTROL"].includes(cursor.peek())) return false;
  if (cursor.peek(1) === "::=" || cursor.peek(1) === "MACRO") return false;
  return MACRO_WORDS.has(cursor.peek()) || attempt(cursor, parseOrdinary) === undefined;
}

/** Values that macros define in the same stretch go too, since no type can need them. */
function skipMacroArguments(cursor: Cursor): void {
  while (!cursor.done && cursor.peek() !== "END" && !startsAssignment(cursor)) {
    if (cursor.take("::=")) parseValue(cursor);
    else if (["{", "("].includes(cursor.peek())) cursor.group();
    else cursor.next();
  }
}

function startsAssignment(cursor: Cursor): boolean {
  const [name, second, third] = [cursor.peek(), cursor.peek(1), cursor.peek(2)];
  if (isUpper(name)) return second === "MACRO" || (second === "::=" && (isUpper(third) || third === "["));
  const isValue = third === "::=" || (`${second} ${third}` === "OBJECT IDENTIFIER" && cursor.peek(3) === "::=");
  return isLower(name) && isValue && onOneLine(cursor.token, cursor.tokenAt(1)!);
}

/** What a parser would make of the next tokens, if anything. The cursor stays where it is. */
function attempt<T>(cursor: Cursor, parse: (cursor: Cursor) => T): T | undefined {
  const start = cursor.position;
  try {
    return parse(cursor);
  } catch (error) {
    if (!isSchemaError(error)) throw error;
    return undefined;
  } finally {
    cursor.position = start;
  }
}

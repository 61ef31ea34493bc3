import { APPLICATION, CONTEXT, PRIVATE, UNIVERSAL, UNIVERSAL_TYPES } from "../tags.js";
import { Cursor, isLower, isNumber, isUpper, splitAtCommas } from "./cursor.js";
import { syntaxError, type Token } from "./lexer.js";
import { parseComponents } from "./parse-components.js";
import type { ClassField, NamedItem, Reference, Tokens, TypeSyntax } from "./syntax.js";

const MAX_NESTING = 100;
const TAG_CLASSES = new Map([
  ["UNIVERSAL", UNIVERSAL],
  ["APPLICATION", APPLICATION],
  ["PRIVATE", PRIVATE],
]);
const UNIVERSAL_NAMES = new Set<string>(UNIVERSAL_TYPES.map(([name]) => name));
const RESERVED = new Set(["END", "OPTIONAL", "DEFAULT", "OF", "IMPLICIT", "EXPLICIT"]);

export function parseType(cursor: Cursor, depth = 0): TypeSyntax {
  if (depth > MAX_NESTING) throw syntaxError(cursor.token, `types may nest up to ${MAX_NESTING} deep`);
  const type = parseBareType(cursor, depth + 1);
  const constraints = [...(type.constraints ?? [])];
  while (cursor.peek() === "(") constraints.push(cursor.group());
  return constraints.length > 0 ? { ...type, constraints } : type;
}

function parseBareType(cursor: Cursor, depth: number): TypeSyntax {
  const { token } = cursor;
  const word = token.text;
  if (word === "[") return parseTagged(cursor, depth);
  if (word === "SEQUENCE" || word === "SET") return parseCollection(cursor, depth);
  if (cursor.take("CHOICE"))
    return { kind: "choice", token, ...parseComponents(cursor, () => parseType(cursor, depth)) };
  if (cursor.take("CLASS")) return parseClass(cursor, token);
  if (cursor.take("ANY", "DEFINED", "BY")) return { kind: "open", token, definedBy: cursor.next().text };
  if (cursor.take("ANY")) return { kind: "open", token };
  // These three are defined by the prelude.
  if (cursor.take("INSTANCE", "OF"))
    return { ...parseReference(cursor), module: undefined, name: "INSTANCE-OF", token };
  if (cursor.take("EMBEDDED", "PDV")) return { kind: "reference", name: "EMBEDDED-PDV", fields: [], token };
  if (cursor.take("CHARACTER", "STRING")) return { kind: "reference", name: "CHARACTER-STRING", fields: [], token };
  if (cursor.take("TEXTUAL-CONVENTION")) {
    cursor.until("SYNTAX");
    cursor.expect("SYNTAX");
    return parseType(cursor, depth);
  }

  const name = [`${word} ${cursor.peek(1)}`, word].find((candidate) => UNIVERSAL_NAMES.has(candidate));
  if (name !== undefined) {
    cursor.take(...name.split(" "));
    const named = cursor.peek() === "{" && ["INTEGER", "ENUMERATED", "BIT STRING"].includes(name);
    const inside = named ? cursor.group() : [];
    const extensible = inside.some(({ text }) => text === "...");
    return { kind: "universal", token, name, items: parseItems(inside), extensible };
  }
  if (isLower(word) && cursor.take(word, "<"))
    return { kind: "selection", token, name: word, inner: parseType(cursor, depth) };
  if (RESERVED.has(word) || !(isUpper(word) || (isLower(word) && cursor.peek(1) === ".")))
    throw cursor.unexpected("a type");
  return { ...parseReference(cursor), token };
}

function parseTagged(cursor: Cursor, depth: number): TypeSyntax {
  const { token } = cursor;
  const inside = cursor.group();
  const tagClass = TAG_CLASSES.get(inside[0]?.text);
  const number = inside.slice(tagClass === undefined ? 0 : 1);
  if (number.length === 0) throw syntaxError(token, "this tag has no number");
  const mode = ["IMPLICIT", "EXPLICIT"].find((word) => cursor.take(word));
  const inner = parseType(cursor, depth);
  // Brackets that start with another word hold an instruction for some other encoding.
  if (tagClass === undefined && isUpper(number[0].text) && number[1]?.text !== ".") return inner;
  return { kind: "tagged", token, tagClass: tagClass ?? CONTEXT, number, mode, inner };
}

function parseCollection(cursor: Cursor, depth: number): TypeSyntax {
  const token = cursor.next();
  const set = token.text === "SET";
  if (cursor.peek() === "{")
    return { kind: set ? "set" : "sequence", token, ...parseComponents(cursor, () => parseType(cursor, depth)) };
  const start = cursor.position;
  cursor.take("SIZE");
  if (cursor.peek() === "(") cursor.group();
  const size = cursor.since(start);
  cursor.expect("OF", '"{" or "OF"');
  if (isLower(cursor.peek()) && cursor.peek(1) !== "." && cursor.peek(1) !== "<") cursor.next();
  return { kind: "list", token, set, element: parseType(cursor, depth), constraints: size.length > 0 ? [size] : [] };
}

function parseItems(tokens: Tokens): NamedItem[] {
  let addition = false;
  return splitAtCommas(tokens).flatMap((part) => {
    const cursor = new Cursor(part);
    if (cursor.take("...")) {
      addition = true;
      return [];
    }
    const name = cursor.word((text) => /^[a-z]/i.test(text), "a name").text;
    const value = cursor.peek() === "(" ? cursor.group() : undefined;
    if (value?.length === 0) throw syntaxError(part[0], `"${name}" has no number`);
    if (!cursor.done) throw cursor.unexpected('"," or "}"');
    return [{ name, value, addition }];
  });
}

function parseClass(cursor: Cursor, token: Token): TypeSyntax {
  if (cursor.peek() !== "{") throw cursor.unexpected('"{"');
  const fields = new Map<string, ClassField>();
  for (const [name, ...rest] of splitAtCommas(cursor.group())) {
    const inside = new Cursor(rest, name);
    const type = inside.until("UNIQUE", "OPTIONAL", "DEFAULT");
    fields.set(name.text, {
      type: type.length > 0 && !type[0].text.startsWith("&") ? type : undefined,
      unique: inside.take("UNIQUE"),
      default: inside.take("DEFAULT") ? inside.until() : undefined,
    });
  }
  return { kind: "class", token, fields, grammar: cursor.take("WITH", "SYNTAX") ? cursor.group() : undefined };
}

export function parseReference(cursor: Cursor): Reference {
  let module: string | undefined;
  let name = cursor.next().text;
  if (/^[a-z]/i.test(cursor.peek(1)) && cursor.take(".")) [module, name] = [name, cursor.next().text];
  const parameters = cursor.peek() === "{" ? splitAtCommas(cursor.group()) : undefined;
  const fields: string[] = [];
  while (cursor.peek(1).startsWith("&") && cursor.take(".")) fields.push(cursor.next().text);
  return { kind: "reference", module, name, parameters, fields };
}

/** Takes a value, an object or a set, whose meaning depends on what governs it. */
export function parseValue(cursor: Cursor): Tokens {
  const start = cursor.position;
  do {
    cursor.take("CONTAINING");
    // Before 1994 no colon stood between an alternative and its value.
    if (isLower(cursor.peek()) && isNumber(cursor.peek(1))) cursor.next();
    if (cursor.peek() === "{") cursor.group();
    else if (/^[a-z]/i.test(cursor.peek()) && !cursor.take("OCTET", "STRING") && !cursor.take("BIT", "STRING"))
      parseReference(cursor);
    else if (cursor.peek() !== ":") cursor.word((text) => /^(-?\d|["'].)/s.test(text), "a value");
  } while (cursor.take(":"));
  return cursor.since(start);
}

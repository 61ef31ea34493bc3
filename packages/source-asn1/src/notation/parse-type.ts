import { APPLICATION, CONTEXT, PRIVATE, UNIVERSAL, UNIVERSAL_TYPES } from "../tags.js";
import { Cursor, isLower, isUpper, splitAtCommas } from "./cursor.js";
import { syntaxError, type Token } from "./lexer.js";
import type { Component, NamedItem, Reference, Tokens, TypeSyntax } from "./syntax.js";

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
  const constraints: Tokens[] = [];
  while (cursor.peek() === "(") constraints.push(cursor.group());
  return constraints.length > 0 ? { ...type, constraints } : type;
}

function parseBareType(cursor: Cursor, depth: number): TypeSyntax {
  const { token } = cursor;
  const word = token.text;
  if (word === "[") return parseTagged(cursor, depth);
  if (word === "SEQUENCE" || word === "SET") return parseCollection(cursor, depth);
  if (cursor.take("CHOICE")) return { kind: "choice", token, components: parseComponents(cursor, depth) };
  if (cursor.take("CLASS")) return parseClass(cursor, token);
  if (cursor.take("ANY")) {
    if (cursor.take("DEFINED", "BY")) cursor.next();
    return { kind: "open", token };
  }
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
    return { kind: "universal", token, name, items: named ? parseItems(cursor.group()) : [] };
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
    return { kind: set ? "set" : "sequence", token, components: parseComponents(cursor, depth) };
  cursor.take("SIZE");
  if (cursor.peek() === "(") cursor.group();
  cursor.expect("OF", '"{" or "OF"');
  if (isLower(cursor.peek()) && cursor.peek(1) !== "." && cursor.peek(1) !== "<") cursor.next();
  return { kind: "list", token, set, element: parseType(cursor, depth) };
}

function parseComponents(cursor: Cursor, depth: number): Component[] {
  const components: Component[] = [];
  const names = new Set<string | undefined>();
  let addition = false;
  cursor.expect("{");
  while (!cursor.take("}")) {
    if (cursor.take("[", "[") && cursor.peek(1) === ":") cursor.position += 2;
    if (cursor.take("...")) {
      addition = !addition;
      if (cursor.peek() === "!") cursor.until(",", "}");
    } else if (cursor.take("COMPONENTS", "OF"))
      components.push({ type: parseType(cursor, depth), optional: false, addition });
    else {
      const name = parseComponentName(cursor);
      if (names.has(name.text)) throw syntaxError(name, `there is already a member named "${name.text}"`);
      names.add(name.text);
      const type = parseType(cursor, depth);
      const value = cursor.take("DEFAULT") ? cursor.until(",", "}", "]") : undefined;
      if (value?.length === 0) throw cursor.unexpected("a value");
      components.push({
        name: name.text,
        type,
        optional: value !== undefined || cursor.take("OPTIONAL"),
        default: value,
        addition,
      });
    }
    cursor.take("]", "]");
    if (cursor.peek() !== "}") cursor.expect(",", '"," or "}"');
  }
  return components;
}

/** Before 1994 a member could go unnamed. It is then called after its type. */
function parseComponentName(cursor: Cursor): Token {
  const { token } = cursor;
  const unnamed = isUpper(token.text) && [",", "}", "OPTIONAL"].includes(cursor.peek(1));
  if (unnamed) return { ...token, text: token.text[0].toLowerCase() + token.text.slice(1) };
  return cursor.word((text) => isLower(text) || (isUpper(text) && cursor.peek(1) !== "::="), "a member's name");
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
  const fields = new Map<string, Tokens>();
  for (const part of splitAtCommas(cursor.group())) {
    const type = new Cursor(part.slice(1), part[0]).until("UNIQUE", "OPTIONAL", "DEFAULT");
    if (type.length > 0 && !type[0].text.startsWith("&")) fields.set(part[0].text, type);
  }
  if (cursor.take("WITH", "SYNTAX")) cursor.group();
  return { kind: "class", token, fields };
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

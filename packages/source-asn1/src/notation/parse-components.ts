import { camelName } from "../tags.js";
import { isLower, isUpper, type Cursor } from "./cursor.js";
import { syntaxError, type Token } from "./lexer.js";
import type { Component, TypeSyntax } from "./syntax.js";

const AFTER_TYPE = new Set([",", "}", "OPTIONAL", "DEFAULT", "(", "{", "."]);
const TYPE_OPENINGS = /^(\[ |(SEQUENCE|SET) (OF|SIZE)$|(OCTET|BIT) STRING$|OBJECT IDENTIFIER$|ANY DEFINED$)/;

/** The names of a structure, each with the last number that was put after it. */
type Names = Map<string, number>;

/** The members of a SEQUENCE, SET or CHOICE, with their braces. */
export function parseComponents(
  cursor: Cursor,
  parseType: () => TypeSyntax,
): { readonly components: Component[]; readonly extensible: boolean } {
  const components: Component[] = [];
  const names: Names = new Map();
  let markers = 0;
  let group: Token | undefined;
  cursor.expect("{");
  while (!cursor.take("}")) {
    if (cursor.peek() === "[" && cursor.peek(1) === "[") group = openGroup(cursor);
    const addition = markers % 2 === 1;
    if (cursor.take("...")) {
      markers++;
      if (cursor.peek() === "!") cursor.until(",", "}");
    } else if (cursor.take("COMPONENTS", "OF"))
      components.push({ type: parseType(), optional: false, addition, group });
    else components.push({ ...parseMember(cursor, parseType, names), addition, group });
    if (cursor.take("]", "]")) group = undefined;
    if (cursor.peek() !== "}") cursor.expect(",", '"," or "}"');
  }
  return { components, extensible: markers > 0 };
}

/** Takes `[[`, and a version number after it. */
function openGroup(cursor: Cursor): Token {
  const { token } = cursor;
  cursor.take("[", "[");
  if (cursor.peek(1) === ":") cursor.position += 2;
  return token;
}

function parseMember(cursor: Cursor, parseType: () => TypeSyntax, names: Names): Omit<Component, "addition"> {
  const given = isUnnamed(cursor)
    ? undefined
    : cursor.word((text) => isLower(text) || (isUpper(text) && cursor.peek(1) !== "::="), "a member's name");
  if (given && names.has(given.text)) throw syntaxError(given, `there is already a member named "${given.text}"`);
  const type = parseType();
  const name = given?.text ?? unusedName(nameAfter(type), names);
  names.set(name, 1);
  const value = cursor.take("DEFAULT") ? cursor.until(",", "}", "]") : undefined;
  if (value?.length === 0) throw cursor.unexpected("a value");
  return { name, type, optional: value !== undefined || cursor.take("OPTIONAL"), default: value };
}

/** Before 1994 a member could go unnamed. */
function isUnnamed(cursor: Cursor): boolean {
  const [first, second] = [cursor.peek(), cursor.peek(1)];
  return (isUpper(first) && AFTER_TYPE.has(second)) || TYPE_OPENINGS.test(`${first} ${second}`);
}

function nameAfter(type: TypeSyntax): string {
  switch (type.kind) {
    case "tagged":
      return nameAfter(type.inner);
    case "reference":
      return type.name[0].toLowerCase() + type.name.slice(1);
    case "universal":
      return camelName(type.name);
    case "list":
      return type.set ? "setOf" : "sequenceOf";
    case "open":
      return "any";
    default:
      return type.kind;
  }
}

function unusedName(name: string, taken: Names): string {
  let unused = name;
  while (taken.has(unused)) {
    taken.set(name, taken.get(name)! + 1);
    unused = `${name}_${taken.get(name)}`;
  }
  return unused;
}

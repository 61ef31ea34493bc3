// The information objects of X.681, which say what type goes with each identifier.
import { quoted } from "@headrace/core";
import { Cursor, isUpper, splitAt, splitAtCommas } from "./cursor.js";
import { isSchemaError, syntaxError, type Token } from "./lexer.js";
import { parseReference, parseType, parseValue } from "./parse-type.js";
import type { Modules, Scope, Scoped } from "./scope.js";
import { ScopedCache } from "./scoped-cache.js";
import type { ClassSyntax, Reference, Tokens, TypeSyntax } from "./syntax.js";

const MAX_DEPTH = 50;

type Class = Scoped<ClassSyntax>;

export interface InfoObject {
  /** Absent for one that is written within a set. */
  readonly name?: string;
  readonly of: Class;
  /** By field, with the class's defaults. */
  readonly settings: ReadonlyMap<string, Scoped<Tokens>>;
}

export class Objects {
  readonly #modules: Modules;
  readonly #known = new ScopedCache<Tokens, readonly InfoObject[]>();

  constructor(modules: Modules) {
    this.#modules = modules;
  }

  /** The objects of a set. One that cannot be worked out is left out, and told as a doubt. */
  inSet(set: Scoped<Tokens>, of: Class | undefined, depth = 0): readonly InfoObject[] {
    const { syntax, scope } = set;
    return this.#known.get(set, () => {
      const inside = ["{", "("].includes(syntax[0].text) ? new Cursor(syntax).group() : syntax;
      const elements = splitAt(inside, "|", "UNION", ",").filter(([{ text }]) => text !== "...");
      return [...new Set(elements.flatMap((element) => this.#inElement({ syntax: element, scope }, of, depth)))];
    });
  }

  /** What `object.&field` stands for. */
  setting(reference: Reference, token: Token, scope: Scope): Scoped<Tokens> {
    const field = reference.fields.at(-1) ?? "";
    const [object] = this.#referred(
      { ...reference, fields: reference.fields.slice(0, -1) },
      token,
      scope,
      undefined,
      0,
    );
    const setting = object?.settings.get(field);
    if (!setting) throw syntaxError(token, `the object ${reference.name} sets no ${quoted(field)}`);
    return setting;
  }

  #inElement(element: Scoped<Tokens>, of: Class | undefined, depth: number): readonly InfoObject[] {
    const [first] = element.syntax;
    try {
      return first.text === "(" ? this.inSet(element, of, depth + 1) : this.#objects(element, of, depth);
    } catch (error) {
      if (!isSchemaError(error)) throw error;
      this.#modules.doubts.addUndecoded(first, error);
      return [];
    }
  }

  /** One object that is written out, or those that a reference names. */
  #objects(given: Scoped<Tokens>, of: Class | undefined, depth: number, name?: string): readonly InfoObject[] {
    const { syntax, scope } = given;
    const [first] = syntax;
    return this.#known.get(given, () => {
      if (first.text !== "{") return this.#referred(parseReference(new Cursor(syntax)), first, scope, of, depth + 1);
      if (!of) throw syntaxError(first, "the class of this object is not known");
      return [{ name, of, settings: readSettings(given, of) }];
    });
  }

  #referred(reference: Reference, token: Token, scope: Scope, of: Class | undefined, depth: number): InfoObject[] {
    if (depth > MAX_DEPTH) throw syntaxError(token, `${reference.name} is defined by itself`);
    const expand = (name: string, given: Scoped<Tokens>, itsClass: Class | undefined): readonly InfoObject[] =>
      isUpper(name) ? this.inSet(given, itsClass, depth) : this.#objects(given, itsClass, depth, name);

    const parameter = reference.module === undefined ? scope.parameters.get(reference.name) : undefined;
    let objects: readonly InfoObject[];
    if (parameter) objects = expand(reference.name, parameter, reference.fields.length === 0 ? of : undefined);
    else {
      const { syntax, scope: home } = this.#modules.lookUp(reference, token, scope);
      if (!syntax.value) throw syntaxError(token, `${reference.name} is not an object or a set of them`);
      objects = expand(reference.name, { syntax: syntax.value, scope: home }, this.#classOf(syntax.type, home));
    }
    for (const field of reference.fields) {
      objects = objects.flatMap(({ settings, of: owner }) => {
        const setting = settings.get(field);
        const type = owner.syntax.fields.get(field)?.type;
        if (!setting || !type) return [];
        return expand(field.slice(1), setting, this.#classOf(parseType(new Cursor(type)), owner.scope));
      });
    }
    return [...objects];
  }

  #classOf(syntax: TypeSyntax, scope: Scope, depth = 0): Class {
    if (syntax.kind === "class") return { syntax, scope };
    if (syntax.kind !== "reference" || depth > MAX_DEPTH) throw syntaxError(syntax.token, "expected a class");
    const parameter = scope.parameters.get(syntax.name);
    if (parameter) return this.#classOf(parseType(new Cursor(parameter.syntax)), parameter.scope, depth + 1);
    const target = this.#modules.lookUp(syntax, syntax.token, scope);
    return this.#classOf(target.syntax.type, target.scope, depth + 1);
  }
}

function readSettings({ syntax, scope }: Scoped<Tokens>, of: Class): Map<string, Scoped<Tokens>> {
  const settings = new Map<string, Scoped<Tokens>>();
  for (const [name, field] of of.syntax.fields)
    if (field.default?.length) settings.set(name, { syntax: field.default, scope: of.scope });
  const inside = new Cursor(syntax).group();
  const { grammar } = of.syntax;
  if (!grammar || inside[0]?.text.startsWith("&")) {
    for (const [name, ...rest] of splitAtCommas(inside))
      if (rest.length > 0) settings.set(name.text, { syntax: rest, scope });
    return settings;
  }
  const cursor = new Cursor(inside, syntax.at(-1));
  followGrammar(grammar, cursor, (name) => settings.set(name, { syntax: takeSetting(cursor, name), scope }));
  if (!cursor.done) throw cursor.unexpected('"}"');
  return settings;
}

/** A part in square brackets is there if its first word is. */
function followGrammar(grammar: Tokens, cursor: Cursor, takeField: (name: string) => void, depth = 0): void {
  if (depth > MAX_DEPTH) throw syntaxError(grammar[0], `WITH SYNTAX may nest up to ${MAX_DEPTH} deep`);
  for (const rule = new Cursor(grammar, cursor.token); !rule.done;) {
    if (rule.peek() === "[") {
      const part = rule.group();
      if (startsHere(part, cursor)) followGrammar(part, cursor, takeField, depth + 1);
    } else if (rule.peek().startsWith("&")) takeField(rule.next().text);
    else cursor.expect(rule.next().text);
  }
}

function startsHere(part: Tokens, cursor: Cursor): boolean {
  if (cursor.done || part.length === 0) return false;
  if (part[0].text === "[") return true;
  const fieldAt = part.findIndex(({ text }) => /^[&[]/.test(text));
  return part.slice(0, fieldAt < 0 ? undefined : fieldAt).every(({ text }, ahead) => cursor.peek(ahead) === text);
}

/** A field in capitals holds a type, or a set in braces. */
function takeSetting(cursor: Cursor, field: string): Tokens {
  if (!isUpper(field.slice(1)) || cursor.peek() === "{") return parseValue(cursor);
  const start = cursor.position;
  parseType(cursor);
  return cursor.since(start);
}

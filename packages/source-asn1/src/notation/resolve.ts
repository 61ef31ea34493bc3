import type { NamedNumbers, Primitive } from "../model.js";
import { MAX_TAG_NUMBER } from "../constants.js";
import { CONTEXT, SEQUENCE_TAG, SET_TAG, tagOf, universal, UNIVERSAL_TYPES } from "../tags.js";
import { Cursor, isLower } from "./cursor.js";
import { syntaxError } from "./lexer.js";
import { parseType } from "./parse-type.js";
import type { Modules, Scope, Scoped } from "./scope.js";
import type { Component, Reference, Tokens, TypeSyntax } from "./syntax.js";
import { integerValue, keepsWithin32Bits, MAX_CHAIN } from "./values.js";

const MAX_MEMBERS = 500_000;

/** A type whose tags are known. What is inside it is resolved only when asked for. */
export interface Resolved {
  readonly tags: readonly number[];
  readonly names: readonly string[];
  /** The constraints met on the way to the base. */
  readonly constraints: readonly Scoped<Tokens>[];
  /** What is left after following references and taking off tags. */
  readonly base: Scoped<TypeSyntax>;
  /** A tag on a parameter is explicit, whatever the parameter stands for. */
  readonly isParameter?: boolean;
}

export interface ResolvedMember {
  readonly name: string;
  readonly type: Resolved;
  readonly optional: boolean;
  readonly addition: boolean;
  readonly default?: Scoped<Tokens>;
}

/** Applies the rules of references and tagging. */
export class Resolver {
  readonly modules: Modules;
  readonly #parsed = new Map<Tokens, TypeSyntax>();
  readonly #members = new Map<TypeSyntax, Map<Scope, readonly ResolvedMember[]>>();
  #memberCount = 0;

  constructor(modules: Modules) {
    this.modules = modules;
  }

  resolve(syntax: TypeSyntax, scope: Scope, depth = 0): Resolved {
    if (depth > MAX_CHAIN) throw syntaxError(syntax.token, "this type is defined by itself");
    const type = this.#resolveBare(syntax, scope, depth + 1);
    if (!syntax.constraints) return type;
    return {
      ...type,
      constraints: [...type.constraints, ...syntax.constraints.map((constraint) => ({ syntax: constraint, scope }))],
    };
  }

  /** Worked out once for each type, since COMPONENTS OF and selections can double the work at every level. */
  members({ base }: Resolved, depth = 0): readonly ResolvedMember[] {
    const { syntax, scope } = base;
    if (!this.#members.has(syntax)) this.#members.set(syntax, new Map());
    const known = this.#members.get(syntax)!;
    if (!known.has(scope)) known.set(scope, this.#listMembers(base, depth));
    return known.get(scope)!;
  }

  #listMembers({ syntax, scope }: Scoped<TypeSyntax>, depth: number): ResolvedMember[] {
    if (!("components" in syntax)) throw syntaxError(syntax.token, "expected a SEQUENCE, SET or CHOICE");
    if (depth > MAX_CHAIN) throw syntaxError(syntax.token, "this type includes its own components");
    const members = syntax.components.flatMap((component) => {
      const expanded = this.#expand(component, scope, depth + 1);
      if ((this.#memberCount += expanded.length) > MAX_MEMBERS)
        throw syntaxError(syntax.token, `the types may have up to ${MAX_MEMBERS} members in all`);
      return expanded;
    });
    // Whether to tag automatically is decided before COMPONENTS OF is expanded, and the numbers are given after.
    if (
      scope.module.tagging !== "AUTOMATIC" ||
      syntax.components.some(({ name, type }) => name && type.kind === "tagged")
    )
      return members;
    const numbers = new Map(
      members.toSorted((a, b) => Number(a.addition) - Number(b.addition)).map((member, number) => [member, number]),
    );
    return members.map((member) => ({
      ...member,
      type: withTag(member.type, tagOf(CONTEXT, numbers.get(member)!), true),
    }));
  }

  element({ base: { syntax, scope } }: Resolved): Resolved | undefined {
    return syntax.kind === "list" ? this.resolve(syntax.element, scope) : undefined;
  }

  /** The named numbers of an INTEGER or BIT STRING, or the items of an ENUMERATED. */
  items({ base: { syntax, scope } }: Resolved): NamedNumbers {
    if (syntax.kind !== "universal") return [];
    const stated = syntax.items.map(({ value }) => value && Number(integerValue(this.modules, value, scope)));
    const used = new Set(stated.filter((_, index) => !syntax.items[index].addition));
    let next = 0;
    return syntax.items.map(({ name, addition }, index) => {
      while (used.has(next)) next++;
      const value = stated[index] ?? next;
      used.add(value);
      if (addition) next = value + 1;
      return [name, value];
    });
  }

  isSmall({ constraints }: Resolved): boolean {
    return constraints.some(({ syntax, scope }) => keepsWithin32Bits(this.modules, syntax, scope));
  }

  #expand(component: Component, scope: Scope, depth: number): ResolvedMember[] {
    const { name, optional, addition } = component;
    const type = this.resolve(component.type, scope, depth);
    if (name !== undefined)
      return [{ name, type, optional, addition, default: component.default && { syntax: component.default, scope } }];
    return this.members(type, depth)
      .filter((member) => !member.addition)
      .map((member) => ({ ...member, addition }));
  }

  #resolveBare(syntax: TypeSyntax, scope: Scope, depth: number): Resolved {
    const base = (...tags: number[]): Resolved => ({ tags, names: [], constraints: [], base: { syntax, scope } });
    switch (syntax.kind) {
      case "universal":
        return base(universal(UNIVERSAL_TYPES.find(([name]) => name === syntax.name)![1]));
      case "sequence":
      case "set":
      case "list":
        return base(syntax.kind === "set" || (syntax.kind === "list" && syntax.set) ? SET_TAG : SEQUENCE_TAG);
      case "choice":
      case "open":
      case "class":
        return base();
      case "tagged": {
        const number = Number(integerValue(this.modules, syntax.number, scope));
        if (number < 0 || number >= MAX_TAG_NUMBER)
          throw syntaxError(syntax.token, `a tag's number must be from 0 to ${MAX_TAG_NUMBER - 1}`);
        return withTag(
          this.resolve(syntax.inner, scope, depth),
          tagOf(syntax.tagClass, number),
          (syntax.mode ?? scope.module.tagging) !== "EXPLICIT",
        );
      }
      case "selection": {
        const member = this.members(this.resolve(syntax.inner, scope, depth), depth).find(
          ({ name }) => name === syntax.name,
        );
        if (!member) throw syntaxError(syntax.token, `the CHOICE has no alternative "${syntax.name}"`);
        return member.type;
      }
      case "reference":
        return this.#resolveReference(syntax, scope, depth);
    }
  }

  #resolveReference(syntax: TypeSyntax & Reference, scope: Scope, depth: number): Resolved {
    const open: Resolved = {
      tags: [],
      names: [],
      constraints: [],
      base: { syntax: { kind: "open", token: syntax.token }, scope },
    };
    // An object's own types are not followed: objects are skipped, since each class has its own grammar for them.
    if (isLower(syntax.name)) return open;
    const parameter = syntax.module === undefined ? scope.parameters.get(syntax.name) : undefined;
    if (parameter && syntax.fields.length > 0 && parameter.syntax[0].text === "{") return open;

    let type: Resolved;
    if (parameter) type = { ...this.#resolveTokens(parameter, depth), isParameter: true };
    else {
      const target = this.modules.lookUp(syntax, syntax.token, scope);
      const inner = this.resolve(target.syntax.type, target.scope, depth);
      type = { ...inner, names: [syntax.name, ...inner.names], isParameter: false };
    }
    for (const field of syntax.fields) {
      const { syntax: owner, scope: ownerScope } = type.base;
      const tokens = owner.kind === "class" ? owner.fields.get(field) : undefined;
      if (!tokens) return open;
      type = this.#resolveTokens({ syntax: tokens, scope: ownerScope }, depth);
    }
    return type;
  }

  /** Parses each run of tokens once, so that a type's identity is that of its syntax. */
  #resolveTokens({ syntax, scope }: Scoped<Tokens>, depth: number): Resolved {
    if (!this.#parsed.has(syntax)) this.#parsed.set(syntax, parseType(new Cursor(syntax)));
    return this.resolve(this.#parsed.get(syntax)!, scope, depth);
  }
}

/** An implicit tag replaces the outermost one. An untagged CHOICE or open type has none, which makes its tag explicit. */
function withTag(type: Resolved, tag: number, implicit: boolean): Resolved {
  return { ...type, tags: [tag, ...type.tags.slice(implicit && !type.isParameter ? 1 : 0)], isParameter: false };
}

/** How a resolved type is decoded. */
export function kindOf({
  base: { syntax },
}: Resolved): Primitive | "bits" | "enumerated" | "sequence" | "set" | "choice" | "list" {
  if (syntax.kind === "universal")
    return syntax.name === "ENUMERATED" ? "enumerated" : UNIVERSAL_TYPES.find(([name]) => name === syntax.name)![2];
  if (syntax.kind === "class") throw syntaxError(syntax.token, "this is a class, where a type is needed");
  return syntax.kind as "open" | "sequence" | "set" | "choice" | "list";
}

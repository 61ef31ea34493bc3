import type { NamedNumbers, Primitive } from "../model.js";
import { MAX_TAG_NUMBER } from "../constants.js";
import { ANY_TAG, CONTEXT, SEQUENCE_TAG, SET_TAG, tagOf, universal, UNIVERSAL_TYPES } from "../tags.js";
import { Cursor, isLower } from "./cursor.js";
import { Keys } from "./keys.js";
import { syntaxError, type Token } from "./lexer.js";
import { parseType } from "./parse-type.js";
import type { Modules, Scope, Scoped } from "./scope.js";
import { ScopedCache } from "./scoped-cache.js";
import type { ClassSyntax, Component, Reference, Tagging, Tokens, TypeSyntax } from "./syntax.js";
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
  /** The sets of values that were used as types on the way. */
  readonly valueSets?: readonly Scoped<Tokens>[];
  /** Set if the type is a field of a class. */
  readonly field?: { readonly of: Scoped<ClassSyntax>; readonly name: string };
}

export interface ResolverSettings {
  /** For assignments that have no module around them. */
  readonly assumedTagging: Tagging;
  /** Whether to follow the types of objects, and to link open types to their identifiers. */
  readonly decodesOpenTypes: boolean;
  /** Set for PER and XER. Their values become BER on the way to columns, so members need tags that differ. */
  readonly tagless: boolean;
}

export interface ResolvedMember {
  readonly name: string;
  readonly type: Resolved;
  readonly optional: boolean;
  readonly addition: boolean;
  readonly default?: Scoped<Tokens>;
  readonly group?: Token;
  readonly component: Component;
}

/** Applies the rules of references and tagging. */
export class Resolver {
  readonly modules: Modules;
  readonly keys = new Keys();
  readonly settings: ResolverSettings;
  readonly #parsed = new Map<Tokens, TypeSyntax>();
  readonly #members = new ScopedCache<TypeSyntax, readonly ResolvedMember[]>();
  /** The structures whose members are not settled yet. */
  readonly #comparing = new Set<TypeSyntax>();
  #memberCount = 0;

  constructor(modules: Modules, settings: ResolverSettings) {
    this.modules = modules;
    this.settings = settings;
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
    return this.#members.get(base, () => this.#listMembers(base, depth));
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
    const isAutomatic =
      this.#taggingIn(scope) === "AUTOMATIC" &&
      !syntax.components.some(({ name, type }) => name && type.kind === "tagged");
    if (!isAutomatic && !(this.settings.tagless && this.#shareTags(syntax, members))) return members;
    const numbers = new Map(
      members.toSorted((a, b) => Number(a.addition) - Number(b.addition)).map((member, number) => [member, number]),
    );
    return members.map((member) => ({
      ...member,
      type: withTag(member.type, tagOf(CONTEXT, numbers.get(member)!), true),
    }));
  }

  /** The tags that a value can start with. ANY_TAG stands for all. */
  startTags(type: Resolved, entered = new Set<TypeSyntax>()): number[] {
    if (type.tags.length > 0) return [type.tags[0]];
    if (kindOf(type) !== "choice") return [ANY_TAG];
    if (entered.has(type.base.syntax)) return [];
    entered.add(type.base.syntax);
    return this.members(type).flatMap((member) => this.startTags(member.type, entered));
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

  /** Parses each run of tokens once, so that a type's identity is that of its syntax. */
  resolveTokens({ syntax, scope }: Scoped<Tokens>, depth = 0): Resolved {
    if (!this.#parsed.has(syntax)) this.#parsed.set(syntax, parseType(new Cursor(syntax)));
    return this.#resolveWhole(this.#parsed.get(syntax)!, scope, depth);
  }

  /** Resolves a type that no other is written around. */
  #resolveWhole(syntax: TypeSyntax, scope: Scope, depth: number): Resolved {
    if (this.settings.decodesOpenTypes) this.keys.link(syntax);
    return this.resolve(syntax, scope, depth);
  }

  #shareTags(owner: TypeSyntax, members: readonly ResolvedMember[]): boolean {
    this.#comparing.add(owner);
    try {
      const tags = members.flatMap(({ type }) => this.startTags(type, new Set(this.#comparing)));
      return tags.includes(ANY_TAG) || new Set(tags).size < tags.length;
    } finally {
      this.#comparing.delete(owner);
    }
  }

  #taggingIn({ module }: Scope): Tagging {
    return module.tagging ?? this.settings.assumedTagging;
  }

  #expand(component: Component, scope: Scope, depth: number): ResolvedMember[] {
    const { name, optional, addition, group } = component;
    const type = this.resolve(component.type, scope, depth);
    const value = component.default && { syntax: component.default, scope };
    if (name !== undefined) return [{ name, type, optional, addition, group, component, default: value }];
    return this.members(type, depth)
      .filter((member) => !member.addition)
      .map((member) => ({ ...member, addition, group }));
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
          (syntax.mode ?? this.#taggingIn(scope)) !== "EXPLICIT",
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
    if (isLower(syntax.name)) {
      if (!this.settings.decodesOpenTypes) return open;
      return this.resolveTokens(this.modules.objects.setting(syntax, syntax.token, scope), depth);
    }
    const parameter = syntax.module === undefined ? scope.parameters.get(syntax.name) : undefined;
    if (parameter && syntax.fields.length > 0 && parameter.syntax[0].text === "{") return open;

    let type = parameter
      ? { ...this.resolveTokens(parameter, depth), isParameter: true }
      : this.#resolveAssigned(syntax, scope, depth);
    for (const name of syntax.fields) {
      const { syntax: owner, scope: ownerScope } = type.base;
      if (owner.kind !== "class") return open;
      const field = { of: { syntax: owner, scope: ownerScope }, name };
      const tokens = owner.fields.get(name)?.type;
      if (!tokens) return { ...open, field };
      type = { ...this.resolveTokens({ syntax: tokens, scope: ownerScope }, depth), field };
    }
    return type;
  }

  #resolveAssigned(syntax: TypeSyntax & Reference, scope: Scope, depth: number): Resolved {
    const target = this.modules.lookUp(syntax, syntax.token, scope);
    const inner = this.#resolveWhole(target.syntax.type, target.scope, depth);
    const type = { ...inner, names: [syntax.name, ...inner.names], isParameter: false };
    const { value } = target.syntax;
    if (value?.[0].text !== "{") return type;
    return { ...type, valueSets: [...(type.valueSets ?? []), { syntax: value.slice(1, -1), scope: target.scope }] };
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

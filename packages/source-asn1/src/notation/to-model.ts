import { HeadraceError } from "@headrace/core";
import { NO_SLOT } from "../constants.js";
import type { Addition, Contents, Definition, Limits, Member, Model, Structure, Use } from "../model.js";
import { describeClash, findClashes, orderByTag } from "./clashes.js";
import { Constraints } from "./constraints.js";
import { encodeValue } from "./defaults.js";
import type { Held, HeldTypes, Place } from "./held.js";
import { isSchemaError, syntaxError } from "./lexer.js";
import { kindOf, type Resolved, type ResolvedMember, type Resolver } from "./resolve.js";
import { ScopedCache } from "./scoped-cache.js";
import type { TypeSyntax } from "./syntax.js";
import { tableOf, type UsedOption } from "./tables.js";

const MAX_DEFINITIONS = 100_000;
const MAX_OPTIONS = 500_000;
/** Of strings and open types that hold each other, with nothing between. */
const MAX_HOLDERS = 8;

export interface ModelSettings {
  /** Absent if open types stay bytes. */
  readonly held?: HeldTypes;
  /** PER cannot be read without the bounds, so there a constraint that cannot be worked out is an error. */
  readonly needsLimits: boolean;
}

interface Reached {
  readonly type: Resolved;
  /** For a list, the member that it is. */
  readonly place?: Place;
  /** The definitions that cannot do without it. */
  readonly users: number[];
}

/** Resolves everything that a root can reach, and nothing else. */
export function toModel(resolver: Resolver, root: Resolved, settings: ModelSettings): Model {
  return new ModelBuilder(resolver, settings).build(root);
}

class ModelBuilder {
  readonly #resolver: Resolver;
  readonly #settings: ModelSettings;
  readonly #constraints: Constraints;
  readonly #reached: Reached[] = [];
  readonly #indexes = new ScopedCache<TypeSyntax, number>();
  readonly #holders: { readonly slot?: number; readonly options: readonly UsedOption[] }[] = [];
  /** Why a definition, or one that it needs, cannot be worked out. */
  readonly #faults = new Map<number, HeadraceError>();
  #optionCount = 0;

  constructor(resolver: Resolver, settings: ModelSettings) {
    this.#resolver = resolver;
    this.#settings = settings;
    this.#constraints = new Constraints(resolver);
  }

  build(rootType: Resolved): Model {
    const root = this.#use(rootType);
    const definitions: Definition[] = [];
    while (definitions.length < this.#reached.length) definitions.push(this.#defineOrFault(definitions.length));
    // A Map's iterator also meets the entries that are added on the way.
    for (const [index, fault] of this.#faults)
      for (const user of this.#reached[index].users) if (!this.#faults.has(user)) this.#faults.set(user, fault);
    if (this.#faults.has(root.definition)) throw this.#faults.get(root.definition);
    const contents = this.#holders.map(({ slot, options }) => this.#contents(slot, options));
    return { definitions: this.#withKeys(definitions), root, contents, tagless: this.#resolver.settings.tagless };
  }

  /** A broken type that only an open type leads to costs just that one's columns. */
  #defineOrFault(index: number): Definition {
    try {
      return this.#define(index);
    } catch (error) {
      if (!this.#settings.held || !isSchemaError(error)) throw error;
      this.#faults.set(index, error);
      return { kind: "null" };
    }
  }

  #define(index: number): Definition {
    const { type, place } = this.#reached[index];
    const { syntax, scope } = type.base;
    const kind = kindOf(type);
    if (syntax.kind === "list")
      return { kind: "list", set: syntax.set, element: this.#neededUse(this.#resolver.element(type)!, place, index) };
    if (kind === "sequence" || kind === "set" || kind === "choice") return this.#structure(type, kind, index);
    if (syntax.kind !== "universal") return { kind: "open" };
    if (kind === "bits") return { kind, items: this.#resolver.items(type) };
    if (kind === "integer" && this.#resolver.settings.tagless)
      return { kind, builtIn: syntax.name, namedNumbers: this.#resolver.items(type) };
    if (kind !== "enumerated") return { kind, builtIn: syntax.name } as Definition;
    const rootCount = syntax.items.filter(({ addition }) => !addition).length;
    const extensible = syntax.extensible || scope.module.extensible;
    return { kind, items: this.#resolver.items(type), rootCount: extensible ? rootCount : undefined };
  }

  #structure(type: Resolved, kind: Structure["kind"], index: number): Structure {
    const resolver = this.#resolver;
    const { syntax, scope } = type.base;
    const resolved = resolver.members(type);
    const additions = numberAdditions(resolved);
    const members = resolved.map((member, position): Member => {
      const { name, optional, addition, default: value } = member;
      const place = resolver.settings.decodesOpenTypes ? { name, siblings: resolved, position } : undefined;
      return {
        name,
        use: this.#neededUse(member.type, place, index),
        optional: optional || addition,
        default: value && this.#defaultOf(member.type, value),
        addition: additions[position],
      };
    });
    for (const clash of findClashes(resolver, type, kind === "sequence")) {
      const { token } = clash.second.component.type;
      resolver.modules.doubts.add(`clash ${token.file.path} ${token.at}`, token, () => ({
        message: describeClash(clash),
        remedy: "Give each member a tag of its own, as the data has it.",
      }));
    }
    const extensible = scope.module.extensible || ("components" in syntax && syntax.extensible);
    const order = resolver.settings.tagless && kind !== "sequence" ? orderByTag(resolver, resolved) : undefined;
    return { kind, members, extensible, order };
  }

  #neededUse(type: Resolved, place: Place | undefined, user: number): Use {
    const use = this.#use(type, place);
    this.#reached[use.definition].users.push(user);
    return use;
  }

  #use(type: Resolved, place?: Place, depth = 0): Use {
    const kind = kindOf(type);
    const definition = this.#indexes.get(
      type.base,
      () => this.#reached.push({ type, place: kind === "list" ? place : undefined, users: [] }) - 1,
    );
    if (this.#reached.length > MAX_DEFINITIONS)
      throw new HeadraceError("LIMIT_EXCEEDED", `An ASN.1 type may reach up to ${MAX_DEFINITIONS} others.`);
    return {
      tags: type.tags,
      definition,
      names: type.names,
      small: kind === "integer" && this.#resolver.isSmall(type),
      limits: this.#limitsOf(type),
      holds: this.#holds(type, place, depth),
    };
  }

  #limitsOf(type: Resolved): Limits | undefined {
    try {
      return this.#constraints.limitsOf(type);
    } catch (error) {
      if (this.#settings.needsLimits || !isSchemaError(error)) throw error;
      return undefined;
    }
  }

  #holds(type: Resolved, place: Place | undefined, depth: number): number | undefined {
    const [held]: (Held | undefined)[] = this.#unlessBroken(type, () => this.#settings.held?.heldBy(type, place));
    if (!held) return undefined;
    if (depth === MAX_HOLDERS) throw syntaxError(type.base.syntax.token, "this type contains itself");
    const given = "only" in held ? [{ key: "", type: held.only }] : held.options;
    if ((this.#optionCount += given.length) > MAX_OPTIONS)
      throw new HeadraceError("LIMIT_EXCEEDED", `Open types may have up to ${MAX_OPTIONS} types in all.`);
    const options = given.flatMap((option) =>
      this.#unlessBroken(option.type, () => ({ ...option, use: this.#use(option.type, undefined, depth + 1) })),
    );
    return this.#holders.push({ slot: "only" in held ? undefined : held.slot, options }) - 1;
  }

  #unlessBroken<T>(type: Resolved, work: () => T): T[] {
    try {
      return [work()];
    } catch (error) {
      if (!isSchemaError(error)) throw error;
      this.#resolver.modules.doubts.addUndecoded(type.base.syntax.token, error);
      return [];
    }
  }

  #contents(slot: number | undefined, options: readonly UsedOption[]): Contents {
    const sound = options.filter(({ type, use }) => {
      const fault = this.#faults.get(use.definition);
      if (fault) this.#resolver.modules.doubts.addUndecoded(type.base.syntax.token, fault);
      return !fault;
    });
    return slot === undefined && sound.length > 0 ? { only: sound[0].use } : tableOf(slot ?? NO_SLOT, sound);
  }

  /** A member may be linked to as an identifier after it was defined. */
  #withKeys(definitions: readonly Definition[]): Definition[] {
    return definitions.map((definition, index) => {
      if (!("members" in definition)) return definition;
      const keys = this.#resolver.members(this.#reached[index].type).map(({ component }) => {
        const owned = this.#resolver.keys.ownedBy(component);
        return owned.length > 0 ? owned : undefined;
      });
      return { ...definition, members: definition.members.map((member, at) => ({ ...member, keys: keys[at] })) };
    });
  }

  /** A default that lies in an object or an open type cannot be worked out. Its member is null when absent. */
  #defaultOf(type: Resolved, value: NonNullable<ResolvedMember["default"]>): string | undefined {
    try {
      return encodeValue(this.#resolver, type, value).toString("hex");
    } catch (error) {
      const simple = ["boolean", "integer", "enumerated"].includes(kindOf(type)) && value.syntax.length === 1;
      if (simple || !isSchemaError(error)) throw error;
      return undefined;
    }
  }
}

function numberAdditions(members: readonly ResolvedMember[]): (Addition | undefined)[] {
  let index = -1;
  return members.map(({ addition, group, optional }, position) => {
    if (!addition) return undefined;
    if (!group || group !== members[position - 1]?.group) index++;
    return { index, inGroup: group !== undefined, optional };
  });
}

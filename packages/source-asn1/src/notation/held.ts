// What an open type or a string holds, going by its constraints and by the option typesById.
import { innermostContents } from "../ber.js";
import { Cursor, isUpper } from "./cursor.js";
import { encodeValue } from "./defaults.js";
import type { Link } from "./keys.js";
import { isSchemaError } from "./lexer.js";
import type { InfoObject } from "./objects.js";
import { kindOf, type Resolved, type ResolvedMember, type Resolver } from "./resolve.js";
import type { Scope, Scoped } from "./scope.js";
import { ScopedCache } from "./scoped-cache.js";
import type { Tokens } from "./syntax.js";
import type { GivenType } from "./types-by-id.js";
import { oidValue } from "./values.js";

/** The identifiers of BER, CER and DER. */
const BER_RULES = /^2\.1\.(1|2\.[01])$/;

export interface Option {
  /** The identifier's BER contents, in hex. */
  readonly key: string;
  readonly type: Resolved;
  /** The object's name, which a type without one goes by. */
  readonly label?: string;
}

/** Where identifiers repeat, the last option counts. */
export type Held = { readonly only: Resolved } | { readonly slot: number; readonly options: readonly Option[] };

/** The member that a type is in. */
export interface Place {
  readonly name: string;
  readonly siblings: readonly ResolvedMember[];
  readonly position: number;
}

interface Keyed {
  readonly link: Link;
  readonly keyType: Resolved;
  readonly options: readonly Option[];
}

export class HeldTypes {
  readonly #resolver: Resolver;
  readonly #given: readonly GivenType[];
  readonly #contained = new ScopedCache<Tokens, Resolved>();
  /** The entries of typesById that found a place. */
  readonly applied = new Set<GivenType>();

  constructor(resolver: Resolver, given: readonly GivenType[]) {
    this.#resolver = resolver;
    this.#given = given;
  }

  /** Undefined if the value stays bytes. */
  heldBy(type: Resolved, place: Place | undefined): Held | undefined {
    const kind = kindOf(type);
    if (kind !== "open" && kind !== "octets" && kind !== "bits") return undefined;
    const inner = kind === "open" ? type : this.#containedIn(type);
    if (inner && kindOf(inner) !== "open") return { only: inner };
    const stated = inner && this.#onlyType(inner);
    if (stated) return { only: stated };

    const keyed = (inner && this.#keyedBySchema(inner)) ?? this.#keyedByPlace(place, inner !== undefined);
    if (!keyed) return undefined;
    const given = this.#given.filter((entry) => fits(entry, keyed.keyType, place, inner !== undefined));
    for (const entry of given) this.applied.add(entry);
    const options = [...keyed.options, ...given];
    return options.length === 0 ? undefined : { slot: keyed.link.slot, options };
  }

  /** What follows CONTAINING, unless ENCODED BY names other rules. */
  #containedIn({ constraints }: Resolved): Resolved | undefined {
    const constraint = constraints.findLast(({ syntax }) => syntax[0]?.text === "CONTAINING");
    if (!constraint || constraint.syntax.length < 2) return undefined;
    const { syntax, scope } = constraint;
    const by = syntax.findIndex(({ text }, index) => text === "BY" && syntax[index - 1].text === "ENCODED");
    if (by >= 0 && !this.#namesBer({ syntax: syntax.slice(by + 1), scope })) return undefined;
    return this.#contained.get(constraint, () => this.#resolver.resolveTokens({ syntax: syntax.slice(1), scope }));
  }

  #namesBer(rules: Scoped<Tokens>): boolean {
    const { modules, settings } = this.#resolver;
    return !settings.tagless && rules.syntax.length > 0 && BER_RULES.test(oidValue(modules, rules).join("."));
  }

  /** As in `TYPE-IDENTIFIER.&Type (Name)`. */
  #onlyType({ constraints }: Resolved): Resolved | undefined {
    const constraint = constraints.findLast(({ syntax }) => isUpper(syntax[0]?.text ?? ""));
    if (!constraint || ["CONSTRAINED", "WITH"].includes(constraint.syntax[0].text)) return undefined;
    const isUnion = new Cursor(constraint.syntax).until("|", "UNION", ",").length < constraint.syntax.length;
    return isUnion ? undefined : this.#resolver.resolveTokens(constraint);
  }

  #keyedBySchema(type: Resolved): Keyed | undefined {
    const { keys, modules } = this.#resolver;
    const table = type.constraints.findLast(({ syntax }) => syntax[0]?.text === "{");
    const start = table?.syntax.find(({ text }) => text.startsWith("@")) ?? type.base.syntax.token;
    const link = keys.startingAt(start);
    const keyType = link && this.#typeAt(link, (table ?? type.base).scope);
    if (!link || !keyType) return undefined;
    if (!table || !type.field) return { link, keyType, options: [] };

    const { of, name } = type.field;
    const keyField = keyType.field?.name ?? [...of.syntax.fields].find(([, { unique }]) => unique)?.[0] ?? "";
    const options = modules.objects.inSet(table, of).flatMap((object) => this.#option(object, keyField, name, keyType));
    return { link, keyType, options: withoutRivals(options) };
  }

  /** Where the schema links nothing, the identifier is the nearest earlier member of its kind. */
  #keyedByPlace(place: Place | undefined, isOpen: boolean): Keyed | undefined {
    const isKey = ({ type }: ResolvedMember): boolean =>
      this.#given.some((entry) => {
        const isLikely = entry.member !== undefined || (entry.idKind === "oid" && kindOf(type) === "oid");
        return isLikely && kindOf(type) !== "choice" && fits(entry, type, place, isOpen);
      });
    const owner = this.#given.length > 0 ? place?.siblings.slice(0, place.position).findLast(isKey) : undefined;
    return owner && { link: this.#resolver.keys.linkTo(owner.component, []), keyType: owner.type, options: [] };
  }

  #typeAt({ owner, route }: Link, scope: Scope): Resolved | undefined {
    let type: Resolved | undefined = this.#resolver.resolve(owner.type, scope);
    for (const step of route) type = type && this.#resolver.members(type).find(({ name }) => name === step)?.type;
    return type;
  }

  #option({ name, settings }: InfoObject, keyField: string, typeField: string, keyType: Resolved): Option[] {
    const id = settings.get(keyField);
    const type: Scoped<Tokens> | undefined = settings.get(typeField);
    if (!id || !type) return [];
    try {
      const key = Buffer.from(innermostContents(encodeValue(this.#resolver, keyType, id))).toString("hex");
      return [{ key, type: this.#resolver.resolveTokens(type), label: name }];
    } catch (error) {
      if (!isSchemaError(error)) throw error;
      this.#resolver.modules.doubts.addUndecoded(type.syntax[0], error);
      return [];
    }
  }
}

/** A string holds another type only if the schema or the entry says so. */
function fits({ member, idKind }: GivenType, keyType: Resolved, place: Place | undefined, isOpen: boolean): boolean {
  const kind = kindOf(keyType);
  const isOfKind = kind === idKind || kind === "choice" || (kind === "enumerated" && idKind === "integer");
  return isOfKind && (member === undefined ? isOpen : member === place?.name);
}

/** An identifier that a set gives to several types does not tell which one a value has. */
function withoutRivals(options: readonly Option[]): Option[] {
  const describe = ({ type }: Option): string => type.names[0] ?? type.base.syntax.token.text;
  const types = new Map<string, Set<string>>();
  for (const option of options) types.set(option.key, (types.get(option.key) ?? new Set()).add(describe(option)));
  return options.filter(({ key }) => types.get(key)!.size === 1);
}

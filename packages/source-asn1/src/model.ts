// What the encodings need to know of a schema, with references, parameters and tagging rules worked out. Plain JSON.
import type { DecimalType, ScalarType } from "@headrace/core";
import { ANY_TAG } from "./tags.js";

/** A type as one place uses it. */
export interface Use {
  /**
   * From the outside in. The last is the value's own and the others are explicit wrappers, except for a CHOICE or an
   * open type, which has no tag of its own.
   */
  readonly tags: readonly number[];
  /** An index into the model's definitions, which lets types be recursive. */
  readonly definition: number;
  /** The references that lead to the definition, nearest first. Telecom types are known only by these. */
  readonly names: readonly string[];
  /** Whether constraints keep an INTEGER within 32 bits. */
  readonly small?: boolean;
  readonly limits?: Limits;
  /** An index into the model's contents, for an open type or a string that holds another value. */
  readonly holds?: number;
}

/** What constraints allow. Each is absent where they say nothing. */
export interface Limits {
  readonly values?: Limit;
  readonly sizes?: Limit;
  /** Of code points. */
  readonly alphabet?: Limit;
}

export interface Limit {
  /** In order and apart, as decimal text. Null is no bound. */
  readonly spans: readonly (readonly [low: string | null, high: string | null])[];
  /** Whether later versions may allow more. */
  readonly extensible: boolean;
}

/** What an open type or a string holds: always one type, or the type that an identifier beside it selects. */
export type Contents = { readonly only: Use } | Table;

export interface Table {
  /** Where the identifier is kept, once its member has been read. */
  readonly slot: number;
  /** A column for each. One that is `mixed` serves types whose constraints differ. */
  readonly alternatives: readonly { readonly name: string; readonly use: Use; readonly mixed: boolean }[];
  /** By the identifier's BER contents, in hex. */
  readonly entries: Readonly<Record<string, TableEntry>>;
}

export interface TableEntry {
  readonly alternative: number;
  readonly use: Use;
}

/** An identifier that selects the type of some later value. `route` leads to it from the member that has it. */
export interface Key {
  readonly slot: number;
  readonly route: readonly string[];
}

export interface Member {
  readonly name: string;
  readonly use: Use;
  readonly optional: boolean;
  /** The DEFAULT value's encoding, in hex. */
  readonly default?: string;
  readonly addition?: Addition;
  readonly keys?: readonly Key[];
  /** Set where the constraints of its type do not hold for every value. */
  readonly unchecked?: boolean;
}

/** The place of a member that follows an extension marker. The members of a `[[ ]]` group share an index. */
export interface Addition {
  readonly index: number;
  readonly inGroup: boolean;
  /** What the schema says. The member itself counts as optional, since earlier versions lack it. */
  readonly optional: boolean;
}

export type Primitive =
  | "boolean"
  | "integer"
  | "real"
  | "null"
  | "octets"
  | "oid"
  | "relativeOid"
  | "text"
  | "bmpText"
  | "universalText"
  | "utcTime"
  | "generalizedTime"
  | "date"
  | "timeOfDay"
  | "dateTime"
  | "open";

export type NamedNumbers = readonly (readonly [name: string, value: number])[];

export interface Structure {
  readonly kind: "sequence" | "set" | "choice";
  readonly members: readonly Member[];
  readonly extensible?: boolean;
  /** The members' indexes by tag, as PER orders a SET or CHOICE. Absent where that is their own order. */
  readonly order?: readonly number[];
}

export interface Enumerated {
  readonly kind: "enumerated";
  readonly items: NamedNumbers;
  /** How many items precede the extension marker, if there is one. */
  readonly rootCount?: number;
}

export type Definition =
  /** `builtIn` is the universal type's name, which tells one kind of text from another. */
  | { readonly kind: Primitive; readonly builtIn?: string; readonly namedNumbers?: NamedNumbers }
  | { readonly kind: "bits"; readonly items: NamedNumbers }
  | Enumerated
  | Structure
  | { readonly kind: "list"; readonly element: Use; readonly set?: boolean }
  /** A field that is decoded by position, as whatever its column's type needs. */
  | { readonly kind: "column"; readonly type: ScalarType | DecimalType };

export interface Model {
  readonly definitions: readonly Definition[];
  readonly root: Use;
  readonly contents?: readonly Contents[];
  /** Set if it was made for PER or XER, which send no tags. */
  readonly tagless?: boolean;
  /** Set for PER as pycrate and asn1tools write it. See the option perQuirks. */
  readonly perQuirks?: boolean;
}

/** How many of a use's tags are explicit wrappers. */
export function wrapperCount({ definitions }: Model, use: Use): number {
  const { kind } = definitions[use.definition];
  return kind === "choice" || kind === "open" ? use.tags.length : use.tags.length - 1;
}

/** The use that is left inside the outermost wrapper. */
export function unwrapped(use: Use): Use {
  return { ...use, tags: use.tags.slice(1) };
}

/** Undefined for a value that stays bytes. */
export function contentsOf({ contents }: Model, { holds }: Use): Contents | undefined {
  const held = holds === undefined ? undefined : contents![holds];
  return held && ("only" in held || held.alternatives.length > 0) ? held : undefined;
}

export function membersOf({ definitions }: Model, use: Use): readonly Member[] {
  const definition = definitions[use.definition];
  return "members" in definition ? definition.members : [];
}

/** The tags that a value can start with. ANY_TAG stands for all. */
export function startTags(model: Model, use: Use, entered = new Set<number>()): number[] {
  if (use.tags.length > 0) return [use.tags[0]];
  if (model.definitions[use.definition].kind !== "choice") return [ANY_TAG];
  if (entered.has(use.definition)) return [];
  entered.add(use.definition);
  return membersOf(model, use).flatMap((member) => startTags(model, member.use, entered));
}

export function startsWithTag(model: Model, use: Use, tag: number): boolean {
  return startTags(model, use).some((start) => start === tag || start === ANY_TAG);
}

/** The name of a type, for messages. */
export function describeType({ definitions }: Model, use: Use): string {
  const definition = definitions[use.definition];
  const builtIn = "builtIn" in definition ? definition.builtIn : undefined;
  const { kind } = definition;
  return use.names[0] ?? builtIn ?? (kind === "bits" ? "BIT STRING" : kind === "list" ? "list" : kind.toUpperCase());
}

/** The uses that stand directly within a definition. */
export function usesIn(definition: Definition): Use[] {
  if (definition.kind === "list") return [definition.element];
  return "members" in definition ? definition.members.map(({ use }) => use) : [];
}

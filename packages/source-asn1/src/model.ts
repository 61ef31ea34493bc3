// What BER needs to know of a schema, with references, parameters and tagging rules worked out. Plain JSON.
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
}

export interface Member {
  readonly name: string;
  readonly use: Use;
  readonly optional: boolean;
  /** The DEFAULT value's encoding, in hex. */
  readonly default?: string;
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

export type Definition =
  | { readonly kind: Primitive }
  | { readonly kind: "enumerated" | "bits"; readonly items: NamedNumbers }
  | { readonly kind: "sequence" | "set" | "choice"; readonly members: readonly Member[] }
  | { readonly kind: "list"; readonly element: Use }
  /** A field that is decoded by position, as whatever its column's type needs. */
  | { readonly kind: "column"; readonly type: ScalarType | DecimalType };

export interface Model {
  readonly definitions: readonly Definition[];
  readonly root: Use;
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

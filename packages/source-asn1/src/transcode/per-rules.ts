// How X.691 lays a type out. The kernel's steps and the general reader both go by these.
import { rangeOf, type Range } from "../limits.js";
import { usesIn, type Enumerated, type Member, type Model, type Structure, type Use } from "../model.js";
import { defaultOf } from "./column-model.js";

/** PER sends these in a form that their model does not have. */
export const UNSUPPORTED = ["EMBEDDED-PDV", "CHARACTER-STRING"];

/** Strings of a fixed size up to this are never aligned. */
const UNALIGNED_BITS = 16;

export interface SentField {
  readonly member: Member;
  readonly optional: boolean;
  /** The BER that stands for it when it is absent. */
  readonly fallback: Buffer | undefined;
}

/** The members of the root in the order that they are sent, and those of each addition. */
export function sentFields(
  model: Model,
  { kind, members, order }: Structure,
): { root: SentField[]; additions: SentField[][] } {
  const fields = members.map((member) => ({
    member,
    optional: member.addition?.optional ?? member.optional,
    fallback: defaultOf(model, member),
  }));
  const additions: SentField[][] = [];
  for (const field of fields) if (field.member.addition) (additions[field.member.addition.index] ??= []).push(field);
  const isAsWritten = !order || (kind === "choice" && model.perQuirks);
  const sent = isAsWritten ? fields : order.map((index) => fields[index]);
  return { root: sent.filter(({ member }) => !member.addition), additions };
}

/** An item is sent as its index among these numbers. */
export function itemsOf({ items, rootCount }: Enumerated): { readonly root: number[]; readonly added: number[] } {
  const numbers = items.map(([, number]) => number);
  const root = numbers.slice(0, rootCount).sort((a, b) => a - b);
  return { root, added: numbers.slice(root.length) };
}

/** Whether the aligned variant pads before a string whose items have `unit` bits. */
export function alignmentOf(
  sizes: Range | undefined,
  unit: number,
  isText: boolean,
  quirks = false,
): "never" | "unlessEmpty" | "always" {
  const mostBits = Number(sizes?.high ?? Infinity) * unit;
  if (sizes && sizes.low === sizes.high) return mostBits > UNALIGNED_BITS ? "always" : "never";
  if (quirks) return "always";
  return isText && mostBits < UNALIGNED_BITS ? "never" : "unlessEmpty";
}

export interface Characters {
  readonly spans: readonly (readonly [low: number, high: number])[];
  readonly width: number;
  /** A character is sent as its code, or as its index in the alphabet if the codes need more bits than that. */
  readonly isIndexed: boolean;
}

export function charactersOf(permitted: Range | undefined, all: Range, aligned: boolean): Characters {
  const spans = (permitted ?? all).spans
    .flatMap(([low, high]) =>
      all.spans.map(
        ([least, most]) => [Math.max(Number(low), Number(least)), Math.min(Number(high), Number(most))] as const,
      ),
    )
    .filter(([low, high]) => low <= high);
  const size = spans.reduce((total, [low, high]) => total + high - low + 1, 0);
  const needed = size <= 1 ? 0 : (size - 1).toString(2).length;
  const width = aligned ? 2 ** Math.ceil(Math.log2(Math.max(1, needed))) : needed;
  return { spans, width, isIndexed: (spans.at(-1)?.[1] ?? 0) >= 2 ** width };
}

/** Whether perQuirks could change what some data reads as. */
export function mindsQuirks({ definitions, root }: Model, aligned: boolean): boolean {
  const mayBeShort = ({ limits, definition }: Use): boolean => {
    const sizes = rangeOf(limits?.sizes);
    const { kind } = definitions[definition];
    if (!aligned || !sizes || sizes.low === sizes.high || kind === "list") return false;
    return sizes.low === 0 || (kind !== "octets" && kind !== "bits" && sizes.high < UNALIGNED_BITS);
  };
  const isReordered = definitions.some((definition) => definition.kind === "choice" && definition.order !== undefined);
  return isReordered || [root, ...definitions.flatMap(usesIn)].some(mayBeShort);
}

// Finds the members of a structure in BER, outside the kernel.
import { firstValue, innermostContents, valuesIn, type Tlv } from "../ber.js";
import { membersOf, startTags, wrapperCount, type Contents, type Member, type Model, type Use } from "../model.js";
import { ANY_TAG } from "../tags.js";
import { alternativeTag } from "./column-model.js";

const tagSets = new WeakMap<Use, ReadonlySet<number>>();

function tagsOf(model: Model, use: Use): ReadonlySet<number> {
  if (!tagSets.has(use)) tagSets.set(use, new Set(startTags(model, use)));
  return tagSets.get(use)!;
}

export function fitsTag(model: Model, use: Use, tag: number): boolean {
  const tags = tagsOf(model, use);
  return tags.has(tag) || tags.has(ANY_TAG);
}

/** For each value in a structure, the member that it fills, if any. */
export function matchMembers(model: Model, use: Use, values: readonly Tlv[]): (Member | undefined)[] {
  const members = membersOf(model, use);
  const ordered = model.definitions[use.definition].kind === "sequence";
  let from = 0;
  return values.map(({ tag }) => {
    let found = -1;
    let mayBeOpen = true;
    for (let index = from; index < members.length; index++) {
      const tags = tagsOf(model, members[index].use);
      if (tags.has(tag)) found = index;
      else if (tags.has(ANY_TAG) && mayBeOpen && found < 0) found = index;
      if (found === index && (ordered || tags.has(tag))) break;
      mayBeOpen &&= !ordered || members[index].optional;
    }
    if (ordered && found >= 0) from = found + 1;
    return members[found];
  });
}

export interface Selected {
  readonly use: Use;
  /** Its column, and the tag that marks it. A type that is always the one has neither. */
  readonly name: string;
  readonly tags: readonly number[];
}

/** The identifiers that select the types of open types, as far as they have been read. */
export class Identifiers {
  readonly #model: Model;
  readonly #slots: (string | undefined)[] = [];

  constructor(model: Model) {
    this.#model = model;
  }

  /** Runs the work on one structure. Its identifiers start unknown, and hide those of a structure around it. */
  within(members: readonly Member[], work: () => void): void {
    const slots = slotsOf(members);
    if (slots.length === 0) return work();
    const outer = slots.map((slot) => this.#slots[slot]);
    for (const slot of slots) this.#slots[slot] = undefined;
    try {
      work();
    } finally {
      slots.forEach((slot, index) => (this.#slots[slot] = outer[index]));
    }
  }

  /** Takes the identifiers from a member whose whole encoding is `bytes[start..end)`. */
  learn({ use, keys = [] }: Member, bytes: Buffer, start = 0, end = bytes.length): void {
    for (const { slot, route } of keys) {
      const isShortPrimitive =
        route.length === 0 && (bytes[start] & 0x3f) < 0x1f && bytes[start + 1] === end - start - 2;
      this.#slots[slot] = isShortPrimitive
        ? bytes.toString("hex", start + 2, end)
        : this.#follow(use, bytes.subarray(start, end), route);
    }
  }

  /** The type of what is held. Undefined if it stays bytes. */
  select(contents: Contents | undefined): Selected | undefined {
    if (!contents) return undefined;
    if ("only" in contents) return { use: contents.only, name: "", tags: [] };
    const key = this.#slots[contents.slot];
    const entry = key === undefined ? undefined : contents.entries[key];
    if (!entry) return undefined;
    const { use, alternative } = entry;
    return { use, name: contents.alternatives[alternative].name, tags: [alternativeTag(alternative)] };
  }

  #follow(use: Use, encoding: Uint8Array, [name, ...route]: readonly string[]): string | undefined {
    const model = this.#model;
    if (name === undefined) return Buffer.from(innermostContents(encoding)).toString("hex");
    const levels = wrapperCount(model, use) + (model.definitions[use.definition].kind === "choice" ? 0 : 1);
    let inside: Uint8Array | undefined = encoding;
    for (let level = 0; level < levels; level++) inside = inside && firstValue(inside)?.contents;
    const values = inside ? [...valuesIn(inside)] : [];
    const members = matchMembers(model, use, values);
    const index = members.findIndex((member) => member?.name === name);
    return index < 0 ? undefined : this.#follow(members[index]!.use, values[index].bytes, route);
  }
}

const slotLists = new WeakMap<readonly Member[], number[]>();

export function slotsOf(members: readonly Member[]): readonly number[] {
  if (!slotLists.has(members))
    slotLists.set(
      members,
      members.flatMap(({ keys = [] }) => keys.map(({ slot }) => slot)),
    );
  return slotLists.get(members)!;
}

// With no schema, a model is made from the tags in a sample, so that an unknown file can be looked into.
import { valuesIn, type Tlv } from "../ber.js";
import type { Definition, Member, Model, Use } from "../model.js";
import { camelName, classOf, describeTag, numberOf, UNIVERSAL, universalType } from "../tags.js";
import { MAX_LEVELS } from "./shape.js";

/** A universal tag that comes more often than this within one value marks a list, not a run of members. */
const MAX_REPEATS = 8;

export function exploredModel(records: readonly Uint8Array[]): Model {
  const definitions: Definition[] = [];
  const define = (tags: number[], definition: Definition): Use => ({
    tags,
    definition: definitions.push(definition) - 1,
    names: [],
  });

  /** One type for values of one tag, or a CHOICE for several. */
  function anyOf(values: readonly Tlv[], depth: number): Use {
    const members = membersOf(
      groupBy(values, ({ tag }) => columnName(tag)),
      depth,
    );
    return members.length === 1 ? members[0].use : define([], { kind: "choice", members });
  }

  function membersOf(groups: Map<string, Tlv[]>, depth: number): Member[] {
    return Array.from(groups, ([name, values]) => ({
      name,
      optional: true,
      use: define([values[0].tag], definitionOf(values, depth + 1)),
    }));
  }

  function definitionOf(values: readonly Tlv[], depth: number): Definition {
    const kind = universalType(values[0].tag)?.[2];
    if (kind) return kind === "bits" ? { kind, items: [] } : { kind };
    if (!values.some(({ constructed }) => constructed) || depth > MAX_LEVELS)
      return { kind: looksLikeText(values) ? "text" : "octets" };

    const children = values
      .filter(({ constructed }) => constructed)
      .map(({ contents }) => numbered([...valuesIn(contents)]));
    const all = children.flat();
    const repeated = all.filter(({ occurrence }) => occurrence > 1);
    const oneTag = all.every(({ tag }) => tag === all[0].tag);
    const isList = repeated.some(
      ({ tag, occurrence }) => (oneTag && depth > 1) || classOf(tag) !== UNIVERSAL || occurrence > MAX_REPEATS,
    );
    if (isList) return { kind: "list", element: anyOf(all, depth) };
    return {
      kind: "set",
      members: membersOf(
        groupBy(all, ({ tag, occurrence }) => columnName(tag) + (occurrence > 1 ? `_${occurrence}` : "")),
        depth,
      ),
    };
  }

  return {
    definitions,
    root: anyOf(
      records.flatMap((record) => [...valuesIn(record)]),
      0,
    ),
  };
}

/** `context3`, `application15`, `private1`, or a universal type's name such as `octetString`. */
function columnName(tag: number): string {
  const name = describeTag(tag);
  if (name.startsWith("[")) return ["universal", "application", "context", "private"][classOf(tag)] + numberOf(tag);
  return camelName(name);
}

function numbered(values: readonly Tlv[]): (Tlv & { readonly occurrence: number })[] {
  const counts = new Map<number, number>();
  return values.map((value) => ({
    ...value,
    occurrence: counts.set(value.tag, (counts.get(value.tag) ?? 0) + 1).get(value.tag)!,
  }));
}

/** A byte or two may be printable by chance. */
function looksLikeText(values: readonly Tlv[]): boolean {
  return (
    values.some(({ contents }) => contents.length > 2) &&
    values.every(({ contents }) => contents.every((byte) => byte >= 0x20 && byte < 0x7f))
  );
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return groups;
}

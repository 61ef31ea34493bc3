import { membersOf, startsWithTag, unwrapped, wrapperCount, type Model, type Use } from "../model.js";

/** What a schema says of one value. */
export interface Named {
  /** With those of any untagged CHOICEs' alternatives, after dots. */
  readonly name: string;
  /** Absent for an explicit wrapper. */
  readonly use?: Use;
  /** Names the value's children. */
  readonly inner: Namer;
}

/** Names the children of one value, which it must be shown in order. */
export type Namer = (tag: number) => Named | undefined;

export const NAMELESS: Namer = () => undefined;

/** Names values that are all of one type. */
export function namerOf(model: Model, use: Use, name = ""): Namer {
  return (tag) => (startsWithTag(model, use, tag) ? describe(model, use, name, tag, 0) : undefined);
}

function describe(model: Model, use: Use, name: string, tag: number, depth: number): Named | undefined {
  const definition = model.definitions[use.definition];
  const members = membersOf(model, use);
  if (wrapperCount(model, use) > 0) return { name, inner: namerOf(model, unwrapped(use)) };
  if (definition.kind === "list") return { name, use, inner: namerOf(model, definition.element) };
  if (definition.kind === "choice") {
    const chosen =
      depth < model.definitions.length ? members.find((member) => startsWithTag(model, member.use, tag)) : undefined;
    return chosen && describe(model, chosen.use, name ? `${name}.${chosen.name}` : chosen.name, tag, depth + 1);
  }
  let from = 0;
  const inner: Namer = (childTag) => {
    const index = members.findIndex((member, at) => at >= from && startsWithTag(model, member.use, childTag));
    if (index >= 0 && definition.kind === "sequence") from = index + 1;
    return index < 0 ? undefined : describe(model, members[index].use, members[index].name, childTag, 0);
  };
  return { name, use, inner };
}

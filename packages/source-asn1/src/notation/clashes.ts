// Members that their tags do not tell apart.
import { ANY_TAG, compareTags, describeTag } from "../tags.js";
import type { Resolved, ResolvedMember, Resolver } from "./resolve.js";

export interface Clash {
  readonly first: ResolvedMember;
  readonly second: ResolvedMember;
  readonly tag: number;
}

/** In a SEQUENCE, a member has rivals only up to the next mandatory one. */
export function findClashes(resolver: Resolver, type: Resolved, ordered: boolean): Clash[] {
  const clashes: Clash[] = [];
  const owners = new Map<number, ResolvedMember>();
  for (const member of resolver.members(type)) {
    for (const tag of new Set(resolver.startTags(member.type))) {
      const first = owners.get(tag);
      if (!first) owners.set(tag, member);
      else if (tag !== ANY_TAG) clashes.push({ first, second: member, tag });
    }
    if (ordered && !member.optional && !member.addition) owners.clear();
  }
  return clashes;
}

export function describeClash({ first, second, tag }: Clash): string {
  return `${first.name} and ${second.name} both have the tag ${describeTag(tag)}. A value that could be either is taken for ${first.name}`;
}

/** The members' indexes by their least tags. Undefined if that is their own order. */
export function orderByTag(resolver: Resolver, members: readonly ResolvedMember[]): number[] | undefined {
  const least = members.map(({ type }) => resolver.startTags(type).sort(compareTags)[0] ?? ANY_TAG);
  const order = members.map((_, index) => index).sort((a, b) => compareTags(least[a], least[b]));
  return order.every((member, index) => member === index) ? undefined : order;
}

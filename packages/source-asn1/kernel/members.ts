import { Flag } from "../src/constants";
import { BROKEN, endOf, Header, readHeader, tagOf } from "./header";
import { childAt, findChild, NO_STAMP, Node } from "./nodes";

/** Set by `matchInOrder`: the value stands in the returned member's place, but is not of its type. */
export let standsIn = false;

/**
 * The member of a SEQUENCE, from the index `from`, that the value at `start` fills; or null for an unknown one. The
 * standard takes the first that fits, and passes over no mandatory member. Where that fails, this makes the best of it.
 */
export function matchInOrder(parent: Node, from: u32, start: usize, header: Header, limit: usize): Node | null {
  const tag = tagOf(header);
  const tagged = findChild(parent, tag, from, NO_STAMP);
  let blocker: Node | null = null;
  standsIn = false;
  for (let index = from; index < parent.childCount && !blocker; index++) {
    const member = childAt(parent, index);
    if (member == tagged || member.flags & Flag.Wildcard) return member;
    if (member.flags & Flag.Mandatory) blocker = member;
  }
  // A tag of the schema's own choosing names its member. A universal one says only what type the value has.
  if (!blocker || (tag & 3) != 0) return tagged;

  const needed = parent.mandatoryCount - blocker.mandatoryBefore;
  const left = countValues(start, limit, needed + 1);
  if (left < needed && tagged) return tagged;
  if (
    left > needed &&
    findChild(parent, tagOf(readHeader(endOf(start, header, limit), limit)), from, NO_STAMP) == blocker
  )
    return null;
  standsIn = true;
  return blocker;
}

function countValues(at: usize, limit: usize, most: u32): u32 {
  let count: u32 = 0;
  for (; count < most && at != BROKEN && at < limit; count++) {
    const header = readHeader(at, limit);
    if (!header) break;
    at = endOf(at, header, limit);
  }
  return count;
}

// Most members are primitive, have a tag of one or two bytes and a length of one, and stand where they should.
// Those are found by their first bytes as they are, and filed in a loop that calls nothing.
import { Flag, Op } from "../src/constants";
import { Cell, CELL_BYTES } from "./cells";
import { childAt, findChild, NO_STAMP, Node, reserveTable } from "./nodes";

const CONSTRUCTED: u32 = 0x20;
const HIGH_TAG: u32 = 0x1f;

/** How far the members of a SEQUENCE or SET have come. */
@unmanaged
class Progress {
  /** The least index that the next member may have. */
  next: u32;
  /** How many mandatory members were met. */
  mandatory: u32;
}

/** Passes into `fileUsualMembers`, and out of it. */
export const progress = changetype<Progress>(memory.data(8));

/** Fills the places that no member has. No bytes match it. */
const NOBODY = changetype<Node>(memory.data(offsetof<Node>()));
NOBODY.opening = 1;
/** Takes the values that nobody wants. */
const DISCARDED = memory.data(<i32>CELL_BYTES);

/** Call this after the last `addTag` of a SEQUENCE or SET. */
export function findUsualMembers(parent: Node): void {
  parent.usualMask = min<u32>(parent.tagMask, 0x7f);
  parent.usual = reserveTable((parent.usualMask + 1) * sizeof<usize>());
  for (let place: u32 = 0; place <= parent.usualMask; place++) store<Node>(usualAt(parent, place), NOBODY);
  if (parent.wildcard) return;

  for (let index: u32 = 0, optional: u32 = 0; index < parent.childCount; index++) {
    const member = childAt(parent, index);
    if (member.op < Op.Encoding && findChild(parent, member.tag, 0, NO_STAMP) == member) add(parent, member, optional);
    optional = member.flags & Flag.Mandatory ? 0 : optional + 1;
  }
}

function add(parent: Node, member: Node, optionalBefore: u32): void {
  const tag = member.tag;
  const number = tag >> 2;
  const first = ((tag & 3) << 6) | min(number, HIGH_TAG);
  const long = number >= HIGH_TAG;
  const place = usualAt(parent, long ? number : first);
  if (tag == 0 || number > 0x7f || load<Node>(place) != NOBODY) return;

  store<Node>(place, member);
  member.opening = long ? first | (number << 8) : first;
  member.openingMask = (long ? 0xffff : 0xff) & ~(member.op == Op.Skip ? CONSTRUCTED : 0);
  member.next = parent.op == Op.Sequence ? member.index + 1 : 0;
  member.leeway = parent.op == Op.Sequence ? optionalBefore : u32.MAX_VALUE;
  member.cellStep = member.op == Op.Skip ? 0 : CELL_BYTES;
  if (member.op == Op.Skip) member.cells = member.cellsNext = DISCARDED;
}

/** Returns where it stopped. There must be a byte before `end`. */
export function fileUsualMembers(parent: Node, row: u32, at: usize, end: usize, stamp: u32): usize {
  let next = progress.next;
  let mandatory = progress.mandatory;
  do {
    const word = load<u32>(at);
    const long = ((word & HIGH_TAG) + 1) >> 5;
    const rest = word >> (long << 3);
    const member = load<Node>(usualAt(parent, rest));
    if ((word & member.openingMask) != member.opening) break;
    if (rest & 0x8000) break;
    const start = at + long + 2;
    const stop = start + ((rest >> 8) & 0xff);
    if (stop > end) break;
    if (member.seenIn == stamp) break;
    if (member.index - next > member.leeway) break;
    const cell = changetype<Cell>(member.cellsNext);
    if (changetype<usize>(cell) == member.cellsEnd) break;

    cell.row = row;
    cell.start = start;
    cell.end = at = stop;
    member.cellsNext = changetype<usize>(cell) + member.cellStep;
    member.seenIn = stamp;
    next = member.next;
    mandatory += member.flags & Flag.Mandatory;
  } while (at < end);
  progress.next = next;
  progress.mandatory = mandatory;
  return at;
}

function usualAt(parent: Node, byte: u32): usize {
  return parent.usual + (byte & parent.usualMask) * sizeof<usize>();
}

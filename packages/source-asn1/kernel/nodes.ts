import { allocate } from "../../../kernel/memory";
import { Flag, Op } from "../src/constants";

@unmanaged
export class Node {
  id: u32;
  /** The list of cells: its start, where the next goes, and the end of its room. */
  cells: usize;
  cellsNext: usize;
  cellsEnd: usize;

  op: Op;
  flags: Flag;
  /** Its place among its parent's children, and how many of those before it are mandatory. */
  index: u32;
  mandatoryBefore: u32;
  /** The stamp of the last parent value that held it. */
  seenIn: u32;
  /** One of the tags that it can start with. */
  tag: u32;

  // For a usual member (usual.ts).
  /** Its first bytes, as a little-endian word, and the bits of them that count. */
  opening: u32;
  openingMask: u32;
  /** How many members just before it may be absent, and the least index that may follow it. */
  leeway: u32;
  next: u32;
  /** Zero if it is not wanted. */
  cellStep: usize;
  defaultStart: usize;
  defaultEnd: usize;

  children: usize;
  childCount: u32;
  mandatoryCount: u32;
  hasDefaults: bool;
  /** The first child that is a wildcard. */
  wildcard: Node | null;
  /** A hash table of the children's tags, with linear probing. It is never more than half full. */
  tags: usize;
  tagMask: u32;
  /** The usual members, by the last byte of their tags. */
  usual: usize;
  usualMask: u32;
}

@unmanaged
export class TagEntry {
  tag: u32;
  /** Null in an empty entry. Children that share a tag are met in their own order. */
  child: Node | null;
}

/** Zeroed memory that is never given back, with padding for wide loads and copies. */
export function reserve(size: usize): usize {
  return withinLimit(allocate(size), size);
}

/** The same without padding, so that the tree lies close together. */
export function reserveTable(size: usize): usize {
  return withinLimit(heap.alloc(size), size);
}

/** Past a gibibyte it traps, which TypeScript reports as a limit. */
function withinLimit(start: usize, size: usize): usize {
  if (start + size > 1 << 30) unreachable();
  return start;
}

export function createNode(id: u32, op: Op, flags: Flag, childCount: u32, tagCount: u32): Node {
  const node = changetype<Node>(reserveTable(offsetof<Node>()));
  node.id = id;
  node.op = op;
  node.flags = flags;
  if (op < Op.Choice) return node;
  node.childCount = childCount;
  node.children = reserveTable(childCount * sizeof<usize>());
  node.tagMask = u32.MAX_VALUE >> clz(tagCount * 4 + 1);
  node.tags = reserveTable((node.tagMask + 1) * offsetof<TagEntry>());
  return node;
}

/** Children must be set in order. */
export function setChild(parent: Node, index: u32, child: Node): void {
  store<Node>(parent.children + index * sizeof<usize>(), child);
  child.index = index;
  child.mandatoryBefore = parent.mandatoryCount;
  if (child.flags & Flag.Mandatory) parent.mandatoryCount++;
  if (child.flags & Flag.Wildcard && !parent.wildcard) parent.wildcard = child;
}

export function addTag(parent: Node, tag: u32, child: Node): void {
  let probe = firstProbe(tag);
  while (entryAt(parent, probe).child) probe++;
  entryAt(parent, probe).tag = child.tag = tag;
  entryAt(parent, probe).child = child;
}

export function setDefault(parent: Node, child: Node, start: usize, end: usize): void {
  parent.hasDefaults = true;
  child.defaultStart = start;
  child.defaultEnd = end;
}

export function childAt(parent: Node, index: u32): Node {
  return load<Node>(parent.children + index * sizeof<usize>());
}

/** The first child with this tag, from the index `from`, that the value stamped `stamp` has not held yet. */
export function findChild(parent: Node, tag: u32, from: u32, stamp: u32): Node | null {
  let probe = firstProbe(tag);
  while (true) {
    const entry = entryAt(parent, probe++);
    const child = entry.child;
    if (!child) return null;
    if (entry.tag == tag) if (child.index >= from) if (child.seenIn != stamp) return child;
  }
}

/** A stamp that no value has. */
export const NO_STAMP: u32 = u32.MAX_VALUE;

export function childFor(parent: Node, tag: u32): Node | null {
  const child = findChild(parent, tag, 0, NO_STAMP);
  return child ? child : parent.wildcard;
}

/** Tags of one class tend to be consecutive, and so never collide. */
function firstProbe(tag: u32): u32 {
  return (tag >> 2) + (tag & 3) * 37;
}

function entryAt(parent: Node, probe: u32): TagEntry {
  return changetype<TagEntry>(parent.tags + (probe & parent.tagMask) * offsetof<TagEntry>());
}

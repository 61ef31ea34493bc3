// A batch, as a tree with a node for each column at any depth. The first node is a struct of the batch's columns.
//
// A struct has a template: its text when all members are null. A row copies from that up to the next member that has
// a value, so a run of nulls costs one copy, however long it is.
import { Kind } from "../../packages/core/src/kernel/text/constants";
import { bitsOf } from "../bytes";
import { allocate } from "../memory";
import { createOutput } from "./output";

/** Has TypeScript write a value that the kernel declines, and returns the end of its text. */
declare function writeInHost(id: i32, row: i32, at: usize): usize;

@unmanaged
export class Node {
  kind: Kind;
  hasValidity: bool;
  /** Where the buffers would start if all their rows had been copied in. */
  validity: usize;
  offsets: usize;
  values: usize;
  /** In its parent's template: where the text that leads up to it starts, and where its null starts and ends. */
  lead: usize;
  nullStart: usize;
  nullEnd: usize;

  /** For a decimal. */
  scale: usize;
  /** For a struct or a list. Children lie side by side. */
  children: usize;
  childCount: i32;
  /** For a struct. */
  template: usize;
  templateEnd: usize;
  /** For a struct: a byte of each member's validity, side by side, and which of their bytes that is. */
  presence: usize;
  presenceIndex: i32;
}

let nodes: usize = 0;
let templates: usize = 0;

/** Forgets the last batch. Returns where the text of the templates goes. */
export function createNodes(count: i32, templateBytes: usize): usize {
  heap.reset();
  createOutput();
  nodes = allocate(count * offsetof<Node>());
  templates = allocate(templateBytes);
  return templates;
}

export function nodeAt(id: i32): Node {
  return changetype<Node>(nodes + id * offsetof<Node>());
}

export function childAt(parent: Node, index: i32): Node {
  return changetype<Node>(parent.children + index * offsetof<Node>());
}

export function defineNode(id: i32, kind: Kind, scale: usize, firstChild: i32, childCount: i32): void {
  const node = nodeAt(id);
  node.kind = kind;
  node.scale = scale;
  node.children = changetype<usize>(nodeAt(firstChild));
  node.childCount = childCount;
}

/** Places count from the start of the templates. */
export function defineTemplate(id: i32, start: usize, end: usize): void {
  const node = nodeAt(id);
  node.template = templates + start;
  node.templateEnd = templates + end;
  node.presence = allocate(node.childCount);
  memory.fill(node.presence + node.childCount, 0, MEMBERS_AT_ONCE);
  node.presenceIndex = -1;
}

export function defineMember(id: i32, lead: usize, nullStart: usize, nullEnd: usize): void {
  const node = nodeAt(id);
  node.lead = templates + lead;
  node.nullStart = templates + nullStart;
  node.nullEnd = templates + nullEnd;
}

export function bindNode(id: i32, hasValidity: bool, validity: usize, offsets: usize, values: usize): void {
  const node = nodeAt(id);
  node.hasValidity = hasValidity;
  node.validity = validity;
  node.offsets = offsets;
  node.values = values;
}

export function offsetAt(node: Node, row: i32): i32 {
  return load<i32>(node.offsets + row * 4);
}

export function writeDeclined(node: Node, row: i32, at: usize): usize {
  return writeInHost(<i32>((changetype<usize>(node) - nodes) / offsetof<Node>()), row, at);
}

export const MEMBERS_AT_ONCE = 64;

/** A bit for each member from `first` on that has a value in this row. */
export function presentMembers(struct: Node, row: i32, first: i32): u64 {
  if (struct.presenceIndex != row >> 3) gatherPresence(struct, row >> 3);
  const at = struct.presence + first;
  // A shift of wider lanes moves the same bit to the top of each byte.
  const shift = 7 - (row & 7);
  return bitsOf(
    i16x8.shl(v128.load(at), shift),
    i16x8.shl(v128.load(at, 16), shift),
    i16x8.shl(v128.load(at, 32), shift),
    i16x8.shl(v128.load(at, 48), shift),
  );
}

function gatherPresence(struct: Node, index: i32): void {
  const presence = struct.presence;
  for (let place = 0, count = struct.childCount; place < count; place++) {
    const member = childAt(struct, place);
    store<u8>(presence + place, member.hasValidity ? load<u8>(member.validity + index) : 0xff);
  }
  struct.presenceIndex = index;
}

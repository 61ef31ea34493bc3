// A file's fields as we give them, each with what finds its values among the levels of the leaves below it.
import { field, isArray, isStruct, type DataType, type Schema } from "@headrace/core/plugin";
import type { Physical } from "../constants.js";
import type { LeafType } from "./leaf-types.js";

/** kernel/read/nesting.ts says how these are used. */
export interface Levels {
  /** How many lists the node lies in. For a leaf, this is the highest repetition level. */
  readonly depth: number;
  /** The definition level from which the node has a slot, if only for a null. */
  readonly slotLevel: number;
  /** The definition level from which it is not null. For a leaf, this is the highest. */
  readonly validLevel: number;
}

export interface Leaf extends Levels, LeafType {
  readonly kind: "leaf";
  /** Its place among a row group's chunks. */
  readonly index: number;
  /** The stored names down to it, for messages. */
  readonly path: string;
  readonly physical: Physical;
  /** For byte strings of one length. */
  readonly length: number;
}

export interface List extends Levels {
  readonly kind: "list";
  readonly element: Node;
}

export interface Struct extends Levels {
  readonly kind: "struct";
  readonly members: readonly Member[];
}

export interface Member {
  readonly name: string;
  readonly node: Node;
  /** Whether it got a suffix, as its name differs from another only in case. */
  readonly isRenamed: boolean;
}

export type Node = Leaf | List | Struct;

export function schemaOf({ members }: Struct): Schema {
  return { fields: members.map(({ name, node }) => field(name, typeOf(node))) };
}

export function typeOf(node: Node): DataType {
  if (node.kind === "leaf") return node.toText ? "string" : node.decoded;
  return node.kind === "list"
    ? { kind: "array", element: typeOf(node.element) }
    : { kind: "struct", ...schemaOf(node) };
}

export function leavesOf(node: Node): Leaf[] {
  if (node.kind === "leaf") return [node];
  return node.kind === "list" ? leavesOf(node.element) : node.members.flatMap((member) => leavesOf(member.node));
}

export function firstLeaf(node: Node): Leaf {
  if (node.kind === "leaf") return node;
  return firstLeaf(node.kind === "list" ? node.element : node.members[0].node);
}

/** The members that core may take for a wanted field: those with its name, in any case. */
export function wantedMembers({ members }: Struct, wanted: Schema): Member[] {
  const types = new Map<string, DataType[]>();
  for (const { name, type } of wanted.fields)
    types.set(name.toLowerCase(), [...(types.get(name.toLowerCase()) ?? []), type]);
  return members.flatMap((member) => {
    const alike = types.get(member.name.toLowerCase());
    if (!alike) return [];
    return alike.length > 1 ? member : { ...member, node: wantedPart(member.node, alike[0]) };
  });
}

/** A node of another kind than is wanted stays whole, for the report of its values. */
function wantedPart(node: Node, wanted: DataType): Node {
  if (node.kind === "list" && isArray(wanted)) return { ...node, element: wantedPart(node.element, wanted.element) };
  if (node.kind !== "struct" || !isStruct(wanted)) return node;
  const members = wantedMembers(node, wanted);
  if (members.length > 0) return { ...node, members };
  // Only a leaf tells where the struct is null.
  const [first] = node.members;
  return { ...node, members: [{ ...first, node: leastPart(first.node) }] };
}

function leastPart(node: Node): Node {
  if (node.kind === "list") return { ...node, element: leastPart(node.element) };
  return wantedPart(node, { kind: "struct", fields: [] });
}

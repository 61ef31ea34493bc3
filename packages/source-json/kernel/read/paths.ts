// A tree of the places that values have in the records: the members of objects, and the elements of arrays.
import { lowBits } from "../../../../kernel/bits";
import { BACKSLASH, byteAt, COLON, QUOTE, sameBytes, SPACE } from "../../../../kernel/bytes";
import { Kind, Role } from "../../src/constants";

/** With these, the tree takes no more than 32 MiB, and a search is short whatever the keys. */
const MAX_TREE_BYTES: usize = 32 << 20;
const MAX_PROBES = 64;
const BUCKET_BITS = 13;
const BUCKETS = memory.data(4 << BUCKET_BITS);

/** Its name follows it in memory, and then `":`. */
@unmanaged
export class Path {
  nameLength: usize;
  /** The member that came after this one last time, and the first of its own. Most records repeat the order. */
  next: Path | null;
  first: Path | null;
  /** The number of the last object that had this member. */
  lastObject: u32;
  /** The kinds of value that go on the tape. */
  taped: Kind;
  role: Role;
  parent: Path | null;
  element: Path | null;
  nextInBucket: Path | null;
  /** Whether JSON can spell the name as it is. */
  isLiteral: bool;

  // For cells.ts.
  /** The nearest path at or above this one that is no member: its values are this one's rows. */
  owner: Path;
  /** For an owner, its rows in this batch, and the cells that each takes in all columns. */
  length: usize;
  cellsPerRow: usize;
  /** For an owner, how many of its rows have been placed. */
  placed: usize;
  cells: usize;
  isUsed: bool;
  nextUsed: Path | null;

  // For news.ts.
  seen: u32;
  wholeDigits: usize;
  fractionDigits: usize;

  get name(): usize {
    return changetype<usize>(this) + offsetof<Path>();
  }
}

export let root = changetype<Path>(0);
let treeBytes: usize = 0;

/** Must be called after `heap.reset()`. */
export function forgetPaths(role: Role): void {
  memory.fill(BUCKETS, 0, 4 << BUCKET_BITS);
  treeBytes = 0;
  root = changetype<Path>(createPath(null, 0));
  root.owner = root;
  setRole(root, role);
}

/** Null if the tree is full. So it is for all of these. */
export function defineMember(parent: Path, name: usize, length: usize, role: Role): Path | null {
  const member = memberOf(parent, name, length);
  if (member) setRole(member, role);
  return member;
}

export function defineElement(parent: Path, role: Role, cellsPerRow: usize): Path | null {
  const element = elementOf(parent);
  if (!element) return null;
  element.cellsPerRow = cellsPerRow;
  setRole(element, role);
  return element;
}

export function elementOf(parent: Path): Path | null {
  if (parent.element) return parent.element;
  const element = createPath(parent, 0);
  if (element) element.owner = element;
  parent.element = element;
  return element;
}

/** Adds the member if it is new. */
export function memberOf(parent: Path, name: usize, length: usize): Path | null {
  const bucket = BUCKETS + 4 * hashOf(parent, name, length);
  let probes = 0;
  for (let path = load<Path | null>(bucket); path; path = path!.nextInBucket) {
    if (path.parent == parent && path.nameLength == length && sameBytes(path.name, name, length)) return path;
    if (++probes == MAX_PROBES) return null;
  }
  return growBucket(bucket, parent, name, length);
}

function growBucket(bucket: usize, parent: Path, name: usize, length: usize): Path | null {
  const member = createPath(parent, length);
  if (!member) return null;
  memory.copy(member.name, name, length);
  store<u8>(member.name + length, QUOTE);
  store<u8>(member.name + length, COLON, 1);
  member.isLiteral = !needsEscapes(name, name + length);
  member.owner = parent.owner;
  member.nextInBucket = load<Path | null>(bucket);
  store<Path>(bucket, member);
  return member;
}

function createPath(parent: Path | null, nameLength: usize): Path | null {
  // A vector may be loaded from the name's last byte.
  const size = offsetof<Path>() + nameLength + 2 + 16;
  if (treeBytes + size > MAX_TREE_BYTES) return null;
  treeBytes += size;
  const path = changetype<Path>(heap.alloc(size));
  memory.fill(changetype<usize>(path), 0, size);
  path.parent = parent;
  path.nameLength = nameLength;
  if (parent) setRole(path, parent.role == Role.Evidence || parent.role == Role.Unwanted ? parent.role : Role.Stray);
  return path;
}

function setRole(path: Path, role: Role): void {
  path.role = role;
  if (role == Role.Unwanted) path.taped = 0;
  else if (role == Role.Stray) path.taped = Kind.Scalar;
  // A null takes a row only where it is an element.
  else path.taped = role == Role.Evidence || path.owner == path ? Kind.Any : Kind.Any & ~Kind.Null;
}

function needsEscapes(start: usize, end: usize): bool {
  for (let at = start; at < end; at++)
    if (byteAt(at) < SPACE || byteAt(at) == QUOTE || byteAt(at) == BACKSLASH) return true;
  return false;
}

function hashOf(parent: Path, name: usize, length: usize): usize {
  const multiplier: u64 = 0x9e3779b97f4a7c15;
  let hash = <u64>changetype<usize>(parent) * multiplier;
  for (; length >= 8; length -= 8, name += 8) hash = rotl<u64>(hash ^ load<u64>(name), 29) * multiplier;
  const rest = load<u64>(name) & lowBits(length * 8);
  return <usize>(((hash ^ rest) * multiplier) >> (64 - BUCKET_BITS));
}

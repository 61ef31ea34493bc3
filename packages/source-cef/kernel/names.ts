// A hash table from keys, labels and zone names to numbers, with linear probing.
import { NameKind } from "../src/constants";
import { keepLast, sameBytes } from "../../../kernel/bytes";
import { allocate } from "../../../kernel/memory";

export const NOT_FOUND: i32 = i32.MIN_VALUE;

@unmanaged
export class Entry {
  /** The last 16 bytes of the name, with zeros before a shorter one. */
  tail: v128;
  /** The length and the kind. Zero in an empty entry. */
  tag: usize;
  value: i32;
  text: usize;
}

const ENTRY_BYTES: usize = 32;
export const TAIL_BYTES: usize = 16;

const SCRAMBLE: u64 = 0x9e3779b97f4a7c15;

let entries: usize = 0;
let offsetMask: usize = 0;
/** Leaves as many of a hash's top bits as an offset in the table has. */
let placeShift: u64 = 0;
let room = 0;

/** Makes room for this many names. The table is sparse, so that a name is nearly always in its first place. */
export function createNames(count: i32): void {
  const size = ENTRY_BYTES << (32 - clz(count * 16));
  entries = (heap.alloc(size + ENTRY_BYTES) + ENTRY_BYTES - 1) & ~(ENTRY_BYTES - 1);
  memory.fill(entries, 0, size);
  offsetMask = size - ENTRY_BYTES;
  placeShift = 64 - ctz(size);
  room = count;
}

/** Returns where to put a text that must outlive the input. */
export function keepText(length: usize): usize {
  return allocate(length);
}

/** The text must come from `keepText`. A full table ignores the call. */
export function defineName(kind: NameKind, start: usize, end: usize, value: i32): void {
  if (room == 0) return;
  room--;
  const entry = entryFor(kind, start, end);
  entry.tail = tailOf(end, min(end - start, TAIL_BYTES));
  entry.tag = tagOf(kind, end - start);
  entry.value = value;
  entry.text = start;
}

export function lookUp(kind: NameKind, start: usize, end: usize): i32 {
  const entry = entryFor(kind, start, end);
  return entry.tag ? entry.value : NOT_FOUND;
}

/** The `length` bytes before `end`, at the end of a vector of zeros. */
function tailOf(end: usize, length: usize): v128 {
  return keepLast(v128.load(end - TAIL_BYTES), length);
}

/** Where a name that fits its tail is looked for first. */
export function firstEntry(tail: v128): Entry {
  return entryAt(placeOf(tail, 0));
}

export function tagOf(kind: NameKind, length: usize): usize {
  return (length << 2) + kind + 1;
}

/** The entry that holds a name, or the empty one where it would go. */
function entryFor(kind: NameKind, start: usize, end: usize): Entry {
  const headBytes = end - start - min(end - start, TAIL_BYTES);
  const tail = tailOf(end, end - start - headBytes);
  const tag = tagOf(kind, end - start);
  let headHash: u64 = 0;
  for (let at = start; at < start + headBytes; at += 8) headHash = rotr<u64>((headHash ^ load<u64>(at)) * SCRAMBLE, 32);
  let place = placeOf(tail, headHash);
  while (true) {
    const entry = entryAt(place);
    if (entry.tag == 0) return entry;
    if (entry.tag == tag && !v128.any_true(v128.xor(entry.tail, tail)))
      if (sameBytes(entry.text, start, headBytes)) return entry;
    place += ENTRY_BYTES;
  }
}

function placeOf(tail: v128, headHash: u64): usize {
  const folded = <u64>i64x2.extract_lane(tail, 1) + rotr<u64>(i64x2.extract_lane(tail, 0), 35) + headHash;
  return <usize>((folded * SCRAMBLE) >> placeShift);
}

function entryAt(place: usize): Entry {
  return changetype<Entry>(entries + (place & offsetMask));
}

// A hash table from keys, labels and zone names to numbers, with linear probing.
import { sameBytes } from "./bytes";
import { PADDING } from "./memory";

export const enum NameKind {
  /** Gives a slot, or IGNORED. */
  Key,
  /** Gives a slot. */
  Label,
  /** Gives seconds ahead of UTC. */
  Zone,
}

export const IGNORED: i32 = -1;
export const NOT_FOUND: i32 = i32.MIN_VALUE;

@unmanaged
class Entry {
  /** The last 32 bytes of the name, with zeros before a shorter one. */
  low: v128;
  high: v128;
  /** The length and the kind. Zero in an empty entry. */
  tag: usize;
  value: i32;
  text: usize;
}

const ENTRY_BYTES: usize = 64;
const TAIL_BYTES: usize = 32;
/** The 32 bytes at offset n keep the last n bytes of two vectors. */
const TAIL_MASKS = memory.data<i64>([0, 0, 0, 0, -1, -1, -1, -1]);

let entries: usize = 0;
let indexMask: usize = 0;
let room = 0;

/** Makes room for this many names. The table is sparse, so that a name is nearly always in its first place. */
export function createNames(count: i32): void {
  const capacity: usize = 1 << (32 - clz(count * 8));
  entries = (heap.alloc((capacity + 1) * ENTRY_BYTES) + ENTRY_BYTES - 1) & ~(ENTRY_BYTES - 1);
  memory.fill(entries, 0, capacity * ENTRY_BYTES);
  indexMask = capacity - 1;
  room = count;
}

/** Returns where to put a text that must outlive the input. */
export function keepText(length: usize): usize {
  return heap.alloc(length + 2 * PADDING) + PADDING;
}

/** The text must come from `keepText`. A full table ignores the call. */
export function defineName(kind: NameKind, start: usize, end: usize, value: i32): void {
  if (room == 0) return;
  room--;
  const entry = entryFor(kind, start, end);
  entry.low = tailOf(start, end, 0);
  entry.high = tailOf(start, end, 16);
  entry.tag = tagOf(kind, start, end);
  entry.value = value;
  entry.text = start;
}

export function lookUp(kind: NameKind, start: usize, end: usize): i32 {
  const entry = entryFor(kind, start, end);
  return entry.tag ? entry.value : NOT_FOUND;
}

/** The entry that holds a name, or the empty one where it would go. */
function entryFor(kind: NameKind, start: usize, end: usize): Entry {
  const low = tailOf(start, end, 0);
  const high = tailOf(start, end, 16);
  const tag = tagOf(kind, start, end);
  const both = i64x2.add(low, high);
  const hash =
    <u64>i64x2.extract_lane(both, 0) * 0x9e3779b97f4a7c15 +
    rotr<u64>(i64x2.extract_lane(both, 1), 32) * 0xd6e8feb86659fd93;
  let index = <usize>(hash >> 43);
  while (true) {
    const entry = changetype<Entry>(entries + (index++ & indexMask) * ENTRY_BYTES);
    if (entry.tag != tag) {
      if (entry.tag == 0) return entry;
    } else if (!v128.any_true(v128.or(v128.xor(entry.low, low), v128.xor(entry.high, high)))) {
      if (end - start <= TAIL_BYTES) return entry;
      if (sameBytes(entry.text, start, end - start - TAIL_BYTES)) return entry;
    }
  }
}

/** One half of a name's last 32 bytes. */
function tailOf(start: usize, end: usize, half: usize): v128 {
  return v128.and(v128.load(end - TAIL_BYTES + half), v128.load(TAIL_MASKS + half + min(end - start, TAIL_BYTES)));
}

function tagOf(kind: NameKind, start: usize, end: usize): usize {
  return ((end - start) << 2) + kind + 1;
}

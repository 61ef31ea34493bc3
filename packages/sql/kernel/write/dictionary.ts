// A chunk's distinct values, in the plain encoding, and for each of its values an index among them.
import { copy, sameBytes } from "../../../../kernel/bytes";
import { Kind } from "../../src/parquet/write/constants";
import { Leaf, region, Scratch } from "./memory";
import { packedWidth } from "./runs";
import { storedSize } from "./values";

/** An index takes 16 bits. */
const MAX_ENTRIES: u32 = 1 << 16;
/** Readers hold a dictionary whole, and other writers stop at this size too. */
const MAX_BYTES: usize = 1 << 20;
/** An eighth of the values, and at least this many, are seen before a dictionary is given up as hopeless. */
const LEAST_SAMPLE: u32 = 1024;
const MIXER: u64 = 0x9e3779b97f4a7c15;
/** Values made to collide would otherwise take quadratic time. */
const MAX_PROBES = 64;

@unmanaged
class Slot {
  /** Zero while the slot is free. */
  value: usize;
  index: u16;
  /** More bits of the hash than chose the slot. */
  check: u16;
}

/** Zero if the chunk has no dictionary. */
export let dictionaryCount: u32 = 0;
export let dictionary: usize = 0;
export let dictionaryEnd: usize = 0;
export let indices: usize = 0;

let table: usize = 0;
let slotMask: u32 = 0;

/** Makes the dictionary of a leaf, unless its values are smaller without one. */
export function buildDictionary(leaf: Leaf): void {
  dictionaryCount = 0;
  if (leaf.kind == Kind.Boolean || leaf.valueCount == 0) return;
  slotMask = (2 << packedWidth(min(leaf.valueCount, MAX_ENTRIES) - 1)) - 1;
  const tableBytes = (slotMask + 1) * offsetof<Slot>();
  table = region(Scratch.Table).reserve(tableBytes);
  memory.fill(table, 0, tableBytes);
  dictionary = dictionaryEnd = region(Scratch.Dictionary).reserve(MAX_BYTES);
  indices = region(Scratch.Indices).reserve(leaf.valueCount * 2);
  if (!indexAll(leaf) || !isSmaller(leaf)) dictionaryCount = 0;
}

function indexAll(leaf: Leaf): bool {
  const size = storedSize(leaf.kind);
  const lengthMask: u32 = leaf.kind == Kind.Bytes ? u32.MAX_VALUE : 0;
  let seen: u32 = 0;
  for (let segment = leaf.first; segment; segment = segment!.next) {
    if (isHopeless(seen, leaf.valueCount)) return false;
    const values = segment.values;
    if (!indexUsualValues(values, values + segment.valueBytes, size, lengthMask, indices + seen * 2)) return false;
    seen += segment.valueCount;
  }
  return true;
}

/** Among `n` draws from `d` values, about n² / 2d repeat. This tells whether `d` seems to be above the total. */
function isHopeless(seen: u32, total: u32): bool {
  if (seen < max(LEAST_SAMPLE, total >> 3)) return false;
  return <u64>(seen - dictionaryCount) * total * 2 < <u64>seen * seen && seen < total >> 1;
}

function isSmaller(leaf: Leaf): bool {
  const indexBytes = (<u64>leaf.valueCount * packedWidth(dictionaryCount - 1)) >> 3;
  return <u64>(dictionaryEnd - dictionary) + indexBytes < <u64>leaf.valueBytes;
}

/** A value takes `leastSize`, and as much more as `lengthMask` leaves of its first word. False if one did not fit. */
function indexUsualValues(value: usize, end: usize, leastSize: usize, lengthMask: u32, to: usize): bool {
  for (; value < end; to += 2) {
    const size = leastSize + (load<u32>(value) & lengthMask);
    const hash = hashOf(value, size);
    const check = <u16>(hash >> 24);
    let place = <u32>(hash >> 40);
    let slot = slotAt(place);
    for (let probes = 0; slot.value != 0; slot = slotAt(++place)) {
      if (slot.check == check && sameBytes(slot.value, value, size)) break;
      if (++probes == MAX_PROBES) return false;
    }
    if (slot.value == 0) {
      if (dictionaryCount == MAX_ENTRIES || dictionaryEnd - dictionary + size > MAX_BYTES) return false;
      slot.value = dictionaryEnd;
      slot.index = <u16>dictionaryCount;
      dictionaryCount++;
      slot.check = check;
      copy(value, size, dictionaryEnd);
      dictionaryEnd += size;
    }
    store<u16>(to, slot.index);
    value += size;
  }
  return true;
}

function slotAt(place: u32): Slot {
  return changetype<Slot>(table + (place & slotMask) * offsetof<Slot>());
}

function hashOf(at: usize, size: usize): u64 {
  let hash: u64 = 0;
  for (; size > 8; size -= 8, at += 8) hash = rotl((hash ^ load<u64>(at)) * MIXER, 29);
  hash = (hash ^ (load<u64>(at) << (64 - 8 * <u64>size))) * MIXER;
  return (hash ^ (hash >> 32)) * MIXER;
}

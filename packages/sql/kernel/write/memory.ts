// All memory is forgotten when a row group starts. It then holds:
//
//   leaves     a Leaf for each column of single values   their number is fixed
//   segments   what each Leaf was given, as a list       each is allocated at its size
//   regions    inputs, frames of levels, and scratch     each user reserves the most that it may write
import { lowBits } from "../../../../kernel/bits";
import { COPY_SPILL } from "../../../../kernel/bytes";
import { allocate, Region, REGION_BYTES, regionAt } from "../../../../kernel/memory";
import { Input, Kind, MAX_LEVEL } from "../../src/parquet/write/constants";

/** Some whole rows of a leaf. Its repetition levels follow it, then its definition levels, then its values. */
@unmanaged
export class Segment {
  next: Segment | null;
  levelCount: u32;
  valueCount: u32;
  repetitionBytes: usize;
  definitionBytes: usize;
  valueBytes: usize;

  get repetitions(): usize {
    return changetype<usize>(this) + offsetof<Segment>();
  }

  get definitions(): usize {
    return this.repetitions + this.repetitionBytes;
  }

  /** In the plain encoding, except that a boolean takes a byte. */
  get values(): usize {
    return this.definitions + this.definitionBytes;
  }
}

@unmanaged
export class Leaf {
  first: Segment | null;
  last: Segment | null;
  kind: Kind;
  levelCount: u32;
  valueCount: u32;
  valueBytes: usize;
}

/** The regions that follow the inputs. One for each frame of levels comes last. */
export const enum Scratch {
  Rows = Input.Values + 1,
  Runs,
  Table,
  Dictionary,
  Indices,
  Page,
  Compressed,
  Frames,
}

const REGION_COUNT = Scratch.Frames + MAX_LEVEL + 1;

export let heldBytes: usize = 0;
export let heldValues: u32 = 0;

let leaves: usize = 0;
let regions: usize = 0;

export function startGroup(leafCount: u32): void {
  heap.reset();
  leaves = allocateZeros(leafCount * offsetof<Leaf>());
  regions = allocateZeros(REGION_COUNT * REGION_BYTES);
  heldBytes = 0;
  heldValues = 0;
}

export function leafAt(index: u32): Leaf {
  return changetype<Leaf>(leaves + index * offsetof<Leaf>());
}

export function region(index: i32): Region {
  return regionAt(regions + index * REGION_BYTES);
}

export function reserveInput(input: Input, length: usize): usize {
  return region(input).reserve(length);
}

/** Moves an input of `count` bits down by `shift`, so that it starts at a byte. The bits around it become zeros, so the row -1 is null. */
export function alignBits(input: Input, shift: u32, count: u32): void {
  const start = region(input).start;
  const last = start + (count >> 3);
  if (shift != 0) for (let at = start; at <= last; at++) store<u8>(at, <u8>((<u32>load<u16>(at)) >> shift));
  store<u64>(last, (<u64>load<u8>(last)) & lowBits(count & 7));
  store<u8>(start - 1, 0);
}

export function allocateSegment(length: usize): Segment {
  heldBytes += offsetof<Segment>() + length;
  return changetype<Segment>(heap.alloc(offsetof<Segment>() + length + COPY_SPILL));
}

export function addSegment(leaf: Leaf, segment: Segment): void {
  const last = leaf.last;
  if (last) last.next = segment;
  else leaf.first = segment;
  segment.next = null;
  leaf.last = segment;
  leaf.levelCount += segment.levelCount;
  leaf.valueCount += segment.valueCount;
  leaf.valueBytes += segment.valueBytes;
  heldValues += segment.valueCount;
}

function allocateZeros(length: usize): usize {
  const start = allocate(length);
  memory.fill(start, 0, length);
  return start;
}

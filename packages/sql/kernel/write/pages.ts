// The bodies of one chunk's pages, in version 1 of their layout. TypeScript writes their headers.
import { Kind } from "../../src/parquet/write/constants";
import { buildDictionary, dictionary, dictionaryCount, dictionaryEnd, indices } from "./dictionary";
import { leafAt, region, Scratch, Segment } from "./memory";
import { packedWidth, packBytes, runsBound, writeRuns } from "./runs";
import { compress, compressedBound } from "./snappy";
import { clearBounds, widenBounds } from "./statistics";

/** A page takes whole segments until they have this many bytes. */
const PAGE_BYTES: usize = 1 << 20;

/** Of the chunk. */
export let levelCount: u32 = 0;
export let valueCount: u32 = 0;
/** The latest page. */
export let pageStart: usize = 0;
export let pageLength: usize = 0;

let kind = Kind.Boolean;
let unwritten: Segment | null = null;
let unwrittenIndices: usize = 0;

/** Chooses a leaf's encoding, and finds its bounds. */
export function startChunk(index: u32): void {
  const leaf = leafAt(index);
  kind = leaf.kind;
  levelCount = leaf.levelCount;
  valueCount = leaf.valueCount;
  buildDictionary(leaf);
  unwritten = leaf.first;
  unwrittenIndices = indices;
  clearBounds();
  if (dictionaryCount > 0) return widenBounds(kind, dictionary, dictionaryEnd);
  for (let segment = leaf.first; segment; segment = segment!.next)
    widenBounds(kind, segment.values, segment.values + segment.valueBytes);
}

export function dictionaryPage(): void {
  pageStart = dictionary;
  pageLength = dictionaryEnd - dictionary;
}

/** Makes the next data page, and gives its number of levels. That is zero after the last. */
export function dataPage(): u32 {
  const first = unwritten;
  let levels: u32 = 0;
  let values: u32 = 0;
  let repetitionBytes: usize = 0;
  let definitionBytes: usize = 0;
  let bytes: usize = 0;
  let after = first;
  for (; after && bytes < PAGE_BYTES; after = after!.next) {
    levels += after.levelCount;
    values += after.valueCount;
    repetitionBytes += after.repetitionBytes;
    definitionBytes += after.definitionBytes;
    bytes += after.repetitionBytes + after.definitionBytes + after.valueBytes;
  }
  unwritten = after;

  pageStart = region(Scratch.Page).reserve(bytes + runsBound(values, 0));
  let repetitions = repetitionBytes > 0 ? writeLength(repetitionBytes, pageStart) : pageStart;
  let definitions = writeLength(definitionBytes, repetitions + repetitionBytes);
  const valuesStart = definitions + definitionBytes;
  let end = valuesStart;
  for (let segment = first; segment && segment != after; segment = segment!.next) {
    repetitions = append(segment.repetitions, segment.repetitionBytes, repetitions);
    definitions = append(segment.definitions, segment.definitionBytes, definitions);
    if (dictionaryCount == 0) end = append(segment.values, segment.valueBytes, end);
  }
  if (dictionaryCount > 0) end = writeIndices(values, valuesStart);
  else if (kind == Kind.Boolean) end = packBooleans(valuesStart, values);
  pageLength = end - pageStart;
  return levels;
}

/** Replaces the latest page with its form in Snappy. */
export function compressPage(): void {
  const to = region(Scratch.Compressed).reserve(compressedBound(pageLength));
  pageLength = compress(pageStart, pageLength, to) - to;
  pageStart = to;
}

function writeIndices(count: u32, to: usize): usize {
  const width = packedWidth(dictionaryCount - 1);
  store<u8>(to, width);
  const end = writeRuns<u16>(unwrittenIndices, count, width, to + 1);
  unwrittenIndices += count * 2;
  return end;
}

/** In place. Each step writes only over bytes that it has read. */
function packBooleans(start: usize, count: u32): usize {
  store<u64>(start + count, 0);
  return packBytes(start, (count + 7) >> 3, 1, start);
}

function writeLength(length: usize, to: usize): usize {
  store<u32>(to, <u32>length);
  return to + 4;
}

function append(from: usize, length: usize, to: usize): usize {
  memory.copy(to, from, length);
  return to + length;
}

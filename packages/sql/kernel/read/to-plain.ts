// The rarer encodings are made plain, a whole page at once, so that staging knows few.
import { copy } from "../../../../kernel/bytes";
import { Encoding } from "../../src/parquet/constants";
import { Fault, Storage } from "../../src/parquet/read/constants";
import { Cursor, cursorOver } from "./cursor";
import { readDeltas } from "./deltas";
import { fail } from "./host";
import { Leaf } from "./leaf";
import { extend, output, reserve, work } from "./memory";

/** Writes a page's values, of which there are up to `maxCount`, to `output`, and gives their length in bytes. */
export function makePlain(leaf: Leaf, encoding: Encoding, start: usize, end: usize, maxCount: usize): usize {
  if (start == end) return 0;
  const from = cursorOver(start, end, Fault.Values);
  if (encoding == Encoding.ByteStreamSplit) return joinStreams(from, leaf.valueBytes);
  if (encoding != Encoding.DeltaBinaryPacked) return joinStrings(leaf, from, encoding, maxCount);
  if (leaf.storage == Storage.Word32) return 4 * readDeltas<i32>(from, maxCount, output, 0);
  return 8 * readDeltas<i64>(from, maxCount, output, 0);
}

/** The first bytes of all the values come first, then their second bytes, and so on. */
function joinStreams(from: Cursor, width: usize): usize {
  const count = from.left / width;
  if (count * width != from.left) fail(Fault.Values);
  const to = reserve(output, from.left);
  for (let byte: usize = 0; byte < width; byte++) {
    const stream = from.take(count);
    for (let index: usize = 0; index < count; index++) store<u8>(to + index * width + byte, load<u8>(stream + index));
  }
  return count * width;
}

/** A string is the start of the one before it, which DELTA_LENGTH_BYTE_ARRAY lacks, and then bytes of its own. */
function joinStrings(leaf: Leaf, from: Cursor, encoding: Encoding, maxCount: usize): usize {
  const count = readLengths(from, encoding == Encoding.DeltaByteArray, maxCount);
  const sharedLengths = work.start;
  const ownLengths = work.start + 4 * count;
  const prefix: usize = leaf.storage == Storage.Prefixed ? 4 : 0;
  const total = checkLengths(leaf, sharedLengths, ownLengths, count, from.left) + <u64>count * prefix;
  let to = reserve(output, total);
  let previous = to;
  for (let index: usize = 0; index < count; index++) {
    const shared = load<u32>(sharedLengths + 4 * index);
    const own = load<u32>(ownLengths + 4 * index);
    store<u32>(to, shared + own);
    to += prefix;
    if (shared > 0) memory.copy(to, previous, shared);
    copy(from.take(own), own, to + shared);
    previous = to;
    to += shared + own;
  }
  return <usize>total;
}

/** Writes the shared lengths to `work`, then the own ones, and gives the number of strings. */
function readLengths(from: Cursor, hasShared: bool, maxCount: usize): usize {
  const count = readDeltas<i32>(from, maxCount, work, 0);
  if (hasShared) {
    if (readDeltas<i32>(from, maxCount, work, 4 * count) != count) fail(Fault.Values);
    return count;
  }
  const lengths = extend(work, 4 * count, 8 * count);
  memory.copy(lengths + 4 * count, lengths, 4 * count);
  memory.fill(lengths, 0, 4 * count);
  return count;
}

/** Gives the length of the strings together. */
function checkLengths(leaf: Leaf, sharedLengths: usize, ownLengths: usize, count: usize, available: u64): u64 {
  let total: u64 = 0;
  let length: u64 = 0;
  for (let index: usize = 0; index < count; index++) {
    const shared = <u64>load<u32>(sharedLengths + 4 * index);
    const own = <u64>load<u32>(ownLengths + 4 * index);
    if (shared > length || own > available) fail(Fault.Values);
    available -= own;
    length = shared + own;
    if (leaf.storage == Storage.Fixed && length != leaf.fixedLength) fail(Fault.Values);
    total += length;
  }
  return total;
}

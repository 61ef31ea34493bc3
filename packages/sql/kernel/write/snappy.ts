// Snappy's raw format: the length, then literals and copies of what came before.
import { bitWidth } from "../../../../kernel/bits";
import { copy } from "../../../../kernel/bytes";
import { Element } from "../snappy";
import { writeVarint } from "./runs";

/** Copies stay within a block, so a place in it takes 16 bits. */
const BLOCK_BYTES: usize = 1 << 16;
const MAX_TABLE_BITS: u32 = 14;
/** For each hash, the last place that had it. */
const table = memory.data(2 << MAX_TABLE_BITS, 16);
/** No copy starts this near the end of a block, so the bytes that are hashed all lie in it. */
const MARGIN: usize = 8;
/** After each 32 places without a match, the step to the next grows by one. */
const PATIENCE_BITS = 5;

const LONGEST_SHORT_LITERAL: usize = 60;
/** In place of the length of a literal, it says that two bytes have that. */
const LENGTH_FOLLOWS = 61;
const LONGEST_COPY: usize = 64;

export function compressedBound(length: usize): usize {
  return 32 + length + length / 6;
}

/** Returns the end of the output, as do the functions below. */
export function compress(start: usize, length: usize, to: usize): usize {
  to = writeVarint(<u32>length, to);
  for (const end = start + length; start < end; start += BLOCK_BYTES) {
    const size = min(BLOCK_BYTES, end - start);
    const tableBits = min(MAX_TABLE_BITS, bitWidth(<u32>size));
    memory.fill(table, 0, 2 << tableBits);
    to = compressUsualBlock(start, start + size, (1 << tableBits) - 1, to);
  }
  return to;
}

function compressUsualBlock(start: usize, end: usize, tableMask: u32, to: usize): usize {
  let written = start;
  let misses: usize = 1 << PATIENCE_BITS;
  for (let at = start + 1; at + MARGIN <= end;) {
    const word = load<u64>(at);
    const entry = table + (hashOf(word) & tableMask) * 2;
    const earlier = start + load<u16>(entry);
    store<u16>(entry, at - start);
    if (load<u32>(earlier) != <u32>word) {
      at += misses++ >> PATIENCE_BITS;
      continue;
    }
    const length = matchLength(earlier, at, end);
    if (at > written) to = writeLiteral(written, at - written, to);
    to = writeCopy(at - earlier, length, to);
    written = at += length;
    misses = 1 << PATIENCE_BITS;
  }
  return written < end ? writeLiteral(written, end - written, to) : to;
}

function hashOf(word: u64): u32 {
  return (<u32>word * 0x9e3779b1) >> (32 - MAX_TABLE_BITS);
}

function matchLength(earlier: usize, at: usize, end: usize): usize {
  let length: usize = 0;
  let differing: u32;
  do {
    differing = i8x16.bitmask(i8x16.ne(v128.load(earlier + length), v128.load(at + length)));
    length += ctz(differing | 0x10000);
  } while (differing == 0 && at + length < end);
  return min(length, end - at);
}

function writeLiteral(from: usize, length: usize, to: usize): usize {
  if (length <= LONGEST_SHORT_LITERAL) store<u8>(to++, (length - 1) << 2);
  else {
    store<u32>(to, (LENGTH_FOLLOWS << 2) | ((length - 1) << 8));
    to += 3;
  }
  copy(from, length, to);
  return to + length;
}

function writeCopy(distance: usize, length: usize, to: usize): usize {
  for (; length > LONGEST_COPY; length -= LONGEST_COPY, to += 3) store<u32>(to, plainCopy(distance, LONGEST_COPY));
  // A near copy has 4 to 11 bytes, from under 2,048 back.
  const isNear = (<u32>(length - 4 < 8)) & (<u32>(distance < 2048));
  const nearCopy = Element.NearCopy | ((length - 4) << 2) | ((distance >> 8) << 5) | ((distance & 0xff) << 8);
  store<u32>(to, select<u32>(nearCopy, plainCopy(distance, length), isNear));
  return to + 3 - isNear;
}

function plainCopy(distance: usize, length: usize): u32 {
  return <u32>(Element.Copy | ((length - 1) << 2) | (distance << 8));
}

// Parquet's hybrid of runs and packed bits. Bits are packed eight values at a time, and the few values that are left
// at the end become short runs. So nothing is padded, and two encodings can be joined into one.
import { bitWidth } from "../../../../kernel/bits";
import { copy } from "../../../../kernel/bytes";

/** A run must spare this many bits of packing to be worth the two headers that it costs. */
const LEAST_RUN_BITS: u32 = 40;

/** The most that `count` values take, at up to `size` bytes each. */
export function runsBound(count: u32, size: usize): usize {
  return count * size + (count >> 1) + 64;
}

/** The bits of each value, up to this one. Not every reader takes a width of zero. */
export function packedWidth(greatest: u32): u32 {
  return max(1, bitWidth(greatest));
}

export function writeVarint(value: u32, to: usize): usize {
  for (; value >= 0x80; value >>= 7) store<u8>(to++, value | 0x80);
  store<u8>(to, value);
  return to + 1;
}

/** Encodes bytes or 16-bit numbers. Returns the end of the output, as do the functions below. */
export function writeRuns<T>(values: usize, count: u32, width: u32, to: usize): usize {
  const leastRun = max<u32>(8, LEAST_RUN_BITS / width);
  let written: u32 = 0;
  for (let index: u32 = 0; index + 8 <= count;) {
    const length = runLength<T>(values, index, count);
    if (length < leastRun) {
      index += 8;
      continue;
    }
    to = writePacked<T>(values + written * sizeof<T>(), (index - written) >> 3, width, to);
    to = writeRun(<u32>load<T>(values + index * sizeof<T>()), length, width, to);
    written = index += length;
  }
  const eights = (count - written) >> 3;
  to = writePacked<T>(values + written * sizeof<T>(), eights, width, to);
  for (written += eights * 8; written < count;) {
    const length = runLength<T>(values, written, count);
    to = writeRun(<u32>load<T>(values + written * sizeof<T>()), length, width, to);
    written += length;
  }
  return to;
}

/** Encodes a bitmap, which is packed already, at a width of one. */
export function writeBitmapRuns(bits: usize, count: u32, to: usize): usize {
  const end = bits + (count >> 3);
  let written = bits;
  for (let at = bits; at + 8 <= end;) {
    const word = load<i64>(at);
    if (word != 0 && word != -1) {
      at += 8;
      continue;
    }
    to = copyPacked(written, at - written, to);
    const length = runLength<u8>(at, 0, <u32>(end - at));
    to = writeRun((<u32>word) & 1, length * 8, 1, to);
    written = at += length;
  }
  to = copyPacked(written, end - written, to);
  for (let bit: u32 = 0; bit < (count & 7); bit++) to = writeRun(((<u32>load<u8>(end)) >> bit) & 1, 1, 1, to);
  return to;
}

/** Packs bytes, eight at a time, by joining neighbours into pairs, fours and eights. */
export function packBytes(values: usize, eights: u32, width: u32, to: usize): usize {
  for (const end = values + eights * 8; values < end; values += 8, to += width) {
    const ones = load<u64>(values);
    const twos = (ones & 0x00ff00ff00ff00ff) | (((ones >> 8) & 0x00ff00ff00ff00ff) << width);
    const fours = (twos & 0x0000ffff0000ffff) | (((twos >> 16) & 0x0000ffff0000ffff) << (2 * width));
    store<u64>(to, (fours & 0xffffffff) | ((fours >> 32) << (4 * width)));
  }
  return to;
}

function packShorts(values: usize, eights: u32, width: u32, to: usize): usize {
  let pending: u64 = 0;
  let pendingBits: u32 = 0;
  for (const end = values + eights * 16; values < end; values += 4) {
    const pair = (<u32>load<u16>(values)) | ((<u32>load<u16>(values, 2)) << width);
    pending |= (<u64>pair) << pendingBits;
    pendingBits += 2 * width;
    store<u64>(to, pending);
    to += pendingBits >> 3;
    pending >>= pendingBits & ~7;
    pendingBits &= 7;
  }
  return to;
}

/** How many values from `index` equal that one. */
function runLength<T>(values: usize, index: u32, count: u32): u32 {
  const start = values + index * sizeof<T>();
  const end = values + count * sizeof<T>();
  const wanted = v128.load_splat<T>(start);
  let at = start;
  for (; at < end; at += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(at), wanted));
    if (differing == 0) continue;
    at += ctz(differing);
    break;
  }
  return <u32>((min(at, end) - start) / sizeof<T>());
}

function writeRun(value: u32, length: u32, width: u32, to: usize): usize {
  to = writeVarint(length << 1, to);
  store<u16>(to, value);
  return to + ((width + 7) >> 3);
}

function writePacked<T>(values: usize, eights: u32, width: u32, to: usize): usize {
  if (eights == 0) return to;
  to = writeVarint((eights << 1) | 1, to);
  return sizeof<T>() == 1 ? packBytes(values, eights, width, to) : packShorts(values, eights, width, to);
}

function copyPacked(bits: usize, length: usize, to: usize): usize {
  if (length == 0) return to;
  to = writeVarint(((<u32>length) << 1) | 1, to);
  copy(bits, length, to);
  return to + length;
}

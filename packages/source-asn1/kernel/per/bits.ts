// The bits that are read, and the BER that is written. Nothing here reports: `giveUp` leaves a message to TypeScript.
import { bigEndianAt, reversed } from "../columns";

/** Less than a word, since a field may start within a byte. */
const WORD_BITS: u32 = 56;
/** What any one value writes, apart from the bytes that it copies. */
export const SPARE_BYTES: usize = 32;

@unmanaged
class State {
  input: usize;
  /** In bits from `input`. */
  position: u32;
  end: u32;
  to: usize;
  outputEnd: usize;
  aligned: bool;
  failed: bool;
}

export const state = changetype<State>(memory.data(offsetof<State>()));

export function giveUp(): void {
  state.failed = true;
  state.position = state.end;
}

/** Passes over some bits, and gives where they start. */
export function skip(count: u32): u32 {
  const start = state.position;
  if (count > state.end - start) giveUp();
  else state.position = start + count;
  return start;
}

export function bitAt(position: u32): bool {
  return (((<u32>load<u8>(state.input + (position >> 3))) << (position & 7)) & 0x80) != 0;
}

export function readBit(): bool {
  return bitAt(skip(1));
}

/** A number of up to 56 bits. The input is padded. */
export function read(count: u32): u64 {
  const start = skip(count);
  return ((bigEndianAt(state.input + (start >> 3)) << (start & 7)) >> 1) >> (63 - count);
}

export function align(): void {
  if (state.aligned) skip((0 - state.position) & 7);
}

/** A length that is not that of a fragment. */
export function readLength(): u32 {
  align();
  const first = <u32>read(8);
  if (first < 0x80) return first;
  if (first < 0xc0) return ((first & 0x3f) << 8) | (<u32>read(8));
  giveUp();
  return 0;
}

/** A number from 0 to `most`, which has `width` bits. */
export function readBounded(most: u64, width: u32): u64 {
  const value = state.aligned && most >= 255 ? readAlignedBytes(width) : read(width);
  if (value <= most) return value;
  giveUp();
  return 0;
}

function readAlignedBytes(width: u32): u64 {
  const most = (width + 7) >> 3;
  const size = most <= 2 ? most : <u32>read(32 - clz(most - 1)) + 1;
  align();
  if (size <= most) return read(8 * size);
  giveUp();
  return 0;
}

export function hasRoom(size: usize): bool {
  if (state.to + size + SPARE_BYTES > state.outputEnd) giveUp();
  return !state.failed;
}

export function writeByte(value: u32): void {
  store<u8>(state.to++, <u8>value);
}

export function writeInteger(value: i64): void {
  const size = sizeOfInteger(value);
  writeWord((<u64>value) << (64 - 8 * size), size);
}

/** A whole INTEGER, whose tag is one byte. */
export function writeTaggedInteger(tag: u32, value: i64): void {
  const size = sizeOfInteger(value);
  const to = state.to;
  store<u16>(to, <u16>(tag | (size << 8)));
  store<u64>(to, reversed((<u64>value) << (64 - 8 * size)), 2);
  state.to = to + 2 + size;
}

function sizeOfInteger(value: i64): u32 {
  return ((64 - <u32>clz(value ^ (value >> 63))) >> 3) + 1;
}

/** The top `size` bytes of a word. */
function writeWord(word: u64, size: usize): void {
  store<u64>(state.to, reversed(word));
  state.to += size;
}

/** Copies bits to whole bytes, with zeros after the last. */
export function copyBits(count: u32): void {
  if (count > state.end - state.position) giveUp();
  if (!hasRoom(count >> 3)) return;
  for (let left = count; left > 0;) {
    const some = min(left, WORD_BITS);
    writeWord(read(some) << (64 - some), (some + 7) >> 3);
    left -= some;
  }
}

export function writeBytes(from: usize, size: usize): void {
  if (!hasRoom(size)) return;
  memory.copy(state.to, from, size);
  state.to += size;
}

/** Sets the length of the contents from `start`, which one byte was left for. */
export function close(start: usize): void {
  const size = state.to - start;
  if (size < 0x80) store<u8>(start - 1, <u8>size);
  else closeLong(start, <u32>size);
}

function closeLong(start: usize, size: u32): void {
  const more: u32 = 4 - (clz(size) >> 3);
  if (!hasRoom(more)) return;
  memory.copy(start + more, start, size);
  store<u8>(start - 1, <u8>(0x80 | more));
  for (let index: u32 = 0; index < more; index++) store<u8>(start + index, <u8>(size >> (8 * (more - 1 - index))));
  state.to += more;
}

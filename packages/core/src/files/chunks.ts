// Fresh memory costs page faults and garbage collections, which together can outweigh parsing. So the large
// buffers that files are read through are used again.
import { MIB } from "../support/bytes.js";

export const CHUNK_BYTES = MIB;
const MAX_FREE = 8;

const lent = new WeakSet<ArrayBufferLike>();
const free: ArrayBufferLike[] = [];

/** A buffer of at least `size` bytes, with unknown contents. */
export function allocateChunk(size: number): Buffer {
  if (size > CHUNK_BYTES || size <= CHUNK_BYTES / 2) return Buffer.allocUnsafeSlow(size);
  const memory = free.pop() ?? Buffer.allocUnsafeSlow(CHUNK_BYTES).buffer;
  lent.add(memory);
  return Buffer.from(memory);
}

/** Says that nothing refers to a chunk's memory any more. Memory from anywhere else is left alone. */
export function recycleChunk({ buffer }: Uint8Array): void {
  if (lent.delete(buffer) && free.length < MAX_FREE) free.push(buffer);
}

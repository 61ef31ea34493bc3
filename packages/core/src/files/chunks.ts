// Fresh memory costs page faults and garbage collections, which together can outweigh parsing. So the large
// buffers that files are read through are used again. That is safe only where nobody else can hold a part of them: on
// the way from the local store to a format that has promised to keep none.
import { KIB, MIB } from "../support/bytes.js";

export const CHUNK_BYTES = MIB;
/** Free space before each chunk, for the start of a record that the chunk before it cut. */
const LEAD_BYTES = 64 * KIB;
const MAX_FREE = 8;

const lent = new WeakSet<ArrayBufferLike>();
const reusable = new WeakSet<object>();
const free: ArrayBufferLike[] = [];

/** A buffer of at least `size` bytes, with unknown contents. */
export function allocateChunk(size: number): Buffer {
  if (size > CHUNK_BYTES || size <= CHUNK_BYTES / 2) return Buffer.allocUnsafe(size);
  const memory = free.pop() ?? Buffer.allocUnsafeSlow(LEAD_BYTES + CHUNK_BYTES).buffer;
  lent.add(memory);
  return Buffer.from(memory, LEAD_BYTES);
}

/** The rest of a chunk with other bytes put before it, if it is one of ours and has the room. */
export function prependToChunk(bytes: Uint8Array, { buffer, byteOffset, length }: Uint8Array): Buffer | undefined {
  if (!lent.has(buffer) || byteOffset < bytes.length) return undefined;
  const joined = Buffer.from(buffer, byteOffset - bytes.length, bytes.length + length);
  joined.set(bytes);
  return joined;
}

/** Says that nothing refers to a chunk's memory any more. Memory from anywhere else is left alone. */
export function recycleChunk({ buffer }: Uint8Array): void {
  if (lent.delete(buffer) && free.length < MAX_FREE) free.push(buffer);
}

/** Takes chunks out of circulation as they pass, for code that may keep or slice them. */
export async function* givenAway(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    lent.delete(chunk.buffer);
    yield chunk;
  }
}

/** Marks a stream whose reader keeps no bytes once it has asked for more. */
export function allowReuse<Stream extends object>(chunks: Stream): Stream {
  reusable.add(chunks);
  return chunks;
}

export function mayReuse(chunks: object): boolean {
  return reusable.has(chunks);
}

import { constants } from "node:buffer";
import type { Store } from "../../plugin/store.js";
import { MIB } from "../../support/bytes.js";
import { HeadraceError } from "../../support/errors.js";
import { CHUNK_BYTES } from "../chunks.js";

/** A file in memory that all threads share. A task that is sent to a worker takes no copy of it along. */
export interface GivenBytes {
  readonly path: string;
  readonly memory: SharedArrayBuffer;
  readonly modified?: number;
}

/** About what makes a thread collect its garbage. More would only make each task of a large input do so. */
const TASK_BALLAST_BYTES = 16 * MIB;

/**
 * V8 does not count shared memory when it decides to collect garbage, so dropped inputs would pile up by the gigabyte.
 * Each is given an ordinary buffer that does count. Nothing touches that, so it takes addresses and no memory.
 */
const ballast = new WeakMap<SharedArrayBuffer, Buffer>();

/** Copies the bytes at once, so the caller may go on to change them. */
export function shareBytes(path: string, bytes: Uint8Array): GivenBytes {
  const memory = allocate(path, bytes.length);
  new Uint8Array(memory).set(bytes);
  return { path, memory };
}

export async function shareBlob(path: string, blob: Blob & { readonly lastModified?: number }): Promise<GivenBytes> {
  const memory = allocate(path, blob.size);
  for (let at = 0; at < blob.size; at += CHUNK_BYTES)
    new Uint8Array(memory, at).set(new Uint8Array(await blob.slice(at, at + CHUNK_BYTES).arrayBuffer()));
  return { path, memory, modified: blob.lastModified };
}

export function bytesStore({ path, memory, modified }: GivenBytes): Store {
  const size = memory.byteLength;
  if (!ballast.has(memory)) weigh(memory, Math.min(size, TASK_BALLAST_BYTES));
  return {
    stat: async (asked) => (asked === path ? { path, size, modified, isDirectory: false } : undefined),
    list: async () => [],
    async *read(_, start, end) {
      const bytes = new Uint8Array(memory).subarray(0, end);
      // A store gives up its chunks, and Arrow's columns may be slices of them, which must be able to change threads.
      for (let at = start; at < bytes.length; at += CHUNK_BYTES)
        yield Buffer.from(bytes.subarray(at, at + CHUNK_BYTES));
    },
  };
}

function allocate(file: string, size: number): SharedArrayBuffer {
  if (size <= constants.MAX_LENGTH) return weigh(new SharedArrayBuffer(size), size);
  const message = `these ${size} bytes are more than memory can hold in one piece. Give a path or a stream.`;
  throw new HeadraceError("LIMIT_EXCEEDED", message, { place: { file } });
}

function weigh(memory: SharedArrayBuffer, size: number): SharedArrayBuffer {
  ballast.set(memory, Buffer.allocUnsafeSlow(size));
  return memory;
}

// A buffer that moves to another thread is emptied on this one. Any other is copied.
import { isArrayBuffer } from "../support/realm.js";

const inUse = new WeakSet<ArrayBufferLike>();

/** Says that some bytes are still needed here, whatever else refers to their buffer. */
export function keepOnThread({ buffer }: Uint8Array): void {
  inUse.add(buffer);
}

export function mayMove(buffer: ArrayBuffer): boolean {
  return !inUse.has(buffer);
}

/** The large buffers within a value. Small ones are never moved: Node lends them from a pool. */
export function buffersIn(value: unknown, found: Set<ArrayBuffer>): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) {
    if (isArrayBuffer(value.buffer) && value.buffer.byteLength > Buffer.poolSize) found.add(value.buffer);
  } else if (typeof value === "object" && value !== null) {
    for (const key in value) buffersIn((value as Record<string, unknown>)[key], found);
  }
  return found;
}

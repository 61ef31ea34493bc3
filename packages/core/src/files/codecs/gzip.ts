import { on } from "node:events";
import { pipeline } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { constants, createGunzip, createGzip, type Gunzip } from "node:zlib";
import type { PackedFile } from "../../plugin/contracts.js";
import { handled } from "../../support/async.js";
import { KIB, MIB } from "../../support/bytes.js";
import { BLOCK_BYTES } from "../blocks.js";

/** An empty chunk asks for all the bytes so far to be handed on. */
export async function* deflate(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const gzip = createGzip({ chunkSize: 256 * KIB });
  async function* flushed(): AsyncGenerator<Uint8Array> {
    for await (const chunk of bytes) {
      if (chunk.length > 0) yield chunk;
      else gzip.flush(constants.Z_SYNC_FLUSH);
    }
  }
  const feeding = handled(pipeline(flushed(), gzip));
  try {
    yield* gzip;
  } finally {
    await Promise.allSettled([feeding]);
  }
}

/** Inflates on one of Node's own threads, a few chunks ahead of the consumer. */
export async function* inflate({ bytes: packed, seekable }: PackedFile): AsyncGenerator<Uint8Array> {
  const size = seekable?.size ?? MIB / 8;
  const gunzip = createGunzip({ chunkSize: Math.min(4 * MIB, Math.max(16 * KIB, 8 * size)) });
  // An error may come after the consumer has gone.
  gunzip.on("error", () => undefined);
  // A stream's own iterator would copy the chunks that wait into one.
  const chunks = on(gunzip, "data", { close: ["end"], highWaterMark: 3, lowWaterMark: 3 });
  const stop = new AbortController();
  const feeding = handled(feed(packed, gunzip, stop.signal));
  try {
    for await (const [chunk] of chunks as AsyncIterable<[Buffer]>) {
      for (let at = 0; at < chunk.length; at += BLOCK_BYTES) {
        // zlib gets its next piece of work from the event loop, which the consumer is about to hold up.
        await setImmediate();
        yield chunk.subarray(at, at + BLOCK_BYTES);
      }
    }
    await feeding;
  } finally {
    stop.abort();
    gunzip.destroy();
    await Promise.allSettled([feeding]);
  }
}

async function feed(packed: AsyncIterable<Uint8Array>, gunzip: Gunzip, stop: AbortSignal): Promise<void> {
  try {
    for await (const chunk of packed) {
      const before = gunzip.bytesWritten;
      await new Promise((resolve) => {
        gunzip.once("close", resolve);
        gunzip.write(chunk, () => resolve(gunzip.off("close", resolve)));
      });
      if (stop.aborted || gunzip.destroyed) return;
      // zlib stops at a zero byte after a member, and would drop in silence whatever follows the padding.
      if (chunk.subarray(gunzip.bytesWritten - before).some(Boolean))
        throw new Error("more data follows the padding at its end");
    }
    gunzip.end();
  } catch (error) {
    gunzip.destroy(error as Error);
    throw error;
  }
}

import { createReadStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import type { Outcome } from "../measure.js";

const CHUNK = 1 << 20;

/** Inflates a file in large chunks, and does nothing with them. */
export async function inflate(path: string): Promise<Outcome> {
  let bytes = 0;
  const inflater = createGunzip({ chunkSize: CHUNK }).on("data", (chunk: Buffer) => (bytes += chunk.length));
  await pipeline(createReadStream(path, { highWaterMark: CHUNK }), inflater);
  return { bytes };
}

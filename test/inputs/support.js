import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";

/** A stream that has these bytes to give, and then stays open and silent. */
export function silentAfter(bytes) {
  const stream = new PassThrough();
  stream.write(bytes);
  return stream;
}

/** The bytes in chunks of these sizes, over and over, with a pause before each chunk whose index is listed. */
export async function* inChunks(bytes, sizes, pauses = []) {
  for (let at = 0, index = 0; at < bytes.length; index++) {
    if (pauses.includes(index)) await sleep(30);
    yield bytes.subarray(at, (at += sizes[index % sizes.length]));
  }
}

/** The next rows of an iterator. It hangs, and so fails its test, if they are held back. */
export async function nextRows(rows, count) {
  const taken = [];
  while (taken.length < count) taken.push((await rows.next()).value);
  return taken;
}

export const cef = (n) => `CEF:0|v|p|1|sig|name|3|cn1=${n}\n`;

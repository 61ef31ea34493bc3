import type Bzip2 from "@foxglove/wasm-bz2";
import { MIB } from "../../support/bytes.js";
import { BLOCK_MARKER, END_MARKER, MARKER_BITS, readBits, type Segment } from "./bzip2-segments.js";

/** Most blocks fit the first size. Run-length coding can expand one to 46 MB. */
const OUTPUT_SIZES = [2 * MIB, 46 * MIB];

let library: Promise<Bzip2> | undefined;

/** The job that threads run for each segment. */
export default async function* decodeJob(segment: Segment): AsyncGenerator<Uint8Array | undefined> {
  yield await decodeBlock(segment);
}

/** The checksum that follows a segment's marker. */
export function checksumOf({ bytes, startBit }: Segment): number {
  return readBits(bytes, startBit + MARKER_BITS, 32);
}

/** Undefined unless the segment is one whole block that matches its checksum. */
export async function decodeBlock(segment: Segment): Promise<Uint8Array | undefined> {
  if (segment.marker !== BLOCK_MARKER) return undefined;
  const bzip2 = await (library ??= loadLibrary());
  const stream = asStream(segment);
  for (const size of OUTPUT_SIZES) {
    try {
      return bzip2.decompress(stream, size);
    } catch (error) {
      if (!String(error).includes("OUTBUFF_FULL")) break;
    }
  }
  return undefined;
}

/** The library reads only whole streams, so the block becomes one: shifted to a byte boundary and given an end. */
function asStream(segment: Segment): Uint8Array {
  const { bytes, startBit, endBit } = segment;
  const header = Buffer.from("BZh9");
  let bit = header.length * 8 + endBit - startBit;
  const stream = new Uint8Array((bit + MARKER_BITS + 32 + 7) >> 3);
  stream.set(header);
  for (let at = 0; header.length + at <= bit >> 3; at++)
    stream[header.length + at] = (bytes[at] << startBit) | (bytes[at + 1] >> (8 - startBit));
  stream[bit >> 3] &= 0xff00 >> (bit & 7);
  for (const digit of END_MARKER.toString(2).padStart(MARKER_BITS, "0") +
    checksumOf(segment).toString(2).padStart(32, "0")) {
    stream[bit >> 3] |= Number(digit) << (7 - (bit++ & 7));
  }
  return stream;
}

/** On start-up the library adds handlers that would abort the user's program on any unhandled error. */
async function loadLibrary(): Promise<Bzip2> {
  const { default: Library } = await import("@foxglove/wasm-bz2");
  const emitter: NodeJS.EventEmitter = process;
  const events = ["uncaughtException", "unhandledRejection"];
  const before = new Set(events.flatMap((event) => emitter.listeners(event)));
  const loading = Library.init();
  for (const event of events) {
    for (const listener of emitter.listeners(event))
      if (!before.has(listener)) emitter.off(event, listener as () => void);
  }
  return loading;
}

// A bzip2 stream is "BZh", a level, blocks, and an end marker. Blocks are independent and start with a 48-bit marker,
// at any bit position. Nothing states their length, so they are found by searching for the markers.
import { MIB } from "../../support/bytes.js";
import { ByteWindow } from "../window.js";

export const BLOCK_MARKER = 0x3141_5926_5359;
export const END_MARKER = 0x1772_4538_5090;
export const MARKER_BITS = 48;
/** No block is this large, even with the longest code for every symbol. */
export const MAX_BLOCK_BYTES = 4 * MIB;

/** The bits from one marker up to the next, or to the end of the file. */
export interface Segment {
  readonly marker: number;
  readonly bytes: Uint8Array;
  /** From 0 to 7. */
  readonly startBit: number;
  readonly endBit: number;
  readonly last: boolean;
}

/** Whether two bytes can be the second and third of a marker, at some bit position. */
const MARKER_PAIRS = new Uint8Array(1 << 16);
for (const marker of [BLOCK_MARKER, END_MARKER]) {
  for (let shift = 0; shift < 8; shift++) MARKER_PAIRS[Math.floor(marker / 2 ** (24 + shift)) % 2 ** 16] = 1;
}

export function readBits(bytes: Uint8Array, bit: number, count: number): number {
  let value = 0;
  for (const end = bit + count; bit < end; bit++) value = value * 2 + ((bytes[bit >> 3] >> (7 - (bit & 7))) & 1);
  return value;
}

export async function* segmentsOf(packed: AsyncIterable<Uint8Array>): AsyncGenerator<Segment> {
  const window = new ByteWindow(packed);
  try {
    await window.skip("BZh9".length);
    for (let startBit = 0, last = false; !last;) {
      let next = findMarker(window.bytes, startBit + MARKER_BITS);
      while (next < 0 && !window.atEnd) {
        if (window.length > MAX_BLOCK_BYTES) throw new Error("a block does not end");
        await window.fill(window.length + MIB);
        next = findMarker(window.bytes, startBit + MARKER_BITS);
      }
      last = next < 0;
      const endBit = last ? window.length * 8 : next;
      const bytes = new Uint8Array(window.bytes.subarray(0, (endBit + 7) >> 3));
      yield { marker: readBits(bytes, startBit, MARKER_BITS), bytes, startBit, endBit, last };
      window.consume(endBit >> 3);
      startBit = endBit & 7;
    }
  } finally {
    await window.close();
  }
}

/** Undoes a cut at bits that only looked like a marker. */
export function joinSegments(first: Segment, second: Segment): Segment {
  const kept = first.endBit >> 3;
  return {
    ...first,
    bytes: Buffer.concat([first.bytes.subarray(0, kept), second.bytes]),
    endBit: kept * 8 + second.endBit,
    last: second.last,
  };
}

function findMarker(bytes: Uint8Array, fromBit: number): number {
  const lastBit = bytes.length * 8 - MARKER_BITS;
  for (let at = fromBit >> 3; at + 6 <= bytes.length; at++) {
    if (!MARKER_PAIRS[(bytes[at + 1] << 8) | bytes[at + 2]]) continue;
    for (let bit = Math.max(fromBit, at * 8); bit < at * 8 + 8 && bit <= lastBit; bit++) {
      const bits = readBits(bytes, bit, MARKER_BITS);
      if (bits === BLOCK_MARKER || bits === END_MARKER) return bit;
    }
  }
  return -1;
}

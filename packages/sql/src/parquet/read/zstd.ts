import type { Zstd } from "@hpcc-js/wasm-zstd";
import { joinPieces } from "./source.js";

const MAGIC = 0xfd2fb528;
/** A block gives up to 128 KiB, and takes four bytes or more. */
const MAX_RATIO = 32 << 10;
const BLOCK_HEADER_BYTES = 3;
const REPEATED_BYTE_BLOCK = 1;

let library: Promise<Zstd> | undefined;

/** Gives up to one byte more than `length`. What is damaged gives less, or undefined. */
export async function unpackZstd(packed: Uint8Array, length: number): Promise<Uint8Array | undefined> {
  if (length > MAX_RATIO * packed.length) return undefined;
  const zstd = await (library ??= import("@hpcc-js/wasm-zstd").then(({ Zstd }) => Zstd.load()));
  const pieces: Uint8Array[] = [];
  let rest = Buffer.from(packed.buffer, packed.byteOffset, packed.length);
  for (let room = length + 1; rest.length > 0 && room > 0; room -= pieces.at(-1)!.length) {
    const end = frameLength(rest);
    if (end === undefined) return undefined;
    // Its `decompress` trusts the frame for the size, or guesses. This call is told it, but stops after one frame.
    zstd.reset();
    pieces.push(zstd.decompressChunk(rest.subarray(0, end), room));
    rest = rest.subarray(end);
  }
  return joinPieces(pieces);
}

/** By RFC 8878, section 3.1.1. Undefined unless a whole frame starts the bytes. */
function frameLength(bytes: Buffer): number | undefined {
  if (bytes.length < 5 || bytes.readUInt32LE() !== MAGIC) return undefined;
  const flags = bytes[4];
  const isOneSegment = (flags & 0x20) !== 0;
  const sizeBytes = [isOneSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  const dictionaryBytes = [0, 1, 2, 4][flags & 3];
  let at = 5 + (isOneSegment ? 0 : 1) + dictionaryBytes + sizeBytes;
  for (let isLast = false; !isLast;) {
    if (at + BLOCK_HEADER_BYTES > bytes.length) return undefined;
    const header = bytes.readUIntLE(at, BLOCK_HEADER_BYTES);
    isLast = (header & 1) === 1;
    at += BLOCK_HEADER_BYTES + (((header >> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : header >> 3);
  }
  const end = at + (flags & 4 ? 4 : 0);
  return end <= bytes.length ? end : undefined;
}

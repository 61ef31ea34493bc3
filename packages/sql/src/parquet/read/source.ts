import type { FileInput } from "@headrace/core/plugin";

/** What `FileInput.head` gives. */
const HEAD_BYTES = 64 << 10;
/** More of a stream or a compressed file than this waits on disk. */
const MAX_HELD_BYTES = 64 << 20;

/** From `start` up to `end`. */
export type Range = readonly [start: number, end: number];

/** A file whose bytes can be read in any order, as Parquet's must be. */
export interface Source {
  readonly size: number;
  read(start: number, end: number): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  close?(): Promise<void>;
}

export async function openSource(input: FileInput): Promise<Source> {
  const { size, readRange } = input;
  if (!size || !readRange) return holdWhole(input);
  return size <= HEAD_BYTES ? inMemory(await input.head()) : { size, read: readRange };
}

/** A range, in the pieces that it came in. */
export async function readPieces(source: Source, [start, end]: Range): Promise<Uint8Array[]> {
  const pieces: Uint8Array[] = [];
  for await (const piece of source.read(start, end)) pieces.push(piece);
  return pieces;
}

/** A range of some bytes that lie in pieces. Nothing is copied. */
export function slicePieces(pieces: readonly Uint8Array[], [start, end]: Range): Uint8Array[] {
  const slices: Uint8Array[] = [];
  let position = 0;
  for (const piece of pieces) {
    if (position >= end) break;
    if (position + piece.length > start) slices.push(piece.subarray(Math.max(0, start - position), end - position));
    position += piece.length;
  }
  return slices;
}

export function joinPieces(pieces: readonly Uint8Array[]): Uint8Array {
  return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
}

/** For an input that can be read only once, from its start. */
async function holdWhole(input: FileInput): Promise<Source> {
  const chunks = input.read()[Symbol.asyncIterator]();
  const held: Uint8Array[] = [];
  try {
    for (let size = 0; size <= MAX_HELD_BYTES; size += held.at(-1)!.length) {
      const { done, value } = await chunks.next();
      if (done) return inMemory(Buffer.concat(held));
      held.push(value);
    }
    const { spill } = await import("../rare/spill.js");
    return await spill(input.file, held, { [Symbol.asyncIterator]: () => chunks });
  } finally {
    await chunks.return?.();
  }
}

function inMemory(bytes: Uint8Array): Source {
  return { size: bytes.length, read: (start, end) => [bytes.subarray(start, end)] };
}

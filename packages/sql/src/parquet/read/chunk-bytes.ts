import { damaged } from "./errors.js";
import { PAGE_HEADER, type PageHeader } from "./metadata.js";
import type { Chunk } from "./row-group.js";
import { joinPieces, readPieces, slicePieces, type Range, type Source } from "./source.js";
import { Cursor, CutShort, decode } from "./thrift.js";

/** A page's header does not say how long it is. Only statistics make one longer than the first of these. */
const HEADER_GUESSES = [256, 16 << 10, 1 << 20, 64 << 20];

/** A window on a chunk's bytes, which are read in order. It may go on past the chunk's stated end. */
export class ChunkBytes {
  readonly chunk: Chunk;
  /** Where the unread bytes start in the file. */
  position: number;
  readonly #source: Source;
  readonly #windowBytes: number;
  #pieces: Uint8Array[] = [];
  #held = 0;

  constructor(source: Source, chunk: Chunk, windowBytes: number) {
    if (chunk.start + chunk.length > source.size) throw damaged("a column lies beyond the file's end");
    this.chunk = chunk;
    this.position = chunk.start;
    this.#source = source;
    this.#windowBytes = windowBytes;
  }

  /** What to fetch next, so as to hold at least `needed` bytes. */
  nextWindow(needed = 0): Range {
    const start = this.position + this.#held;
    const usualEnd = Math.min(start + this.#windowBytes, this.chunk.start + this.chunk.length);
    return [start, Math.max(usualEnd, this.position + needed)];
  }

  /** Takes the bytes of `nextWindow`. */
  add(pieces: readonly Uint8Array[]): void {
    for (const piece of pieces) {
      this.#pieces.push(piece);
      this.#held += piece.length;
    }
  }

  async readHeader(): Promise<PageHeader> {
    const inChunk = this.chunk.start + this.chunk.length - this.position;
    for (const [attempt, guess] of HEADER_GUESSES.entries()) {
      const available = attempt === 0 && inChunk > 0 ? inChunk : this.#source.size - this.position;
      const cursor = new Cursor(await this.#peek(Math.min(guess, available)));
      try {
        const header = decode(PAGE_HEADER, cursor);
        this.#consume(cursor.at);
        return header;
      } catch (error) {
        if (!(error instanceof CutShort)) throw error;
      }
    }
    throw damaged("a page's header has no end");
  }

  async read(length: number): Promise<Uint8Array> {
    if (this.position + length > this.#source.size) throw damaged("a page lies beyond the file's end");
    const bytes = await this.#peek(length);
    this.#consume(length);
    return bytes;
  }

  async #peek(length: number): Promise<Uint8Array> {
    if (this.#held < length) this.add(await readPieces(this.#source, this.nextWindow(length)));
    return joinPieces(slicePieces(this.#pieces, [0, length]));
  }

  #consume(length: number): void {
    this.#pieces = slicePieces(this.#pieces, [length, this.#held]);
    this.#held -= length;
    this.position += length;
  }
}

import { quoted } from "@headrace/core/plugin";
import type { Codec } from "../constants.js";
import { damaged, required, requiredCount, unsupported } from "./errors.js";
import { CHUNK_STATISTICS, COLUMN_CHUNK, ROW_GROUP, type Statistics } from "./metadata.js";
import type { Leaf } from "./nodes.js";
import { decode } from "./thrift.js";

/** Nothing lies before the magic word's end. Some writers give 0 for a page that there is not. */
const FIRST_OFFSET = 4;

/** The pages of one leaf in one row group. */
export interface Chunk {
  readonly leaf: Leaf;
  readonly start: number;
  /** Some old writers left the dictionary's header out of this. */
  readonly length: number;
  readonly codec: Codec;
  readonly entryCount: number;
}

/** What the footer says of a row group. Of its chunks, which may be thousands, only those asked for are decoded. */
export class RowGroup {
  readonly encoded: Uint8Array;
  readonly rowCount: number;
  readonly #chunks: readonly Uint8Array[];

  constructor(encoded: Uint8Array) {
    const { rowCount, chunks = [] } = decode(ROW_GROUP, encoded);
    this.encoded = encoded;
    this.rowCount = requiredCount(rowCount, "a row group's number of rows");
    this.#chunks = chunks;
  }

  chunk(leaf: Leaf): Chunk {
    const { otherFile, encryption, metadata } = decode(COLUMN_CHUNK, this.#encodedChunk(leaf.index));
    if (encryption) throw unsupported("encryption");
    if (otherFile) throw unsupported("a column that lies in another file");
    const {
      dataOffset = 0,
      dictionaryOffset = 0,
      storedBytes,
      codec,
      entryCount,
    } = required(metadata, "a column's metadata");
    const offsets = [dataOffset, dictionaryOffset].filter((offset) => offset >= FIRST_OFFSET);
    return {
      leaf,
      start: requiredCount(Math.min(...offsets), "a column's position"),
      length: requiredCount(storedBytes, "a column's size"),
      codec: required(codec, "a column's compression"),
      entryCount: this.#checkedEntries(leaf, entryCount),
    };
  }

  statistics({ index }: Leaf): Statistics {
    return decode(CHUNK_STATISTICS, this.#encodedChunk(index)).metadata?.statistics ?? {};
  }

  /** For a count, which reads no page that would show the number of rows to be false. */
  checkRowCount(leaf: Leaf): void {
    const { metadata } = decode(COLUMN_CHUNK, this.#encodedChunk(leaf.index));
    this.#checkedEntries(leaf, metadata?.entryCount);
  }

  /** Where its pages start, roughly, or 0 if the footer does not say. */
  get start(): number {
    return decode(COLUMN_CHUNK, this.#encodedChunk(0)).metadata?.dataOffset ?? 0;
  }

  #encodedChunk(index: number): Uint8Array {
    return required(this.#chunks[index], "a column");
  }

  #checkedEntries(leaf: Leaf, stated: number | undefined): number {
    const count = requiredCount(stated, "a column's number of values");
    if (leaf.depth === 0 ? count === this.rowCount : count >= this.rowCount) return count;
    throw damaged(`${quoted(leaf.path)} has ${count} values in a group of ${this.rowCount} rows`);
  }
}

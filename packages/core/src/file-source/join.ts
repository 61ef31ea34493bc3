// A batch has a fixed cost for each column, which for a small file is far more than that of its rows.
import { BLOCK_BYTES, recordCount } from "../files/blocks.js";
import { KIB } from "../support/bytes.js";
import type { SourcedBlock } from "./origin.js";

const SMALL_BLOCK_BYTES = 128 * KIB;
const LF = 0x0a;

/** Joins runs of small blocks that have the same directory columns. The others pass as they are. */
export async function* joinSmallBlocks(sources: AsyncIterable<SourcedBlock>): AsyncGenerator<SourcedBlock> {
  const joiner = new Joiner();
  try {
    for await (const source of sources) {
      const small = isSmall(source);
      if (!small || !joiner.accepts(source)) yield* joiner.flush();
      if (small) joiner.add(source);
      else yield source;
    }
  } catch (error) {
    // The rows of the files before a bad one still come first.
    yield* joiner.flush();
    throw error;
  }
  yield* joiner.flush();
}

/** A joined block cannot tell its records' splits, so it takes only blocks of whole files. */
function isSmall({ block, split }: SourcedBlock): boolean {
  const isWholeFile = split === undefined || (split.start === 0 && split.end === undefined);
  return isWholeFile && block.bytes.length <= SMALL_BLOCK_BYTES && block.damage === undefined;
}

/** Copies all that is known of each record, since a block may be valid only until the next is asked for. */
class Joiner {
  #bytes = Buffer.alloc(0);
  #length = 0;
  #directories: SourcedBlock["directories"] = [];
  #files: string[] = [];
  #fileIndexes: number[] = [];
  #bounds: number[] = [];
  #offsets: number[] = [];
  #lines: (number | undefined)[] = [];

  accepts({ block, directories }: SourcedBlock): boolean {
    return (
      this.#length + block.bytes.length < BLOCK_BYTES &&
      directories.every((text, index) => text === this.#directories[index])
    );
  }

  add({ block, files, directories }: SourcedBlock): void {
    const bounds = block.bounds();
    for (let record = 0; record < recordCount(block); record++) {
      this.#bounds.push(this.#length + bounds[2 * record], this.#length + bounds[2 * record + 1]);
      this.#offsets.push(block.offsetOf(record));
      this.#lines.push(block.lineOf?.(record));
      this.#fileIndexes.push(this.#files.length);
    }
    this.#files.push(files[0]);
    this.#directories = directories;

    const end = this.#length + block.bytes.length;
    if (end >= this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * end + 1);
    this.#bytes.set(block.bytes, this.#length);
    this.#bytes[end] = LF;
    this.#length = end + 1;
  }

  *flush(): Generator<SourcedBlock> {
    if (this.#length === 0) return;
    const bytes = this.#bytes.subarray(0, this.#length);
    const [files, fileIndexes] = [this.#files.splice(0), this.#fileIndexes.splice(0)];
    const [bounds, offsets, lines] = [this.#bounds.splice(0), this.#offsets.splice(0), this.#lines.splice(0)];
    // The decoder may keep the bytes.
    this.#bytes = Buffer.alloc(0);
    this.#length = 0;
    yield {
      block: { bytes, bounds: () => bounds, offsetOf: (record) => offsets[record], lineOf: (record) => lines[record] },
      files,
      fileIndexes,
      directories: this.#directories,
    };
  }
}

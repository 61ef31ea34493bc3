import { quoted } from "@headrace/core/plugin";
import { Physical } from "../constants.js";
import type { ChunkBytes } from "./chunk-bytes.js";
import { Storage } from "./constants.js";
import { damaged, placed, tooLarge } from "./errors.js";
import type { Leaf } from "./nodes.js";
import type { PageMemory } from "./page-memory.js";
import { Pages, type OpenPage } from "./pages.js";

/** Within lists, nobody knows how many entries the next rows have. They are staged at least this many at a time. */
const MIN_STEP = 512;
const MAX_ROW_ENTRIES = 30_000_000;

const STORAGE: Readonly<Record<Physical, Storage>> = {
  [Physical.Boolean]: Storage.Bits,
  [Physical.Int32]: Storage.Word32,
  [Physical.Float]: Storage.Word32,
  [Physical.Int64]: Storage.Word64,
  [Physical.Double]: Storage.Word64,
  [Physical.Int96]: Storage.Fixed,
  [Physical.FixedLenByteArray]: Storage.Fixed,
  [Physical.ByteArray]: Storage.Prefixed,
};

/** How much a leaf may stage, once it has a whole row. */
export interface StageLimits {
  readonly entries: number;
  /** Of its pages but the first, so that a row may always go on in a second. */
  readonly bytes: number;
}

/** Keeps one leaf's stage filled from its chunk. */
export class LeafReader {
  readonly leaf: Leaf;
  /** The kernel's leaf. */
  readonly address: number;
  /** What `pick` found. */
  picked = { rows: 0, entries: 0, values: 0, textBytes: 0 };
  readonly #memory: PageMemory;
  readonly #pages: Pages;
  /** The pages that staged values may point into, each with the count of the chunk's entries up to its end. */
  readonly #held: { readonly page: OpenPage; readonly end: number }[] = [];
  #heldBytes = 0;
  readonly #entryCount: number;
  // These count from the chunk's start: the entries that pages have opened, that were staged, and that were dropped.
  #opened = 0;
  #staged = 0;
  #dropped = 0;
  /** How many rows start on the stage. */
  #rowStarts = 0;

  constructor(bytes: ChunkBytes, memory: PageMemory) {
    const { leaf, entryCount } = bytes.chunk;
    this.leaf = leaf;
    this.address = memory.kernel.wasm.createLeaf(STORAGE[leaf.physical], leaf.length, leaf.depth, leaf.validLevel);
    this.#memory = memory;
    this.#pages = new Pages(bytes, memory, this.address);
    this.#entryCount = entryCount;
  }

  /** Within lists, only the start of the next row or the end of the chunk shows that a row is whole. */
  get wholeRows(): number {
    return this.leaf.depth === 0 || this.#staged === this.#entryCount
      ? this.#rowStarts
      : Math.max(0, this.#rowStarts - 1);
  }

  /** Stages until there are `rows` whole ones, or at least one and a limit is reached. False if it needs `openPage` first. */
  stage(rows: number, limits: StageLimits): boolean {
    while (this.wholeRows < rows) {
      const entries = this.#staged - this.#dropped;
      if (this.wholeRows > 0 && entries >= limits.entries) break;
      if (this.#staged === this.#entryCount) throw damaged("a column has fewer rows than its row group");
      if (this.#staged === this.#opened)
        return this.wholeRows > 0 && this.#heldBytes - bytesOf(this.#held[0].page) > limits.bytes;
      if (entries > MAX_ROW_ENTRIES)
        throw tooLarge(`a row may have ${MAX_ROW_ENTRIES} values in a column`, "Leave that column out.");
      const missing = rows - this.wholeRows;
      const count = Math.min(this.#opened - this.#staged, this.leaf.depth === 0 ? missing : missing + MIN_STEP);
      this.#rowStarts += this.#memory.kernel.wasm.stageEntries(this.address, count);
      this.#staged += count;
    }
    return true;
  }

  async openPage(): Promise<void> {
    const page = await this.#pages.openNext(this.#entryCount - this.#opened);
    this.#opened += page.entryCount;
    this.#held.push({ page, end: this.#opened });
    this.#heldBytes += bytesOf(page);
  }

  /** Chooses the first rows of the stage for a batch. */
  pick(rows: number): void {
    const { wasm } = this.#memory.kernel;
    const entries = wasm.pickRows(this.address, rows);
    this.picked = { rows, entries, values: wasm.pickedValues(this.address), textBytes: wasm.pickedBytes(this.address) };
  }

  dropPicked(): void {
    this.#memory.kernel.wasm.dropPicked(this.address);
    this.#rowStarts -= this.picked.rows;
    this.#dropped += this.picked.entries;
    while (this.#held.length > 0 && this.#held[0].end <= this.#dropped) {
      const { page } = this.#held.shift()!;
      this.#heldBytes -= bytesOf(page);
      for (const memory of page.memory) this.#memory.release(memory);
    }
  }

  checkEnd(): void {
    if (this.#dropped < this.#entryCount) throw damaged("a column has more rows than its row group");
  }

  /** Puts a refusal down to this leaf's latest page. */
  blame(error: unknown, file: string): unknown {
    return placed(error, { file, offset: this.#pages.offset }, ` (in the column ${quoted(this.leaf.path)})`);
  }
}

function bytesOf({ memory }: OpenPage): number {
  return memory.reduce((sum, { start, end }) => sum + end - start, 0);
}

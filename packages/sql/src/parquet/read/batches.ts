import { maxBatchRows, type Batch, type Host, type Schema } from "@headrace/core/plugin";
import { Assembler, pickedSize } from "./assemble.js";
import { Fault, MAX_BUFFER_BYTES } from "./constants.js";
import type { FetchedGroup } from "./fetch.js";
import { kernels, refusalFor, type ReadKernel } from "./kernel.js";
import { LeafReader, type StageLimits } from "./leaf-reader.js";
import { schemaOf, type Leaf, type Struct } from "./nodes.js";
import { PageMemory } from "./page-memory.js";

/** More rows than this push the stages out of the processor's cache. */
const MAX_ROWS = 8192;
// A batch is cut short at these, unless it is a single row.
const MAX_BYTES = 32 << 20;
const MAX_ENTRIES = 4_000_000;
const MAX_ROW_BYTES = 2 * MAX_BUFFER_BYTES;

const LOST_NANOSECONDS = {
  message: "a time lost its digits below the microsecond",
  remedy: "Use epoch_ns() in SQL to keep them.",
};

/** Turns the row groups of one file into batches of its wanted part. */
export class BatchReader {
  readonly #wanted: Struct;
  readonly #schema: Schema;
  readonly #file: string;
  readonly #host: Host;

  constructor(wanted: Struct, file: string, host: Host) {
    this.#wanted = wanted;
    this.#schema = schemaOf(wanted);
    this.#file = file;
    this.#host = host;
  }

  async *read({ rowCount, chunks }: FetchedGroup): AsyncGenerator<Batch> {
    const kernel = kernels.acquire();
    try {
      kernel.wasm.reset();
      const memory = new PageMemory(kernel);
      const readers = new Map(chunks.map((bytes) => [bytes.chunk.leaf, new LeafReader(bytes, memory)]));
      const maxRows = Math.min(MAX_ROWS, maxBatchRows(chunks.length));
      for (let left = rowCount; left > 0;) {
        const rows = await this.#stage([...readers.values()], Math.min(left, maxRows));
        const batch = this.#takeBatch(kernel, readers, rows);
        left -= batch.numRows;
        if (left === 0) for (const reader of readers.values()) this.#checkEnd(reader);
        yield batch;
      }
    } finally {
      kernels.release(kernel);
    }
  }

  /** Gives the number of rows that every leaf then has whole, up to `rows`. */
  async #stage(readers: readonly LeafReader[], rows: number): Promise<number> {
    const limits: StageLimits = { entries: MAX_ENTRIES / readers.length, bytes: MAX_BYTES / readers.length };
    for (const reader of readers) {
      try {
        while (!reader.stage(rows, limits)) await reader.openPage();
      } catch (error) {
        throw reader.blame(error, this.#file);
      }
      rows = Math.min(rows, reader.wholeRows);
    }
    return rows;
  }

  #takeBatch(kernel: ReadKernel, readers: ReadonlyMap<Leaf, LeafReader>, maxRows: number): Batch {
    const { numRows, size } = pickWithinSize([...readers.values()], maxRows);
    const assembler = new Assembler(kernel, readers, size);
    try {
      const columns = this.#wanted.members.map(({ node }) => assembler.column(node, numRows));
      for (const reader of readers.values()) reader.dropPicked();
      if (assembler.rounded > 0) this.#host.report("bad-value", () => LOST_NANOSECONDS, assembler.rounded);
      return { schema: this.#schema, numRows, columns };
    } catch (error) {
      throw assembler.reader?.blame(error, this.#file) ?? error;
    }
  }

  #checkEnd(reader: LeafReader): void {
    try {
      reader.checkEnd();
    } catch (error) {
      throw reader.blame(error, this.#file);
    }
  }
}

/** A dictionary's strings may make a few stored bytes into very many. */
function pickWithinSize(readers: readonly LeafReader[], maxRows: number): { numRows: number; size: number } {
  for (let numRows = maxRows; ;) {
    for (const reader of readers) reader.pick(numRows);
    const size = readers.reduce((sum, reader) => sum + pickedSize(reader), 0);
    if (numRows === 1 && size > MAX_ROW_BYTES) throw refusalFor(Fault.TooLarge);
    if (numRows === 1 || size <= MAX_BYTES) return { numRows, size };
    numRows = Math.ceil((numRows / 2) * (MAX_BYTES / size));
  }
}

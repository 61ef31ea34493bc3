import type { Batch } from "@headrace/core/plugin";
import { bytesOf } from "@headrace/core/kernel";
import { addRows } from "./add-rows.js";
import { ChunkWriter } from "./chunk.js";
import type { PageCodec } from "./codecs.js";
import { GroupIndexWriter, type GroupIndex } from "./group-index.js";
import { kernels, type WritingKernel } from "./kernel.js";
import type { Layout } from "./layout.js";
import { ThriftWriter } from "./thrift.js";

/** A row group that can stand anywhere in a file. */
export interface RowGroup {
  readonly rowCount: number;
  readonly pages: Uint8Array;
  readonly index: GroupIndex;
}

/** A row group ends when it reaches one of these. */
interface Limits {
  readonly rows: number;
  /** Nulls do not count. */
  readonly values: number;
  /** As the kernel holds them. */
  readonly bytes: number;
}

const MIB = 2 ** 20;
const USUAL_LIMITS: Limits = { rows: 122_880, values: 2_000_000, bytes: 32 * MIB };
/** For a group whose rows the user has set. */
const MAX_BYTES = 512 * MIB;
const MAX_VALUES = 2 ** 28;
/** A batch is added in steps of at most about this much. Groups and pages end only between steps. */
const STEP_BYTES = 8 * MIB;
const STEP_ROWS = 4096;

/** Gathers rows into row groups. It has a kernel only while it holds rows. */
export class RowGroups {
  readonly #layout: Layout;
  readonly #codec: PageCodec;
  readonly #limits: Limits;
  #kernel: WritingKernel | undefined;
  #rowCount = 0;

  constructor(layout: Layout, codec: PageCodec, rows: number | undefined) {
    this.#layout = layout;
    this.#codec = codec;
    this.#limits = rows === undefined ? USUAL_LIMITS : { rows, values: MAX_VALUES, bytes: MAX_BYTES };
  }

  /** Yields the groups that these rows fill. */
  *add({ columns, numRows }: Batch): Generator<RowGroup> {
    const step = Math.min(STEP_ROWS, Math.ceil((numRows * STEP_BYTES) / (bytesOf(columns) + 1)));
    for (let start = 0; start < numRows;) {
      const kernel = (this.#kernel ??= this.#startGroup());
      const end = Math.min(numRows, start + step, start + this.#limits.rows - this.#rowCount);
      addRows(kernel, this.#layout, columns, { start, end });
      this.#rowCount += end - start;
      start = end;
      if (this.#isFull(kernel)) yield* this.flush();
    }
  }

  /** Yields the rows that are held, if there are any. */
  *flush(): Generator<RowGroup> {
    if (!this.#kernel) return;
    const group = this.#encode(this.#kernel);
    this.close();
    yield group;
  }

  /** Forgets the rows that are held. */
  close(): void {
    if (this.#kernel) kernels.release(this.#kernel);
    this.#kernel = undefined;
    this.#rowCount = 0;
  }

  #startGroup(): WritingKernel {
    const kernel = kernels.acquire();
    kernel.wasm.startGroup(this.#layout.leaves.length);
    return kernel;
  }

  #isFull({ wasm }: WritingKernel): boolean {
    const { rows, values, bytes } = this.#limits;
    return this.#rowCount >= rows || wasm.heldValues.value >= values || wasm.heldBytes.value >= bytes;
  }

  #encode(kernel: WritingKernel): RowGroup {
    const { leaves } = this.#layout;
    const pages = new ThriftWriter(kernel.wasm.heldBytes.value >> 1);
    const index = new GroupIndexWriter();
    const chunks = new ChunkWriter(kernel, this.#codec, pages, index);
    index.struct(() => {
      index.startStructs(1, leaves.length);
      for (const leaf of leaves) chunks.write(leaf);
      index.long(2, chunks.plainBytes); // total_byte_size
      index.long(3, this.#rowCount);
      index.offset(5, 0); // file_offset
      index.long(6, pages.length); // total_compressed_size
    });
    return { rowCount: this.#rowCount, pages: pages.bytes, index: index.index };
  }
}

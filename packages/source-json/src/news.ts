import { recordCount, type RecordBlock } from "@headrace/core";
import { CellTables } from "@headrace/core/kernel";
import { Role } from "./constants.js";
import { kernels, MAX_KERNEL_BLOCK_BYTES } from "./kernel.js";
import type { JsonOptions } from "./options.js";

/** Spares inference the records that have nothing in them that it has not seen. */
export class NewsFilter {
  readonly #kernel = kernels.acquire();
  readonly #tables = new CellTables(this.#kernel);
  readonly #options: JsonOptions;

  constructor(options: JsonOptions) {
    this.#options = options;
    this.#kernel.wasm.reset(Role.Evidence);
  }

  /** Of every `stride`th record, those that may be malformed or change a type. Each then counts as seen. */
  *records(block: RecordBlock, stride: number): Generator<number> {
    const count = recordCount(block);
    const { wasm } = this.#kernel;
    if (count === 0 || block.bytes.length > MAX_KERNEL_BLOCK_BYTES) {
      for (let record = 0; record < count; record += stride) yield record;
      return;
    }
    this.#tables.putRecords(block.bytes, block.bounds(), 0, count);
    wasm.startNews(count, this.#options.inferTimestamp, this.#options.prefersDecimal);
    let record = wasm.nextNews(0, count, stride);
    for (; record < count; record = wasm.nextNews(record + stride, count, stride)) yield record;
  }

  close(): void {
    kernels.release(this.#kernel);
  }
}

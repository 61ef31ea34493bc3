// One leaf of a row group: its pages, and what the footer says of them. The ids are those of parquet.thrift.
import { Encoding, PageType } from "../constants.js";
import { boundsOf, type Bounds } from "./bounds.js";
import type { PageCodec } from "./codecs.js";
import type { GroupIndexWriter } from "./group-index.js";
import type { WritingKernel } from "./kernel.js";
import type { Leaf } from "./layout.js";
import type { ThriftWriter } from "./thrift.js";

/** Writes the chunks of one row group, in the order of their leaves. */
export class ChunkWriter {
  /** What the pages so far would take without compression, headers included. */
  plainBytes = 0;
  readonly #kernel: WritingKernel;
  readonly #codec: PageCodec;
  readonly #pages: ThriftWriter;
  readonly #index: GroupIndexWriter;

  constructor(kernel: WritingKernel, codec: PageCodec, pages: ThriftWriter, index: GroupIndexWriter) {
    this.#kernel = kernel;
    this.#codec = codec;
    this.#pages = pages;
    this.#index = index;
  }

  write(leaf: Leaf): void {
    const { wasm } = this.#kernel;
    const index = this.#index;
    const start = this.#pages.length;
    const plainStart = this.plainBytes;
    wasm.startChunk(leaf.index);
    const hasDictionary = wasm.dictionaryCount.value > 0;
    const encoding = hasDictionary ? Encoding.PlainDictionary : Encoding.Plain;
    if (hasDictionary) this.#dictionaryPage();
    const dataStart = this.#pages.length;
    for (let levels = wasm.dataPage(); levels > 0; levels = wasm.dataPage()) this.#dataPage(levels, encoding);

    index.struct(() => {
      index.long(2, 0); // file_offset, which is required and no longer used
      index.structField(3, () => {
        index.int(1, leaf.physical);
        index.ints(2, [encoding, Encoding.Rle]);
        index.binaries(3, leaf.path);
        index.int(4, this.#codec.id);
        index.long(5, wasm.levelCount.value); // num_values
        index.long(6, this.plainBytes - plainStart); // total_uncompressed_size
        index.long(7, this.#pages.length - start); // total_compressed_size
        index.offset(9, dataStart); // data_page_offset
        if (hasDictionary) index.offset(11, start); // dictionary_page_offset
        this.#statistics(wasm.levelCount.value - wasm.valueCount.value, boundsOf(this.#kernel, leaf));
      });
    });
  }

  #statistics(nullCount: number, bounds: Bounds | undefined): void {
    const index = this.#index;
    index.structField(12, () => {
      index.long(3, nullCount);
      if (!bounds) return;
      index.binary(5, bounds.greatest.bytes);
      index.binary(6, bounds.least.bytes);
      index.boolean(7, bounds.greatest.isExact);
      index.boolean(8, bounds.least.isExact);
    });
  }

  #dictionaryPage(): void {
    const { wasm } = this.#kernel;
    const pages = this.#pages;
    wasm.dictionaryPage();
    this.#page(PageType.Dictionary, 7, () => {
      pages.int(1, wasm.dictionaryCount.value);
      pages.int(2, Encoding.PlainDictionary);
    });
  }

  #dataPage(levelCount: number, encoding: Encoding): void {
    const pages = this.#pages;
    this.#page(PageType.Data, 5, () => {
      pages.int(1, levelCount);
      pages.int(2, encoding);
      pages.int(3, Encoding.Rle); // definition_level_encoding
      pages.int(4, Encoding.Rle); // repetition_level_encoding
    });
  }

  /** Writes the kernel's latest page. Each type of page has its details in a field of its own. */
  #page(type: PageType, detailsId: number, writeDetails: () => void): void {
    const pages = this.#pages;
    const start = pages.length;
    const plainLength = this.#kernel.wasm.pageLength.value;
    const stored = this.#codec.compress(this.#kernel);
    pages.struct(() => {
      pages.int(1, type);
      pages.int(2, plainLength);
      pages.int(3, stored.length);
      pages.structField(detailsId, writeDetails);
    });
    this.plainBytes += pages.length - start + plainLength;
    pages.raw(stored);
  }
}

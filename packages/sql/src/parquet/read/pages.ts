import { crc32 } from "node:zlib";
import { Codec, Encoding, PageType, Physical } from "../constants.js";
import type { ChunkBytes } from "./chunk-bytes.js";
import { unpack } from "./codecs.js";
import { Fault } from "./constants.js";
import { damaged, required, requiredCount, unsupported } from "./errors.js";
import { refusalFor } from "./kernel.js";
import type { PageHeader } from "./metadata.js";
import { checkPageSize, type Page, type PageMemory } from "./page-memory.js";

const LENGTH_BYTES = 4;

/** The types that an encoding is for, where that is not all. */
const ENCODED_TYPES: Partial<Record<Encoding, readonly Physical[]>> = {
  [Encoding.Rle]: [Physical.Boolean],
  [Encoding.DeltaBinaryPacked]: [Physical.Int32, Physical.Int64],
  [Encoding.DeltaLengthByteArray]: [Physical.ByteArray, Physical.FixedLenByteArray],
  [Encoding.DeltaByteArray]: [Physical.ByteArray, Physical.FixedLenByteArray],
  [Encoding.ByteStreamSplit]: [Physical.Float, Physical.Double],
};

/** A data page that the kernel has opened. */
export interface OpenPage {
  readonly entryCount: number;
  /** To be released once its entries have left the stage. */
  readonly memory: readonly Page[];
}

/** Opens the pages of one chunk in the kernel, one after another. */
export class Pages {
  /** Where the latest one starts in the file. */
  offset: number;
  readonly #bytes: ChunkBytes;
  readonly #memory: PageMemory;
  /** The kernel's leaf. */
  readonly #address: number;

  constructor(bytes: ChunkBytes, memory: PageMemory, address: number) {
    this.offset = bytes.position;
    this.#bytes = bytes;
    this.#memory = memory;
    this.#address = address;
  }

  /** Goes on to a data page, which may have up to `maxEntries`. */
  async openNext(maxEntries: number): Promise<OpenPage> {
    for (;;) {
      this.offset = this.#bytes.position;
      const header = await this.#bytes.readHeader();
      const storedBytes = requiredCount(header.storedBytes, "a page's size");
      checkPageSize(storedBytes);
      const stored = await this.#bytes.read(storedBytes);
      if (header.checksum !== undefined && header.checksum >>> 0 !== crc32(stored))
        throw damaged("a page does not match its checksum");
      const length = requiredCount(header.unpackedBytes, "a page's size");
      if (header.type === PageType.Dictionary) await this.#openDictionary(header, stored, length);
      if (header.type !== PageType.Data && header.type !== PageType.DataV2) continue;

      const isFirstVersion = header.type === PageType.Data;
      const data = required(isFirstVersion ? header.data : header.dataV2, "a page's header");
      const entryCount = requiredCount(data.entryCount, "a page's number of values");
      if (entryCount > Math.min(maxEntries, 2 ** 31)) throw damaged("a page has more values than its column");
      const { held, values } = await (isFirstVersion
        ? this.#openLevels(data, stored, length)
        : this.#openLevelsV2(data, stored, length));
      return { entryCount, memory: [...held, ...this.#openValues(data.encoding, values, entryCount)] };
    }
  }

  async #openDictionary({ dictionary }: PageHeader, stored: Uint8Array, length: number): Promise<void> {
    const { size, encoding } = required(dictionary, "a dictionary's header");
    if (encoding !== Encoding.Plain && encoding !== Encoding.PlainDictionary)
      throw damaged("a dictionary is not plain");
    if (requiredCount(size, "a dictionary's size") > length) throw refusalFor(Fault.Dictionary);
    const { start, end } = await unpack(this.#bytes.chunk.codec, stored, length, this.#memory);
    this.#memory.kernel.wasm.openDictionary(this.#address, start, end, size!);
  }

  /** The levels are compressed with the values, and each kind has its length before it. */
  async #openLevels(data: NonNullable<PageHeader["data"]>, stored: Uint8Array, length: number): Promise<Levelled> {
    const { kernel } = this.#memory;
    const { leaf, codec } = this.#bytes.chunk;
    const page = await unpack(codec, stored, length, this.#memory);
    let at = page.start;
    const open = (openRuns: typeof kernel.wasm.openDefinitions, encoding: Encoding | undefined): void => {
      if (encoding === Encoding.BitPacked) throw unsupported("the BIT_PACKED encoding of levels");
      const start = at + LENGTH_BYTES;
      at = start + Buffer.from(kernel.bytes.buffer, at, LENGTH_BYTES).readUInt32LE();
      if (at > page.end) throw refusalFor(Fault.Levels);
      openRuns(this.#address, start, at);
    };
    if (leaf.depth > 0) open(kernel.wasm.openRepetitions, data.repetitionEncoding);
    if (leaf.validLevel > 0) open(kernel.wasm.openDefinitions, data.definitionEncoding);
    return { held: [page], values: { start: at, end: page.end } };
  }

  /** The levels are never compressed, and their lengths are in the header. */
  async #openLevelsV2(data: NonNullable<PageHeader["dataV2"]>, stored: Uint8Array, length: number): Promise<Levelled> {
    const { wasm } = this.#memory.kernel;
    const repetitionBytes = requiredCount(data.repetitionBytes, "the size of a page's levels");
    const levelBytes = repetitionBytes + requiredCount(data.definitionBytes, "the size of a page's levels");
    if (levelBytes > Math.min(stored.length, length)) throw refusalFor(Fault.Levels);
    const levels = this.#memory.hold(stored.subarray(0, levelBytes));
    wasm.openRepetitions(this.#address, levels.start, levels.start + repetitionBytes);
    wasm.openDefinitions(this.#address, levels.start + repetitionBytes, levels.end);
    const codec = data.isCompressed === false ? Codec.Uncompressed : this.#bytes.chunk.codec;
    const values = await unpack(codec, stored.subarray(levelBytes), length - levelBytes, this.#memory);
    return { held: [levels, values], values };
  }

  /** Gives the memory that it took. */
  #openValues(encoding: Encoding | undefined, { start, end }: Levelled["values"], entryCount: number): Page[] {
    const { kernel } = this.#memory;
    const staged = encoding === Encoding.PlainDictionary ? Encoding.RleDictionary : encoding;
    checkEncoding(staged, this.#bytes.chunk.leaf.physical);
    if (staged === Encoding.Plain || staged === Encoding.RleDictionary || staged === Encoding.Rle) {
      kernel.wasm.openValues(this.#address, staged, start, end);
      return [];
    }
    const length = kernel.wasm.makePlain(this.#address, staged, start, end, entryCount);
    const plain = this.#memory.allocate(length);
    kernel.bytes.copyWithin(plain.start, kernel.wasm.outputStart(), kernel.wasm.outputStart() + length);
    kernel.wasm.openValues(this.#address, Encoding.Plain, plain.start, plain.end);
    return [plain];
  }
}

/** A page whose levels are open. */
interface Levelled {
  readonly held: readonly Page[];
  readonly values: Pick<Page, "start" | "end">;
}

function checkEncoding(encoding: Encoding | undefined, physical: Physical): asserts encoding is Encoding {
  if (encoding === Encoding.Plain || encoding === Encoding.RleDictionary) return;
  const types = ENCODED_TYPES[required(encoding, "a page's encoding")];
  if (!types) throw unsupported(`the encoding with the number ${encoding}`);
  if (types.includes(physical)) return;
  if (encoding === Encoding.ByteStreamSplit)
    throw unsupported("the BYTE_STREAM_SPLIT encoding of other types than floats");
  throw damaged("a page's encoding does not suit its type");
}

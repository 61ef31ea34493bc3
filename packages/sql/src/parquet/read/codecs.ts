import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { Codec } from "../constants.js";
import { loadZstd } from "../zstd.js";
import { Fault } from "./constants.js";
import { damaged, unsupported } from "./errors.js";
import { refusalFor } from "./kernel.js";
import { checkPageSize, type Page, type PageMemory } from "./page-memory.js";

/** No byte of snappy or LZ4 gives more than this, so a page that claims more is refused before memory is taken. */
const MAX_RATIO = 256;
const MIN_ZLIB_CHUNK = 64;
const MAX_ZLIB_CHUNK = 4 << 20;

/** Puts a page's bytes into the kernel, where they must come to `length`. */
export async function unpack(codec: Codec, packed: Uint8Array, length: number, memory: PageMemory): Promise<Page> {
  checkPageSize(length);
  // Some writers do not compress nothing.
  if (packed.length === 0 && length === 0) return memory.hold(packed);
  if (codec === Codec.Snappy || codec === Codec.Lz4Raw) return unpackInKernel(codec, packed, length, memory);
  const bytes =
    codec === Codec.Zstd ? (await loadZstd()).decompress(packed, length) : unpackInNode(codec, packed, length);
  if (bytes?.length !== length) throw refusalFor(Fault.Compression);
  return memory.hold(bytes);
}

function unpackInKernel(codec: Codec, packed: Uint8Array, length: number, memory: PageMemory): Page {
  if (length > MAX_RATIO * packed.length) throw refusalFor(Fault.Compression);
  const { kernel } = memory;
  const page = memory.allocate(length);
  const start = kernel.wasm.reserveInput(packed.length);
  kernel.bytes.set(packed, start);
  const run = codec === Codec.Snappy ? kernel.wasm.unpackSnappy : kernel.wasm.unpackLz4;
  run(start, start + packed.length, page.start, length);
  return page;
}

/** Undefined if the bytes are damaged, or give more than `length`. */
function unpackInNode(codec: Codec, packed: Uint8Array, length: number): Uint8Array | undefined {
  if (codec === Codec.Uncompressed) return packed;
  if (codec === Codec.Lz4) throw unsupported("the old LZ4 compression");
  if (codec === Codec.Lzo) throw unsupported("LZO compression");
  if (codec !== Codec.Gzip && codec !== Codec.Brotli) throw damaged(`there is no compression with the number ${codec}`);
  const options = { maxOutputLength: length + 1, chunkSize: Math.min(length + MIN_ZLIB_CHUNK, MAX_ZLIB_CHUNK) };
  try {
    return codec === Codec.Gzip ? gunzipSync(packed, options) : brotliDecompressSync(packed, options);
  } catch {
    return undefined;
  }
}

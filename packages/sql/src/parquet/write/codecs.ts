import { Codec } from "../constants.js";
import { loadZstd } from "../zstd.js";
import type { WritingKernel } from "./kernel.js";

export type Compression = "snappy" | "zstd" | "gzip" | "none";

export interface PageCodec {
  readonly id: Codec;
  /** The stored form of the kernel's latest page. It must be copied before anything else is done. */
  compress(kernel: WritingKernel): Uint8Array;
}

const ZSTD_LEVEL = 3;

export async function loadCodec(compression: Compression): Promise<PageCodec> {
  switch (compression) {
    case "none":
      return { id: Codec.Uncompressed, compress: pageOf };
    case "snappy":
      return { id: Codec.Snappy, compress: snappyPageOf };
    case "gzip": {
      const { gzipSync } = await import("node:zlib");
      return { id: Codec.Gzip, compress: (kernel) => gzipSync(pageOf(kernel)) };
    }
    case "zstd": {
      const zstd = await loadZstd();
      return { id: Codec.Zstd, compress: (kernel) => zstd.compress(pageOf(kernel), ZSTD_LEVEL) };
    }
  }
}

function pageOf({ wasm, bytes }: WritingKernel): Uint8Array {
  const start = wasm.pageStart.value >>> 0;
  return bytes.subarray(start, start + wasm.pageLength.value);
}

function snappyPageOf(kernel: WritingKernel): Uint8Array {
  kernel.wasm.compressPage();
  return pageOf(kernel);
}

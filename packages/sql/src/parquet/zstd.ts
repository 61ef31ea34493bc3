// The library's own methods copy each result through an array of numbers, which takes ten times as long as the work,
// and guess at sizes that we know. So we call what lies under them, and pin its version.

interface Library {
  readonly _mainModule: {
    readonly _module: { readonly HEAPU8: Uint8Array; _malloc(length: number): number; _free(start: number): void };
  };
  readonly _zstdClass: {
    compress(to: number, room: number, from: number, length: number, level: number): number;
    decompress(to: number, room: number, from: number, length: number): number;
    compressBound(length: number): number;
    isError(result: number): number;
  };
}

/** Its results lie in its own memory, and last until its next call on this thread. So use them before any `await`. */
export interface Zstd {
  compress(bytes: Uint8Array, level: number): Uint8Array;
  /** Undefined if the bytes are damaged, or give more than `maxLength`. */
  decompress(bytes: Uint8Array, maxLength: number): Uint8Array | undefined;
}

let loaded: Promise<Zstd> | undefined;

export function loadZstd(): Promise<Zstd> {
  return (loaded ??= import("@hpcc-js/wasm-zstd").then(async ({ Zstd }) =>
    wrap((await Zstd.load()) as unknown as Library),
  ));
}

function wrap({ _mainModule: { _module: heap }, _zstdClass: zstd }: Library): Zstd {
  let start = 0;
  let capacity = 0;

  /** Puts the bytes in, with `room` behind them for the result. */
  function run(bytes: Uint8Array, room: number, call: (to: number, from: number) => number): Uint8Array | undefined {
    if (bytes.length + room >= capacity) {
      heap._free(start);
      start = heap._malloc(bytes.length + room + 1);
      capacity = start === 0 ? 0 : bytes.length + room + 1;
      if (start === 0) throw new RangeError("zstd has no memory for a page");
    }
    heap.HEAPU8.set(bytes, start);
    const to = start + bytes.length;
    const length = call(to, start);
    return zstd.isError(length) ? undefined : heap.HEAPU8.subarray(to, to + length);
  }

  return {
    compress(bytes, level) {
      const room = zstd.compressBound(bytes.length);
      return run(bytes, room, (to, from) => zstd.compress(to, room, from, bytes.length, level))!;
    },
    decompress: (bytes, room) => run(bytes, room, (to, from) => zstd.decompress(to, room, from, bytes.length)),
  };
}

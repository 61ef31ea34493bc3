// What other people's packages need to run without their files.
import { readFileSync } from "node:fs";

/** Emscripten's code looks for its WebAssembly beside itself, unless it is handed the bytes. */
const HAND_OVER_WASM = `
  const create = module.exports;
  module.exports = () => create({ wasmBinary: require("./module.wasm") });`;

/** @type {import("esbuild").Plugin} */
export const fitLibraries = {
  name: "fit libraries",
  setup({ onResolve, onLoad, resolve }) {
    // The usual entry of jiti reads its compiler from a file.
    onResolve({ filter: /^jiti$/ }, ({ kind, resolveDir }) => resolve("jiti/static", { kind, resolveDir }));
    onLoad({ filter: /wasm-bz2.wasm.module\.js$/ }, ({ path }) => ({
      contents: `const __dirname = "";${readFileSync(path, "utf8")}${HAND_OVER_WASM}`,
    }));
    onLoad({ filter: /\.wasm$/ }, ({ path }) => ({ contents: withoutDebugInfo(readFileSync(path)), loader: "binary" }));
  },
};

const HEADER_BYTES = 8;
const CUSTOM_SECTION = 0;

/**
 * Drops the custom sections of a WebAssembly module, which are nine tenths of the one for bzip2.
 * @param {Buffer} wasm
 * @returns {Buffer}
 */
function withoutDebugInfo(wasm) {
  const kept = [wasm.subarray(0, HEADER_BYTES)];
  for (let start = HEADER_BYTES; start < wasm.length;) {
    const end = endOfSection(wasm, start);
    if (wasm[start] !== CUSTOM_SECTION) kept.push(wasm.subarray(start, end));
    start = end;
  }
  return Buffer.concat(kept);
}

/**
 * A section is a byte for its kind, its size at seven bits to a byte, and its contents.
 * @param {Buffer} wasm
 * @param {number} start
 * @returns {number}
 */
function endOfSection(wasm, start) {
  let size = 0;
  for (let at = start + 1, shift = 0; ; at++, shift += 7) {
    size |= (wasm[at] & 0x7f) << shift;
    if (wasm[at] < 0x80) return at + 1 + size;
  }
}

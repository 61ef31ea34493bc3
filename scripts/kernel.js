import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isStale } from "./stale.js";

/**
 * Compiles a package's AssemblyScript, if it has any, to dist/kernel.wasm.
 * @param {string} folder
 * @returns {Promise<void>}
 */
export async function compileKernel(folder) {
  const kernel = join(folder, "kernel");
  const output = join(folder, "dist/kernel.wasm");
  if (!existsSync(kernel)) return;
  // A kernel may share a file of constants with the TypeScript that drives it.
  const shared = [join(folder, "src/constants.ts")].filter(existsSync);
  const sources = [import.meta.filename, ...shared, ...readdirSync(kernel).map((file) => join(kernel, file))];
  if (!isStale(output, sources)) return;

  const asc = await import("assemblyscript/asc");
  // The warnings are about vectors that cross to JavaScript and about 64-bit memories. Kernels have neither.
  const flags =
    "--debug --noAssert --enable simd --runtime stub --use abort= --disableWarning 112 --disableWarning 201".split(" ");
  const { error } = await asc.main([join(kernel, "index.ts"), "--outFile", output, ...flags], {
    stderr: process.stderr,
  });
  if (error) throw error;
  writeFileSync(output, await optimise(readFileSync(output)));
}

/**
 * Node 20 inlines nothing in WebAssembly, and kernels are written as many small functions, so those are inlined here.
 * A function with "Usual" in its name is a tight loop that calls nothing, and stays apart to keep its registers.
 * Those that grow a list or report a problem are rare, and stay apart to spare their callers' registers.
 * @param {Uint8Array} bytes
 * @returns {Promise<Uint8Array>}
 */
async function optimise(bytes) {
  const { default: binaryen } = await import("assemblyscript/binaryen");
  const module = binaryen.readBinary(bytes);
  const { MutableGlobals, SIMD128, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt } = binaryen.Features;
  module.setFeatures(MutableGlobals | SIMD128 | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setDebugInfo(true); // Keeps function names, for profiles.
  binaryen.setAlwaysInlineMaxSize(120);
  binaryen.setFlexibleInlineMaxSize(120);
  binaryen.setOneCallerInlineMaxSize(120);
  for (const pattern of ["*Usual*", "*/grow*", "*/report"]) {
    binaryen.setPassArgument("no-inline", pattern);
    module.runPasses(["no-inline"]);
  }
  for (let round = 0; round < 3; round++) module.optimize();
  return module.emitBinary();
}

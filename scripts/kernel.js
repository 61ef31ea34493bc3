import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isStale } from "./stale.js";

const RELATIVE_IMPORT = /from "(\.[^"]+)"/g;

/**
 * Compiles a package's AssemblyScript: kernel/index.ts to dist/kernel.wasm, and kernel/NAME/index.ts to dist/NAME.wasm.
 * @param {string} folder
 * @returns {Promise<void>}
 */
export async function compileKernels(folder) {
  const kernel = join(folder, "kernel");
  if (!existsSync(kernel)) return;
  const folders = [kernel, ...readdirSync(kernel).map((name) => join(kernel, name))];
  for (const entry of folders.map((each) => join(each, "index.ts")).filter(existsSync)) {
    const output = join(folder, "dist", `${basename(dirname(entry))}.wasm`);
    if (isStale(output, [import.meta.filename, ...sourcesOf(entry, new Set())])) await compile(entry, output);
  }
}

/**
 * A file and all that it imports, which may be parts of the toolkit, or constants that TypeScript reads too.
 * @param {string} file
 * @param {Set<string>} found
 * @returns {Set<string>}
 */
function sourcesOf(file, found) {
  if (found.has(file)) return found;
  found.add(file);
  for (const [, path] of readFileSync(file, "utf8").matchAll(RELATIVE_IMPORT))
    sourcesOf(join(dirname(file), `${path}.ts`), found);
  return found;
}

/**
 * @param {string} entry
 * @param {string} output
 * @returns {Promise<void>}
 */
async function compile(entry, output) {
  const asc = await import("assemblyscript/asc");
  // The warnings are about vectors that cross to JavaScript and about 64-bit memories. Kernels have neither.
  const flags =
    "--debug --noAssert --enable simd --runtime stub --use abort= --disableWarning 112 --disableWarning 201".split(" ");
  const { error } = await asc.main([entry, "--outFile", output, ...flags], {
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

import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { isStale } from "./stale.js";

const CORE = "packages/core/dist";

/**
 * @param {string[]} projects The folders to compile.
 * @returns {Promise<void>}
 */
export async function build(projects) {
  const tsc = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "-b", ...projects], {
    stdio: ["ignore", 2, 2],
  });
  if (tsc.status !== 0) process.exit(1);
  // Other scripts may be running on what is there.
  const compiled = readdirSync(CORE, { recursive: true, encoding: "utf8" }).filter((name) =>
    /^(?!bundle).*\.js$/.test(name),
  );
  if (isStale(`${CORE}/bundle/index.js`, [import.meta.filename, ...compiled.map((name) => join(CORE, name))])) {
    inlineTypeBox();
    bundleCore();
  }
  for (const name of readdirSync("packages")) await compileKernel(join("packages", name));
}

/**
 * TypeBox is hundreds of modules and takes a quarter of a second to import. The few parts that we use load in
 * milliseconds as one file.
 * @returns {void}
 */
function inlineTypeBox() {
  buildSync({
    entryPoints: ["packages/core/src/plugin/typebox.ts"],
    outfile: `${CORE}/plugin/typebox.js`,
    banner: { js: "// Includes TypeBox, copyright Haydn Paterson, under the MIT licence." },
    bundle: true,
    format: "esm",
    minify: true,
  });
}

/**
 * Every thread and command imports core, and Node takes a millisecond for each of its hundred modules. The entries are
 * the package's exports, and the modules that it finds by URL.
 * @returns {void}
 */
function bundleCore() {
  const entries = [
    "index",
    "columns/arrow",
    "run/for-runners",
    "run/remote-task",
    "threads/worker",
    "files/builtins",
    "files/codecs/bzip2-block",
  ];
  const outdir = `${CORE}/bundle`;
  rmSync(outdir, { recursive: true, force: true });
  buildSync({
    entryPoints: entries.map((entry) => `${CORE}/${entry}.js`),
    entryNames: "[name]",
    outdir,
    bundle: true,
    splitting: true,
    packages: "external",
    platform: "node",
    target: "node20.19",
    format: "esm",
  });
}

/**
 * Compiles a package's AssemblyScript, if it has any, to dist/kernel.wasm.
 * @param {string} folder
 * @returns {Promise<void>}
 */
async function compileKernel(folder) {
  const kernel = join(folder, "kernel");
  const output = join(folder, "dist/kernel.wasm");
  if (!existsSync(kernel)) return;
  if (
    !isStale(
      output,
      readdirSync(kernel).map((file) => join(kernel, file)),
    )
  )
    return;
  const asc = await import("assemblyscript/asc");
  // Warning 201 is about 64-bit memories, which kernels do not use.
  const flags = [
    "-O3",
    "--debug",
    "--enable",
    "simd",
    "--runtime",
    "stub",
    "--use",
    "abort=",
    "--disableWarning",
    "201",
  ];
  const { error } = await asc.main([join(kernel, "index.ts"), "--outFile", output, ...flags], {
    stderr: process.stderr,
  });
  if (error) throw error;

  // Node 20 inlines nothing in WebAssembly, and kernels are written as many small functions.
  const { default: binaryen } = await import("assemblyscript/binaryen");
  const module = binaryen.readBinary(readFileSync(output));
  const { Features } = binaryen;
  module.setFeatures(
    Features.MutableGlobals |
      Features.SIMD128 |
      Features.BulkMemory |
      Features.BulkMemoryOpt |
      Features.SignExt |
      Features.NontrappingFPToInt,
  );
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setDebugInfo(true); // Keeps function names, for profiles.
  binaryen.setAlwaysInlineMaxSize(250);
  binaryen.setOneCallerInlineMaxSize(250);
  module.optimize();
  writeFileSync(output, module.emitBinary());
}

import { spawnSync } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { compileKernel } from "./kernel.js";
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
    "run/thread-task",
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

// Headrace finds its plugins, kernels, threads and DuckDB's process by their files, and a bundled application has none
// of those. So bundlers, and Jest's CommonJS mode, are given the portable build: all of a package as one script. The
// script is shipped as a string, so that a thread or a process can run it too, and no bundler can alter it.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { compiledFiles, isStale } from "../stale.js";
import { writeEntries } from "./entries.js";
import { fitLibraries } from "./libraries.js";
import { licencesOf } from "./licences.js";
import { embedModules } from "./modules.js";
import { packagesIn } from "./packages.js";

/**
 * Writes a package's dist/portable, unless it is up to date.
 * @param {string} folder
 * @returns {Promise<void>}
 */
export async function buildPortable(folder) {
  const packages = packagesIn(folder);
  const output = join(folder, "dist/portable");
  const inputs = [
    ...compiledFiles(import.meta.dirname),
    ...packages.flatMap((each) => [join(each.folder, "package.json"), ...compiledFiles(join(each.folder, "dist"))]),
  ];
  if (!isStale(join(output, "script.cjs"), inputs)) return;

  const { outputFiles, metafile } = await bundle(packages);
  rmSync(output, { recursive: true, force: true });
  mkdirSync(output);
  await writeEntries(packages[0], output);
  writeFileSync(join(output, "LICENSES.txt"), licencesOf(Object.keys(metafile.inputs)));
  writeFileSync(join(output, "script.cjs"), `module.exports = ${JSON.stringify(outputFiles[0].text)};\n`);
}

/**
 * The result is the body of a function of `script`, its own text, and `location`, the file that holds it.
 * @param {import("./packages.js").Package[]} packages
 */
function bundle(packages) {
  const runtime = join(import.meta.dirname, "runtime.js");
  return build({
    entryPoints: [runtime],
    inject: [runtime],
    bundle: true,
    platform: "node",
    target: "node20.19",
    conditions: ["module-sync"],
    external: ["@duckdb/*"],
    format: "iife",
    globalName: "runtime",
    banner: { js: '"use strict"; const require = process.getBuiltinModule("node:module").createRequire(location);' },
    footer: { js: "return runtime.embedded;\n//# sourceURL=headrace-portable.js" },
    // Names stay, for stack traces. Lines are short, since Node prints the one that an uncaught error came from.
    minifyWhitespace: true,
    lineLimit: 120,
    plugins: [fitLibraries, embedModules(packages)],
    metafile: true,
    write: false,
  });
}

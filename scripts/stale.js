import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

/**
 * @param {string} output
 * @param {string[]} inputs
 * @returns {boolean} Whether the output is missing, or older than one of its inputs.
 */
export function isStale(output, inputs) {
  const built = statSync(output, { throwIfNoEntry: false })?.mtimeMs ?? -1;
  return inputs.some((input) => statSync(input).mtimeMs > built);
}

/**
 * The modules and kernels below a folder, less the portable build that is made from them.
 * @param {string} folder
 * @returns {string[]}
 */
export function compiledFiles(folder) {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.(js|wasm)$/.test(name) && !name.startsWith("portable"))
    .map((name) => join(folder, name));
}

import { statSync } from "node:fs";

/**
 * @param {string} output
 * @param {string[]} inputs
 * @returns {boolean} Whether the output is missing, or older than one of its inputs.
 */
export function isStale(output, inputs) {
  const built = statSync(output, { throwIfNoEntry: false })?.mtimeMs ?? -1;
  return inputs.some((input) => statSync(input).mtimeMs > built);
}

import { readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";

/**
 * @typedef {object} Package
 * @property {string} name
 * @property {string} folder
 * @property {{ name: string, conditions: Record<string, string> }[]} entries What programs may import of it.
 */

/**
 * A package, then those of ours that it bundles.
 * @param {string} folder
 * @returns {Package[]}
 */
export function packagesIn(folder) {
  const { name, exports, bundleDependencies = [] } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const entries = Object.entries(exports)
    .filter(([, conditions]) => conditions.types)
    .map(([path, conditions]) => ({ name: name + path.slice(1), conditions }));
  const bundled = bundleDependencies.flatMap((/** @type {string} */ each) =>
    packagesIn(join(folder, "node_modules", each)),
  );
  return [{ name, folder: realpathSync(folder), entries }, ...bundled];
}

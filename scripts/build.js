import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { bundleAll } from "./bundle.js";
import { compileKernels } from "./kernel.js";
import { buildPortable } from "./portable/build.js";

/**
 * @param {string[]} projects The folders to compile.
 * @returns {Promise<void>}
 */
export async function build(projects) {
  const tsc = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "-b", ...projects], {
    stdio: ["ignore", 2, 2],
  });
  if (tsc.status !== 0) process.exit(1);

  await bundleAll();
  for (const name of readdirSync("packages")) await compileKernels(join("packages", name));
  await Promise.all([".", "packages/core"].map(buildPortable));
}

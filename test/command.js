import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const BIN = fileURLToPath(new URL("../bin/headrace.js", import.meta.url));
export const example = (name) => fileURLToPath(new URL(`../examples/data/${name}`, import.meta.url));

/** Runs the `headrace` command. */
export function headrace(args, options = {}) {
  return spawnSync(process.execPath, [BIN, ...args], {
    encoding: "utf8",
    timeout: 25_000,
    maxBuffer: 1 << 28,
    ...options,
  });
}

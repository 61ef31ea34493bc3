// Brings a clone up to date: installs what the lock file names, then builds what has changed.
import { execSync } from "node:child_process";
import { chdir } from "node:process";
import { join } from "node:path";
import { isStale } from "./stale.js";

chdir(join(import.meta.dirname, ".."));

if (isStale("node_modules/.package-lock.json", ["package-lock.json"])) {
  // Standard output stays clean for `npm pack --json` and the like.
  execSync("npm ci --ignore-scripts --include=dev", { stdio: ["ignore", 2, 2] });
}
const { build } = await import("./build.js");
await build();

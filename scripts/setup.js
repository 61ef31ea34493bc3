// Brings a clone up to date: installs what the lock file names, then builds what has changed.
import { execSync } from "node:child_process";
import { chdir } from "node:process";
import { join } from "node:path";
import { isStale } from "./stale.js";

chdir(join(import.meta.dirname, ".."));

// As `prepare`, this also runs at the end of npm's own install, which writes the lock file last.
const preparing = process.env.npm_lifecycle_event === "prepare";
const installing = preparing && process.env.npm_command !== "pack";

if (!installing && isStale("node_modules/.package-lock.json", ["package-lock.json"])) {
  // Standard output stays clean for `npm pack --json` and the like.
  execSync("npm ci --ignore-scripts --include=dev --no-dry-run", { stdio: ["ignore", 2, 2] });
}
const { build } = await import("./build.js");
await build(preparing ? ["."] : [".", "bench", "examples", "examples/leef", "examples/w3c"]);

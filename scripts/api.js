// Checks api/ against what the built packages export. With --update, rewrites it.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { apiReport } from "./api-report.js";

const folders = [".", ...readdirSync("packages").map((name) => join("packages", name))];
const reports = new Map(folders.map(apiReport).map(({ name, text }) => [`${name.split("/").at(-1)}.txt`, text]));

if (process.argv.includes("--update")) {
  rmSync("api", { recursive: true, force: true });
  mkdirSync("api");
  for (const [file, text] of reports) writeFileSync(join("api", file), text);
} else {
  for (const file of new Set([...reports.keys(), ...readdirSync("api")])) {
    const path = join("api", file);
    if (existsSync(path) && readFileSync(path, "utf8") === reports.get(file)) continue;
    process.stderr.write(`${path} differs from what the package exports. If that is meant, run: npm run api:update\n`);
    spawnSync("diff", ["-u", path, "-"], { input: reports.get(file) ?? "", stdio: ["pipe", 2, 2] });
    process.exitCode = 1;
  }
}

import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { folder } from "./support.js";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** A new ES module project that holds these files, and sees this checkout's packages. */
export function project(files) {
  const path = folder({ "package.json": '{ "type": "module" }', ...files });
  mkdirSync(join(path, "node_modules"));
  symlinkSync(ROOT, join(path, "node_modules/headrace"), "junction");
  for (const name of ["@headrace", "@types", "tsyringe"])
    symlinkSync(join(ROOT, "node_modules", name), join(path, "node_modules", name), "junction");
  return path;
}

/** Runs Node, asserts that it succeeds, and returns its output. */
export function node(args, cwd) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8", timeout: 100_000 });
  expect(status, stdout + stderr).to.equal(0);
  return stdout;
}

/** Compiles files strictly, each to JavaScript beside it. Without files, the folder's tsconfig.json rules. */
export function compile(cwd, files = []) {
  const flags = "--strict --skipLibCheck --experimentalDecorators --module nodenext --target es2023 --types node";
  node([join(ROOT, "node_modules/typescript/bin/tsc"), ...(files.length > 0 ? flags.split(" ") : []), ...files], cwd);
}

import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { CACHE } from "./files.js";

/** Gives the path of a file in an empty directory of that name, so that no timed write has to replace one. */
export type FreshPath = (name: string) => string;

/** Runs work that writes files, and then removes them. */
export function withScratch<Result>(work: (freshPath: FreshPath) => Result): Result {
  const root = mkdtempSync(join(CACHE, "out-"));
  try {
    return work((name) => {
      rmSync(join(root, name), { recursive: true, force: true });
      mkdirSync(join(root, name));
      return join(root, name, name);
    });
  } finally {
    rmSync(root, { recursive: true });
  }
}

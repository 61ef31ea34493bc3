import { closeSync, existsSync, linkSync, mkdirSync, openSync, renameSync, writeSync } from "node:fs";
import { join } from "node:path";

export const CACHE = join(import.meta.dirname, "../../.cache/bench");
export const MB = 1e6;

/** The path of a file or directory in the cache, which `make` creates if it is not there. */
export async function cached(name: string, make: (path: string) => unknown): Promise<string> {
  const path = join(CACHE, name);
  if (!existsSync(path)) {
    mkdirSync(CACHE, { recursive: true });
    const partial = `${path}.${process.pid}`;
    await make(partial);
    renameSync(partial, path);
  }
  return path;
}

/** A file of whole records, just over `bytes` long. */
export function generated(name: string, bytes: number, records: Iterable<string | Uint8Array>): Promise<string> {
  return cached(name, (path) => {
    const file = openSync(path, "w");
    let written = 0;
    for (const record of records) if ((written += writeSync(file, record as Uint8Array)) >= bytes) break;
    closeSync(file);
  });
}

/** A directory that holds a file ten times over, as links. */
export function tenfold(name: string, file: string): Promise<string> {
  return cached(name, (path) => {
    mkdirSync(path);
    for (let copy = 0; copy < 10; copy++) linkSync(file, join(path, `part-${copy}`));
  });
}

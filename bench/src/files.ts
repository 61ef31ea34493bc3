import { closeSync, existsSync, linkSync, mkdirSync, openSync, renameSync, writeSync } from "node:fs";
import { dirname, join } from "node:path";

export const CACHE = join(import.meta.dirname, "../../.cache/bench");
export const MB = 1e6;

/** The share of their full size at which inputs are made. */
export const SCALE = Number(process.env.BENCH_SCALE ?? 1);
if (!(SCALE > 0)) throw new Error("BENCH_SCALE must be a number above 0, such as 0.01.");

export const scaled = (count: number): number => Math.ceil(count * SCALE);

/** Gives the path back, once `make` has created it if it was not there. */
export async function ensure(path: string, make: (path: string) => unknown): Promise<string> {
  if (!existsSync(path)) {
    mkdirSync(dirname(path), { recursive: true });
    const partial = `${path}.${process.pid}`;
    await make(partial);
    renameSync(partial, path);
  }
  return path;
}

/** An input file or directory. Each scale has its own. */
export function cached(name: string, make: (path: string) => unknown): Promise<string> {
  return ensure(join(CACHE, SCALE === 1 ? "" : `scale-${SCALE}`, name), make);
}

/** A file of whole records, just over `bytes` long at full scale. */
export function generated(name: string, bytes: number, records: Iterable<string | Uint8Array>): Promise<string> {
  return cached(name, (path) => {
    const file = openSync(path, "w");
    let written = 0;
    for (const record of records) if ((written += writeSync(file, record as Uint8Array)) >= scaled(bytes)) break;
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

// A `stat` takes less time than handing it to Node's I/O threads, so those here are made on the spot.
import { lstatSync, readlinkSync, realpathSync, statSync, type Stats } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import type { FileStatus, UnreadableEntry } from "../../plugin/store.js";
import { giveWay } from "../../support/async.js";
import { HeadraceError } from "../../support/errors.js";
import { codeOf, failAt, failure, isAbsence } from "./errors.js";
import { withSlashes } from "./paths.js";
import { versionOf } from "./version.js";

/** How often a directory's names are read at most, while new ones keep coming. */
const MAX_ROUNDS = 4;

export interface Children {
  readonly readable: FileStatus[];
  readonly unreadable: UnreadableEntry[];
}

/** `file` is the path as errors should give it. */
export function statusOf(native: string, file: string): FileStatus | undefined {
  const entry = entryAt(native, file);
  if (!entry || !("cause" in entry)) return entry;
  if (entry.isBrokenLink) return undefined;
  const message = "this is a pipe or a device, and a source is read more than once. Save it to a file first.";
  throw new HeadraceError("IO_FAILED", message, { place: { file } });
}

/**
 * The names are read again after their files have been looked at. A log that is rotated in between is then found under
 * its new name, where it would have been missed.
 */
export async function childrenOf(directory: string, file: string): Promise<Children> {
  const prefix = directory.endsWith(sep) ? directory : directory + sep;
  const children: Children = { readable: [], unreadable: [] };
  const seen = new Set<string>();
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const names = (await readdir(directory).catch(failAt(file))).filter((name) => !seen.has(name));
    if (names.length === 0) break;
    for (const name of names) {
      const entry = entryAt(prefix + name, prefix + name) ?? misnamed(prefix + name);
      if (!entry) continue;
      seen.add(name);
      if ("cause" in entry) children.unreadable.push({ path: entry.path, cause: entry.cause });
      else children.readable.push(entry);
      await giveWay();
    }
  }
  return children;
}

/** A path with every link in it followed, even to where nothing is yet. */
export function followLinks(native: string): string {
  try {
    return realpathSync.native(native);
  } catch (error) {
    if (!isAbsence(error) || dirname(native) === native) throw failure(error, native);
  }
  const path = join(followLinks(dirname(native)), basename(native));
  return statsAt(lstatSync, path, path)?.isSymbolicLink()
    ? followLinks(resolve(dirname(path), readlinkSync(path)))
    : path;
}

type Entry = FileStatus | (UnreadableEntry & { readonly isBrokenLink?: boolean });

function entryAt(native: string, file: string): Entry | undefined {
  const path = withSlashes(native);
  const own = statsAt(lstatSync, native, file);
  if (!own) return undefined;
  const isLink = own.isSymbolicLink();
  const stats = isLink ? statsAt(statSync, native, file) : own;
  if (!stats) return { path, cause: "this link leads to nothing", isBrokenLink: true };
  const isDirectory = stats.isDirectory();
  if (!isDirectory && !stats.isFile()) return { path, cause: "this is a pipe, a socket or a device" };
  return {
    path,
    isDirectory,
    size: stats.size,
    modified: Math.floor(stats.mtimeMs),
    ...(!isDirectory && { version: versionOf(stats) }),
    ...(isLink && { isLink }),
  };
}

/** A name that is not UTF-8 cannot be found again from its text. Any other that is not found has just gone. */
function misnamed(native: string): Entry | undefined {
  if (!basename(native).includes("\ufffd")) return undefined;
  return { path: withSlashes(native), cause: "this name is not UTF-8" };
}

function statsAt(stat: (path: string) => Stats, native: string, file: string): Stats | undefined {
  try {
    return stat(native);
  } catch (error) {
    if (isAbsence(error) || codeOf(error) === "ELOOP") return undefined;
    throw failure(error, file);
  }
}

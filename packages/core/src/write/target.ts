// What an overwrite would destroy, and whether it may.
import { homedir } from "node:os";
import { posix } from "node:path";
import { parseInner, parseOuter } from "../files/job-names.js";
import { holds } from "../files/local/paths.js";
import { baseName, isPartition, isRoot } from "../files/names.js";
import { originOf, schemeOf, type FileStatus, type Store } from "../plugin/store.js";
import { hasCode, HeadraceError } from "../support/errors.js";
import { printable } from "../support/printable.js";

/** Besides part files: what we, Hadoop and Spark keep in a directory of output. */
const BOOKKEEPING = /^(?:_SUCCESS|_commits|_temporary|_metadata|_common_metadata|\..*\.crc|\.DS_Store)$/;
const PART_FILE = /^part-(?:[mr]-)?\d{5}/;
/** A loop of links is not followed, so this only bounds the work. */
const MAX_DEPTH = 100;

/** The one spelling of a target, so that a link is written through, and no spelling gets past a guard. */
export async function canonicalTarget(store: Store, path: string): Promise<string> {
  if (store.canonicalPath) return store.canonicalPath(path);
  const origin = originOf(path);
  return origin + posix.normalize(`/${path.slice(origin.length)}`).replace(/\/$/, "");
}

/**
 * Refuses to overwrite what no output could be meant to replace. It gives the paths of whatever else the target holds
 * that no job wrote.
 */
export async function checkOverwrite(store: Store, target: string): Promise<string[]> {
  const refuse = (reason: string): HeadraceError =>
    new HeadraceError("INVALID_ARGUMENT", `this ${reason}, and will not be overwritten. Write to a path of its own.`, {
      place: { file: target },
    });
  const isLocal = schemeOf(target) === "file";
  const holdsLocal = async (path: string): Promise<boolean> =>
    isLocal && holds(target, await canonicalTarget(store, path));

  if (isRoot(target) || (await holdsLocal("."))) throw refuse("is a root, or holds the working directory");
  if (await holdsLocal(homeDirectory() ?? ".")) throw refuse("is the home directory, or holds it");
  if (target.split("/").includes(".git")) throw refuse("is part of a git repository's .git");
  const existing = await store.stat(target);
  if (!existing?.isDirectory) return [];
  const foreign: string[] = [];
  for await (const { entry, isForeign } of contents(store, existing.path, 0)) {
    if (baseName(entry.path) === ".git") throw refuse(`holds a git repository, ${printable(entry.path)}`);
    if (isForeign) foreign.push(entry.path);
  }
  return foreign;
}

/** Every entry below a directory. One is foreign if it is the topmost of those that no job would have written. */
async function* contents(
  store: Store,
  directory: string,
  depth: number,
  isWithinForeign = false,
): AsyncGenerator<{ readonly entry: FileStatus; readonly isForeign: boolean }> {
  const entries = await store.list(directory).catch(async (error) => {
    // Another overwrite has just taken it away.
    if (hasCode(error, "PATH_NOT_FOUND")) return [];
    if (await store.stat(directory)) throw error;
    return [];
  });
  for (const entry of entries.sort((a, b) => (a.path < b.path ? -1 : 1))) {
    const isPartitionDirectory = entry.isDirectory && isPartition(baseName(entry.path));
    if (!isWithinForeign && isOurs(entry)) continue;
    yield { entry, isForeign: !isWithinForeign && !isPartitionDirectory };
    if (entry.isDirectory && !entry.isLink && depth < MAX_DEPTH)
      yield* contents(store, entry.path, depth + 1, isWithinForeign || !isPartitionDirectory);
  }
}

function isOurs({ path, isDirectory }: FileStatus): boolean {
  if (PART_FILE.test(baseName(path))) return !isDirectory;
  return BOOKKEEPING.test(baseName(path)) || (parseInner(path) ?? parseOuter(path)) !== undefined;
}

/** A user that the system does not list has none. */
function homeDirectory(): string | undefined {
  try {
    return homedir() || undefined;
  } catch {
    return undefined;
  }
}

import type { Host } from "../plugin/contracts.js";
import type { Problem } from "../plugin/report.js";
import { HeadraceError } from "../support/errors.js";
import { printable } from "../support/printable.js";
import { partitionNames } from "./hive.js";
import { jobOf } from "./job-names.js";
import type { ListedFile } from "./match.js";
import { baseName, childPath, parentPath } from "./names.js";
import { Walk, type ListingOptions } from "./walk.js";

export interface Listing {
  /** In the order of the paths given, and by name within each. */
  readonly files: readonly ListedFile[];
  /** Subdirectories that were not entered. */
  readonly skipped: readonly string[];
  /** A `skipped-file` for each broken link, and for each link to a file that is listed already. */
  readonly problems: readonly Problem[];
}

/** A listing, with the paths of the files that were asked for by name. */
export interface FullListing extends Listing {
  readonly named: ReadonlySet<string>;
}

export const CHOOSE_FILES = "Set pathGlobFilter to say which files are data.";
const MAX_WALKS = 6;

/** The data files that some files, directories and globs stand for. A path that matches nothing is an error. */
export function listFiles(paths: readonly string[], host: Host, options: ListingOptions = {}): Promise<Listing> {
  return listFully(paths, host, options);
}

export async function listFully(paths: readonly string[], host: Host, options: ListingOptions): Promise<FullListing> {
  const listing = await listUnpinned(paths, host, options);
  const files: ListedFile[] = [];
  for (const file of listing.files) files.push(await pinned(file, host));
  return { ...listing, files };
}

/** For a caller that reads few of the files, and pins those itself. Pinning opens a local file. */
export async function listUnpinned(
  paths: readonly string[],
  host: Host,
  options: ListingOptions,
): Promise<FullListing> {
  const walk = await steadyWalk(paths, host, options);
  const problems = walk.unreadable.map(({ path, cause }) => skippedFile(path, cause));
  const files: ListedFile[] = [];
  for (const { file, original } of await withOriginals([...walk.files.values()], host)) {
    if (original) problems.push(skippedFile(file.path, `this is the same file as ${printable(original.path)}`));
    else files.push(file);
  }
  return { files, skipped: walk.skipped, problems, named: walk.named };
}

export async function pinned(file: ListedFile, host: Host): Promise<ListedFile> {
  return { ...file, ...(await (await host.store(file.path)).pinVersion?.(file)) };
}

export function skippedFile(file: string, cause: string): Problem {
  return {
    kind: "skipped-file",
    file,
    message: `${cause}, so it was not read`,
    remedy: CHOOSE_FILES,
  };
}

/**
 * A walk takes time, and an append that commits meanwhile may be seen in some directories and not in others. A job that
 * one walk has seen, and the next finds no marker of, had committed before that one began, which so sees all of it.
 * A log that is moved to a directory which was listed already is missed. The next walk finds it, and has missed none
 * itself if it finds all the others again.
 */
async function steadyWalk(paths: readonly string[], host: Host, options: ListingOptions): Promise<Walk> {
  let earlier = await Walk.over(paths, host, options);
  const isOneLook = jobsIn(earlier).size === 0 && earlier.view.directoryCount <= 1;
  if (isOneLook || (await earlier.view.wasQuiet())) return earlier;
  for (let count = 1; count < MAX_WALKS; count++) {
    const later = await Walk.over(paths, host, options);
    const known = jobsIn(earlier);
    const newcomers = [...later.files.keys()].filter((path) => jobOf(path) !== undefined && !known.has(jobOf(path)!));
    const gone = [...earlier.files.keys()].filter((path) => !later.files.has(path));
    // Where part files have gone, any new jobs have replaced them, and cannot be left out.
    if (gone.length === 0 || (newcomers.length === 0 && gone.every((path) => jobOf(path) !== undefined))) {
      for (const path of newcomers) later.files.delete(path);
      return later;
    }
    earlier = later;
  }
  throw new HeadraceError(
    "IO_FAILED",
    "files were moved or replaced again and again while they were listed. Load it later.",
    {
      place: { file: paths.join(", ") },
    },
  );
}

function jobsIn({ files }: Walk): Set<string> {
  return new Set([...files.keys()].flatMap((path) => jobOf(path) ?? []));
}

/** Each file, with the one that is read in its place if both are the same. A file itself comes before a link to it. */
async function withOriginals(
  files: readonly ListedFile[],
  host: Host,
): Promise<{ readonly file: ListedFile; readonly original?: ListedFile }[]> {
  const directories = new Map<string, string | undefined>();
  const keys: string[] = [];
  for (const file of files) {
    const store = await host.store(file.path);
    const parent = parentPath(file.path);
    if (!directories.has(parent)) directories.set(parent, await store.canonicalPath?.(parent));
    const target = file.isLink ? await store.canonicalPath?.(file.path) : undefined;
    const real = target ?? childPath(directories.get(parent) ?? parent, baseName(file.path));
    // The same file in two partitions gives different rows.
    keys.push([real, ...partitionNames(file)].join("\0"));
  }
  const chosen = new Map<string, ListedFile>();
  for (const [index, file] of files.entries()) {
    const rival = chosen.get(keys[index]);
    if (!rival || (rival.isLink && !file.isLink)) chosen.set(keys[index], file);
  }
  return files.map((file, index) => {
    const original = chosen.get(keys[index]);
    return original === file ? { file } : { file, original };
  });
}

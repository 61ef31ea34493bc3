import type { Host } from "../plugin/contracts.js";
import { type FileStatus, type Store } from "../plugin/store.js";
import { HeadraceError } from "../support/errors.js";
import { expandBraces, nameMatcher } from "./glob.js";
import { visibleChildren } from "./interrupted.js";
import { matchPath, type ListedFile } from "./match.js";
import { baseName, isHidden } from "./names.js";

export interface ListingOptions {
  readonly basePath?: string;
  readonly pathGlobFilter?: string;
  readonly recursiveFileLookup?: boolean;
}

export interface Listing {
  /** In the order of the paths given, and by name within each. */
  readonly files: readonly ListedFile[];
  /** Subdirectories that were not entered. */
  readonly skipped: readonly string[];
}

/** Deeper than this, a directory tree is taken for a loop of links. */
const MAX_DEPTH = 100;

/** The data files that some files, directories and globs stand for. A path that matches nothing is an error. */
export async function listFiles(paths: readonly string[], host: Host, options: ListingOptions = {}): Promise<Listing> {
  const filters = expandBraces(options.pathGlobFilter ?? "*").map(nameMatcher);
  const files = new Map<string, ListedFile>();
  const skipped: string[] = [];
  const unfinished = new Set<string>();

  async function add(store: Store, status: FileStatus, base: string, depth: number): Promise<void> {
    if (!status.isDirectory) {
      if (!files.has(status.path) && filters.some((accepts) => accepts(baseName(status.path))))
        files.set(status.path, { ...status, base });
      return;
    }
    if (depth > MAX_DEPTH)
      throw new HeadraceError("LIMIT_EXCEEDED", `directories may nest up to ${MAX_DEPTH} deep.`, {
        place: { file: status.path },
      });
    for (const child of await visibleChildren(store, status.path, unfinished)) {
      const name = baseName(child.path);
      if (isHidden(name)) continue;
      if (!child.isDirectory || options.recursiveFileLookup || name.includes("="))
        await add(store, child, base, depth + 1);
      else skipped.push(child.path);
    }
  }

  const chosenBase = options.basePath === undefined ? undefined : (await matchPath(options.basePath, host))[0].path;
  for (const path of paths) {
    const store = await host.store(path);
    for (const match of await matchPath(path, host)) {
      if (chosenBase !== undefined && !`${match.path}/`.startsWith(chosenBase.replace(/\/?$/, "/"))) {
        throw new HeadraceError("INVALID_OPTION", `this is not inside the basePath, ${chosenBase}.`, {
          place: { file: match.path },
        });
      }
      await add(store, match, chosenBase ?? match.base, 0);
    }
  }
  return { files: [...files.values()], skipped };
}

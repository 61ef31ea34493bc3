import type { Host } from "../plugin/contracts.js";
import { originOf, type FileStatus, type Store } from "../plugin/store.js";
import { HeadraceError } from "../support/errors.js";
import { expandBraces, hasWildcard, nameMatcher } from "./glob.js";

export interface ListingOptions {
  readonly basePath?: string;
  readonly pathGlobFilter?: string;
  readonly recursiveFileLookup?: boolean;
}

export interface ListedFile extends FileStatus {
  /** The directory below which `key=value` names count as columns. */
  readonly base: string;
}

export interface Listing {
  /** In the order of the paths given, and by name within each. */
  readonly files: readonly ListedFile[];
  /** Subdirectories that were not entered. */
  readonly skipped: readonly string[];
}

/** Deeper than this, a directory tree is taken for a loop of links. */
const MAX_DEPTH = 100;

/** Starts the name of the directory in which an append is staged. The job's id follows. */
export const STAGING_PREFIX = "_temporary-";

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function parentPath(path: string): string {
  return path.slice(0, path.lastIndexOf("/")) || "/";
}

/** Hadoop's rule for names that hold no data. */
export function isHidden(name: string): boolean {
  return name.startsWith(".") || (name.startsWith("_") && !name.includes("=")) || name.endsWith("._COPYING_");
}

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

/** The files and directories that a path names. One that exists as written is not taken for a glob. */
export async function matchPath(path: string, host: Host): Promise<ListedFile[]> {
  const store = await host.store(path);
  const literal = await store.stat(path);
  if (literal) return [{ ...literal, base: literal.isDirectory ? literal.path : parentPath(literal.path) }];

  const origin = originOf(path);
  const pattern = path.slice(origin.length);
  const wildcard = pattern.split("/").findIndex(hasWildcard);
  const matches: ListedFile[] = [];
  if (wildcard >= 0) {
    const segments = pattern.split("/");
    const root = await store.stat(origin + (wildcard === 0 ? "." : segments.slice(0, wildcard).join("/") || "/"));
    for (const rest of expandBraces(segments.slice(wildcard).join("/"))) {
      const start = rest.startsWith("/") && wildcard === 0 ? await store.stat("/") : root;
      for (const match of start ? await walk(store, start, rest.split("/").filter(Boolean)) : [])
        matches.push({ ...match, base: start!.path });
    }
  }
  if (matches.length > 0) return matches;
  const cause = wildcard >= 0 ? "no file matches this pattern" : "there is no such file or directory";
  const old = wildcard < 0 ? await replacedCopy(store, path) : undefined;
  if (old)
    throw new HeadraceError(
      "PATH_NOT_FOUND",
      `an overwrite was interrupted here. The old data is whole in ${old.path}: rename it back.`,
      { place: { file: path } },
    );
  const from = origin || path.startsWith("/") ? "" : ` It is taken from ${process.cwd()}.`;
  throw new HeadraceError("PATH_NOT_FOUND", `${cause}. Check the path.${from}`, { place: { file: path } });
}

async function walk(store: Store, root: FileStatus, segments: readonly string[]): Promise<FileStatus[]> {
  const unfinished = new Set<string>();
  let level = [root];
  for (const segment of segments) {
    const accepts = nameMatcher(segment);
    const next: FileStatus[][] = [];
    for (const { path } of level.filter(({ isDirectory }) => isDirectory)) {
      if (hasWildcard(segment)) {
        const visible = (name: string): boolean => !isHidden(name) || isHidden(segment);
        next.push(
          (await visibleChildren(store, path, unfinished)).filter(
            (child) => accepts(baseName(child.path)) && visible(baseName(child.path)),
          ),
        );
      } else {
        const child = await store.stat(`${path.replace(/\/$/, "")}/${segment}`);
        if (child) next.push([child]);
      }
    }
    level = next.flat();
  }
  return level;
}

/** Children by name, less the part files of appends that have not committed. Those jobs' ids gather in `unfinished`. */
async function visibleChildren(store: Store, path: string, unfinished: Set<string>): Promise<FileStatus[]> {
  const children = (await store.list(path)).sort((a, b) => (a.path < b.path ? -1 : 1));
  for (const name of children.map((child) => baseName(child.path)))
    if (name.startsWith(STAGING_PREFIX)) unfinished.add(name.slice(STAGING_PREFIX.length));
  return children.filter((child) => !unfinished.has(/^part-\d+-(.{36})-c/.exec(baseName(child.path))?.[1] ?? "/"));
}

/** What an overwrite moved aside, if it was killed before it could move the new data in. */
export async function replacedCopy(store: Store, path: string): Promise<FileStatus | undefined> {
  const parent = path.includes("/") ? parentPath(path) : ".";
  const siblings = await store.list(parent).catch(() => []);
  const named = (purpose: string): string[] =>
    siblings.flatMap((sibling) => {
      const [, name, jobId] = new RegExp(`^\\.(.*)\\.(.{36})\\.${purpose}$`, "s").exec(baseName(sibling.path)) ?? [];
      return name === baseName(path) ? [jobId] : [];
    });
  const jobId = named("replaced").find((id) => named("staging").includes(id));
  return jobId === undefined ? undefined : siblings.find((sibling) => sibling.path.endsWith(`.${jobId}.replaced`));
}

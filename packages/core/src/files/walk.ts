import type { Host } from "../plugin/contracts.js";
import type { FileStatus, Store, UnreadableEntry } from "../plugin/store.js";
import { hasCode, HeadraceError } from "../support/errors.js";
import { expandBraces, nameMatcher } from "./glob.js";
import { visibleName } from "./job-names.js";
import { findMatches, matchPath, type ListedFile } from "./match.js";
import { childPath, isHidden, isPartition } from "./names.js";
import { CommittedView } from "./view.js";

export interface ListingOptions {
  readonly basePath?: string;
  readonly pathGlobFilter?: string;
  readonly recursiveFileLookup?: boolean;
}

/** Deeper than this, a directory tree is taken for a loop of links. */
const MAX_DEPTH = 100;

/** One pass over some files, directories and globs. */
export class Walk {
  readonly view: CommittedView;
  /** By path, in the order of the paths given, and by name within each. */
  readonly files = new Map<string, ListedFile>();
  /** The files that a path named by itself, with no glob. */
  readonly named = new Set<string>();
  /** Subdirectories that were not entered. */
  readonly skipped: string[] = [];
  readonly unreadable: UnreadableEntry[] = [];
  readonly #options: ListingOptions;
  readonly #filters: readonly ((name: string) => boolean)[];
  #hasEmptyPath = false;

  private constructor(view: CommittedView, options: ListingOptions) {
    this.view = view;
    this.#options = options;
    this.#filters = expandBraces(options.pathGlobFilter ?? "*").map(nameMatcher);
  }

  /** A path that gives nothing may lead through the shell of an overwrite's target, so it gets a closer look. */
  static async over(paths: readonly string[], host: Host, options: ListingOptions): Promise<Walk> {
    try {
      const walk = await Walk.#through(new CommittedView(), paths, host, options);
      if (!walk.#hasEmptyPath) return walk;
    } catch (error) {
      if (!hasCode(error, "PATH_NOT_FOUND")) throw error;
    }
    return Walk.#through(new CommittedView(true), paths, host, options);
  }

  static async #through(
    view: CommittedView,
    paths: readonly string[],
    host: Host,
    options: ListingOptions,
  ): Promise<Walk> {
    const walk = new Walk(view, options);
    const base = options.basePath === undefined ? undefined : (await matchPath(options.basePath, host))[0].path;
    for (const path of paths) await walk.#addPath(await host.store(path), path, base);
    return walk;
  }

  async #addPath(store: Store, path: string, chosenBase: string | undefined): Promise<void> {
    const { found, byPattern, unreadable } = await findMatches(path, store, this.view);
    const filesBefore = this.files.size;
    this.#addUnreadable(unreadable);
    for (const match of found) {
      if (chosenBase !== undefined && !childPath(match.path, "").startsWith(childPath(chosenBase, ""))) {
        throw new HeadraceError("INVALID_OPTION", `this is not inside the basePath, ${chosenBase}.`, {
          place: { file: match.path },
        });
      }
      if (!byPattern) this.named.add(match.path);
      await this.#add(store, match, chosenBase ?? match.base, []);
    }
    if (this.files.size === filesBefore) this.#hasEmptyPath = true;
  }

  /** `above` holds the directories that led here. */
  async #add(store: Store, status: FileStatus, base: string, above: readonly string[]): Promise<void> {
    const { path } = status;
    if (!status.isDirectory) {
      if (!this.files.has(path) && this.#accepts(path)) this.files.set(path, { ...status, base });
      return;
    }
    if (status.isLink && (await leadsBack(store, path, above)))
      return void this.unreadable.push({ path, cause: "this link leads back to a directory above it" });
    if (above.length > MAX_DEPTH)
      throw new HeadraceError("LIMIT_EXCEEDED", `directories may nest up to ${MAX_DEPTH} deep.`, {
        place: { file: path },
      });
    const way = [...above, path];
    for (const child of await this.view.children(store, status)) {
      const name = visibleName(child.path);
      if (isHidden(name)) continue;
      if (!child.isDirectory || this.#options.recursiveFileLookup || isPartition(name))
        await this.#add(store, child, base, way);
      else this.skipped.push(child.path);
    }
    const unreadable = (await store.listUnreadable?.(path)) ?? [];
    this.#addUnreadable(unreadable.filter((entry) => !isHidden(visibleName(entry.path))));
  }

  #addUnreadable(entries: readonly UnreadableEntry[]): void {
    for (const entry of entries) if (this.#accepts(entry.path)) this.unreadable.push(entry);
  }

  #accepts(path: string): boolean {
    return this.#filters.some((accepts) => accepts(visibleName(path)));
  }
}

async function leadsBack(store: Store, link: string, above: readonly string[]): Promise<boolean> {
  if (!store.canonicalPath) return false;
  const target = await store.canonicalPath(link);
  for (const directory of above) if ((await store.canonicalPath(directory)) === target) return true;
  return false;
}

import { originOf, type FileStatus, type Store } from "../plugin/store.js";
import { hasCode } from "../support/errors.js";
import { jobOf, parseInner, visibleName } from "./job-names.js";
import { TICK_MILLIS } from "./local/version.js";
import { isShell, movedAside } from "./moved-aside.js";
import { baseName, isPartition, isRoot, parentPath } from "./names.js";

/**
 * One look at some directories, as readers should see them while jobs write there or after one was killed: without the
 * files of an append that has not committed, and with the old data of an overwrite that has not.
 */
export class CommittedView {
  readonly #listings = new Map<string, Promise<FileStatus[]>>();
  readonly #uncommitted = new Set<string>();
  /** The directories whose markers count for the files that were seen, with their times before they were listed. */
  readonly #tables = new Map<string, { readonly store: Store; readonly modified?: number }>();
  readonly #looksBehindShells: boolean;
  #sawRecentChange = false;

  /** To look behind shells costs a listing for each `stat` of a directory. */
  constructor(looksBehindShells = false) {
    this.#looksBehindShells = looksBehindShells;
  }

  /** Like the store's own, but it finds a path that an overwrite has moved aside, or one below that. */
  async stat(store: Store, path: string): Promise<FileStatus | undefined> {
    const found = await store.stat(path);
    if (found && !(this.#looksBehindShells && (await isShell(store, found)))) return found;
    const trimmed = path.replace(/\/+$/, "");
    if (isRoot(trimmed) || trimmed === ".") return found;
    const parent = await this.stat(store, trimmed.includes("/") ? parentPath(trimmed) : ".").catch(() => undefined);
    if (!parent?.isDirectory) return found;
    const siblings = await this.#list(store, parent.path).catch(() => []);
    const current = await withOldData(store, siblings);
    return current.find((sibling) => visibleName(sibling.path) === baseName(trimmed)) ?? found;
  }

  /** A directory's children, in the order of their names. */
  async children(store: Store, directory: FileStatus): Promise<FileStatus[]> {
    await this.#findMarkersAbove(store, directory.path, directory.isLink);
    this.#watch(store, directory.path, directory);
    const children = await withOldData(store, await this.#list(store, directory.path));
    return children
      .filter(({ path }) => !this.#hides(path))
      .map((child) => ({ child, name: visibleName(child.path) }))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .map(({ child }) => child);
  }

  /** For a file that was reached by its name, and not through `children`. */
  async isCommitted(store: Store, { path }: FileStatus): Promise<boolean> {
    if (jobOf(path) === undefined) return true;
    await this.#findMarkersIn(store, parentPath(path), true);
    return !this.#hides(path);
  }

  /** How many directories have been listed. */
  get directoryCount(): number {
    return this.#listings.size;
  }

  /** Whether it is certain that no job began or committed while this view was taken. Each of those changes a time. */
  async wasQuiet(): Promise<boolean> {
    if (this.#sawRecentChange) return false;
    for (const [path, { store, modified }] of this.#tables)
      if (modified === undefined || (await store.stat(path))?.modified !== modified) return false;
    return true;
  }

  #hides(path: string): boolean {
    return this.#uncommitted.size > 0 && this.#uncommitted.has(jobOf(path) ?? "");
  }

  /** An append keeps its marker in its target, which may be any directory up to the top of the `key=value` ones. */
  async #findMarkersAbove(store: Store, directory: string, mayBeLink = false): Promise<void> {
    const path = (mayBeLink && (await store.canonicalPath?.(directory))) || directory;
    if (isPartition(visibleName(path)) && path !== originOf(path)) await this.#findMarkersIn(store, parentPath(path));
  }

  async #findMarkersIn(store: Store, directory: string, mayBeLink = false): Promise<void> {
    if (this.#listings.has(directory)) return;
    try {
      await this.#findMarkersAbove(store, directory, mayBeLink);
      this.#watch(store, directory, await store.stat(directory));
      await this.#list(store, directory);
    } catch (error) {
      // A user may be given one partition alone.
      if (!hasCode(error, "ACCESS_DENIED")) throw error;
    }
  }

  #watch(store: Store, path: string, status: FileStatus | undefined): void {
    const modified = status?.modified;
    if (modified !== undefined && Date.now() - modified < TICK_MILLIS) this.#sawRecentChange = true;
    if (!isPartition(visibleName(path))) this.#tables.set(path, { store, modified });
  }

  #list(store: Store, directory: string): Promise<FileStatus[]> {
    const listing = this.#listings.get(directory) ?? this.#listAndFindMarkers(store, directory);
    this.#listings.set(directory, listing);
    return listing;
  }

  async #listAndFindMarkers(store: Store, directory: string): Promise<FileStatus[]> {
    const entries = await store.list(directory);
    for (const { path } of entries) {
      const marker = parseInner(path);
      if (marker) this.#uncommitted.add(marker.jobId);
    }
    return entries;
  }
}

/** The entries, with what was moved aside in place of each target that is missing or a shell, and no other old copies. */
async function withOldData(store: Store, entries: readonly FileStatus[]): Promise<FileStatus[]> {
  const current = entries.filter(({ path }) => visibleName(path) === baseName(path));
  if (current.length === entries.length) return current;
  const byName = new Map(current.map((entry) => [baseName(entry.path), entry]));
  for (const old of await movedAside(store, entries)) {
    const target = byName.get(visibleName(old.path));
    if (!target || (await isShell(store, target))) byName.set(visibleName(old.path), old);
  }
  return [...byName.values()];
}

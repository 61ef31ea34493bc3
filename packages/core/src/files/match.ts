import { isAbsolute } from "node:path";
import type { Host } from "../plugin/contracts.js";
import { originOf, schemeOf, type FileStatus, type Store, type UnreadableEntry } from "../plugin/store.js";
import { HeadraceError } from "../support/errors.js";
import { expandBraces, hasWildcard, nameMatcher } from "./glob.js";
import { visibleName } from "./job-names.js";
import { withSlashes } from "./local/paths.js";
import { childPath, isHidden, parentPath } from "./names.js";
import { CommittedView } from "./view.js";

export interface ListedFile extends FileStatus {
  /** The directory below which `key=value` names count as columns. */
  readonly base: string;
}

export interface Matches {
  readonly found: readonly ListedFile[];
  /** Whether the path was a glob. */
  readonly byPattern: boolean;
  /** What the glob matched besides. */
  readonly unreadable: readonly UnreadableEntry[];
}

/** The files and directories that a path names. One that exists as written is not taken for a glob. */
export async function matchPath(path: string, host: Host): Promise<ListedFile[]> {
  return [...(await findMatches(path, await host.store(path), new CommittedView())).found];
}

export async function findMatches(given: string, store: Store, view: CommittedView): Promise<Matches> {
  const path = schemeOf(given) === "file" ? withSlashes(given) : given;
  const origin = originOf(path);
  const segments = path.slice(origin.length).split("/");
  const isGlob = segments.some(hasWildcard);
  const literal = isGlob ? await store.stat(path) : await view.stat(store, path);
  if (literal) {
    if (!literal.isDirectory && !(await view.isCommitted(store, literal))) throw notCommitted(given);
    const base = literal.isDirectory ? literal.path : parentPath(literal.path);
    return { found: [{ ...literal, base }], byPattern: false, unreadable: [] };
  }
  const matches = isGlob ? await new Glob(store, view).match(origin, segments) : undefined;
  if (matches && matches.found.length > 0) return matches;
  const cause = isGlob ? "no file matches this pattern" : "there is no such file or directory";
  const from = origin || isAbsolute(path) ? "" : ` It is taken from ${process.cwd()}.`;
  throw new HeadraceError("PATH_NOT_FOUND", `${cause}. Check the path.${from}`, { place: { file: given } });
}

class Glob {
  readonly #store: Store;
  readonly #view: CommittedView;
  readonly #unreadable: UnreadableEntry[] = [];

  constructor(store: Store, view: CommittedView) {
    this.#store = store;
    this.#view = view;
  }

  async match(origin: string, segments: readonly string[]): Promise<Matches> {
    const fixed = segments.findIndex(hasWildcard);
    const rootPath = fixed === 0 ? "." : segments.slice(0, fixed).join("/") || "/";
    const root = await this.#view.stat(this.#store, origin + rootPath);
    const found: ListedFile[] = [];
    for (const rest of expandBraces(segments.slice(fixed).join("/"))) {
      const start = fixed === 0 && rest.startsWith("/") ? await this.#store.stat("/") : root;
      if (!start) continue;
      for (const match of await this.#walk(start, rest.split("/").filter(Boolean)))
        found.push({ ...match, base: start.path });
    }
    return { found, byPattern: true, unreadable: this.#unreadable };
  }

  async #walk(root: FileStatus, segments: readonly string[]): Promise<FileStatus[]> {
    let level = [root];
    for (const segment of segments) {
      const accepts = nameMatcher(segment);
      const matches = (path: string): boolean =>
        accepts(visibleName(path)) && (!isHidden(visibleName(path)) || isHidden(segment));
      const next: FileStatus[][] = [];
      for (const directory of level.filter(({ isDirectory }) => isDirectory))
        next.push(await (hasWildcard(segment) ? this.#matching(directory, matches) : this.#named(directory, segment)));
      level = next.flat();
    }
    return level;
  }

  async #matching(directory: FileStatus, matches: (path: string) => boolean): Promise<FileStatus[]> {
    const children = await this.#view.children(this.#store, directory);
    for (const entry of (await this.#store.listUnreadable?.(directory.path)) ?? [])
      if (matches(entry.path)) this.#unreadable.push(entry);
    return children.filter(({ path }) => matches(path));
  }

  async #named(directory: FileStatus, name: string): Promise<FileStatus[]> {
    const child = await this.#view.stat(this.#store, childPath(directory.path, name));
    return child && (child.isDirectory || (await this.#view.isCommitted(this.#store, child))) ? [child] : [];
  }
}

function notCommitted(file: string): HeadraceError {
  return new HeadraceError(
    "PATH_NOT_FOUND",
    "this file is part of an append that has not committed. Read its directory, which leaves it out.",
    { place: { file } },
  );
}

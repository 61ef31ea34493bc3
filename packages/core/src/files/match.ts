import type { Host } from "../plugin/contracts.js";
import { originOf, type FileStatus, type Store } from "../plugin/store.js";
import { HeadraceError } from "../support/errors.js";
import { expandBraces, hasWildcard, nameMatcher } from "./glob.js";
import { replacedCopy, visibleChildren } from "./interrupted.js";
import { baseName, isHidden, parentPath } from "./names.js";

export interface ListedFile extends FileStatus {
  /** The directory below which `key=value` names count as columns. */
  readonly base: string;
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

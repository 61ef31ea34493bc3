// What readers must know of writes that are under way, or were killed. write/commit.ts has the protocol.
import { type FileStatus, type Store } from "../plugin/store.js";
import { baseName, parentPath, STAGING_PREFIX } from "./names.js";

/** Children by name, less the part files of appends that have not committed. Those jobs' ids gather in `unfinished`. */
export async function visibleChildren(store: Store, path: string, unfinished: Set<string>): Promise<FileStatus[]> {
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

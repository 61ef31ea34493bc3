import type { FileStatus, Store } from "../plugin/store.js";
import { OUTPUT, parseOuter, visibleName } from "./job-names.js";
import { baseName, childPath, isHidden, isPartition } from "./names.js";

/**
 * Those of a directory's entries that are the old data of an overwrite which has not committed. Its new data is then
 * still in staging. Once that has been moved in, the old copy is only waiting to be removed, and may not be whole.
 */
export async function movedAside(store: Store, entries: readonly FileStatus[]): Promise<FileStatus[]> {
  const found: FileStatus[] = [];
  for (const entry of entries) {
    if (!entry.path.endsWith(".replaced") || !parseOuter(entry.path)) continue;
    const staging = entries.find(({ path }) => path === entry.path.replace(/replaced$/, "staging"));
    // Release 0.1 staged a single file under the name that is now a directory's.
    if (staging && (!staging.isDirectory || (await store.stat(childPath(staging.path, OUTPUT))))) found.push(entry);
  }
  return found;
}

/**
 * Whether a directory holds no data. A job that is writing inside a target makes such a shell in its place, if an
 * overwrite has just moved the target aside.
 */
export async function isShell(store: Store, { path, isDirectory }: FileStatus): Promise<boolean> {
  if (!isDirectory) return false;
  const entries = await store.list(path).catch(() => undefined);
  if (!entries) return false;
  const visible = entries.filter((entry) => !isHidden(visibleName(entry.path)));
  if (!visible.every((entry) => entry.isDirectory && !entry.isLink && isPartition(baseName(entry.path)))) return false;
  for (const partition of visible) if (!(await isShell(store, partition))) return false;
  return true;
}

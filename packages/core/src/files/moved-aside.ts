import type { FileStatus, Store } from "../plugin/store.js";
import { OUTPUT, parseOuter } from "./job-names.js";
import { childPath } from "./names.js";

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

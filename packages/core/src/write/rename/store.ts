import { childPath, parentPath } from "../../files/names.js";
import type { StagedFile } from "../../plugin/commit.js";
import type { FileStatus, Store } from "../../plugin/store.js";
import { hasCode, HeadraceError, messageOf } from "../../support/errors.js";

export type RenamingStore = Store & Required<Pick<Store, "write" | "rename" | "remove" | "makeDirectory">>;

export function canRename(store: Store): store is RenamingStore {
  return Boolean(store.write && store.rename && store.remove && store.makeDirectory);
}

/** A directory's entries. One that is missing, or that we may write to but not list, has none that concern us. */
export async function entriesOf(store: Store, directory: string): Promise<FileStatus[]> {
  try {
    return await store.list(directory);
  } catch (error) {
    if (hasCode(error, "ACCESS_DENIED")) return [];
    if (!hasCode(error, "PATH_NOT_FOUND") && (await store.stat(directory))?.isDirectory) throw error;
    return [];
  }
}

/** Moves files to their names below a directory. */
export async function moveFiles(store: RenamingStore, files: readonly StagedFile[], directory: string): Promise<void> {
  const made = new Set<string>();
  for (const { path, name } of files) {
    const destination = childPath(directory, name);
    if (!made.has(parentPath(destination))) await store.makeDirectory(parentPath(destination));
    made.add(parentPath(destination));
    await store.rename(path, destination);
  }
}

/** The store failed on the rename that commits, and again when it was asked whether that had happened. */
export class UnknownOutcome extends HeadraceError {
  /** `instanceof` holds for every error of ours. */
  static is(error: unknown): boolean {
    return Object.prototype.isPrototypeOf.call(UnknownOutcome.prototype, error as object);
  }

  constructor(target: string, cause: unknown) {
    const remedy = "Look at the target before you write again. With a commitId, a write can be repeated safely.";
    super(
      "IO_FAILED",
      `the store failed while committing, and cannot tell whether it did (${messageOf(cause)}). ${remedy}`,
      {
        cause,
        place: { file: target },
      },
    );
  }
}

/** Runs the rename that commits. One that fails may have worked, with its answer lost, so `happened` is asked. */
export async function commitBy(
  target: string,
  rename: () => Promise<void>,
  happened: () => Promise<boolean>,
): Promise<void> {
  try {
    await rename();
  } catch (error) {
    const worked = await happened().catch(() => {
      throw new UnknownOutcome(target, error);
    });
    if (!worked) throw error;
  }
}

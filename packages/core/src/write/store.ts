import type { Commit, CommitRequest } from "../plugin/commit.js";
import type { Host } from "../plugin/contracts.js";
import { schemeOf, type Store } from "../plugin/store.js";
import { HeadraceError } from "../support/errors.js";
import { beginRenameCommit } from "./rename/commit.js";
import { canRename, type RenamingStore } from "./rename/store.js";

export type WritableStore = Store & Required<Pick<Store, "write">>;

export async function writableStore(path: string, host: Host): Promise<WritableStore> {
  const store = await host.store(path);
  if (store.write && (store.beginCommit || canRename(store))) return store as WritableStore;
  throw new HeadraceError("INVALID_ARGUMENT", `The store for "${schemeOf(path)}" cannot write.`);
}

/** The seam between writing and committing: a store's own protocol, or else ours, by renames. */
export function beginCommit(store: WritableStore, request: CommitRequest): Promise<Commit | undefined> {
  return store.beginCommit ? store.beginCommit(request) : beginRenameCommit(store as RenamingStore, request);
}

/** The job makes its staging directory, so a task that does not find it would write where nobody looks. */
export async function requireStaging(store: Store, staging: string): Promise<void> {
  if (await store.stat(staging)) return;
  throw new HeadraceError(
    "PATH_NOT_FOUND",
    "a task cannot see the job's staging directory. Either it was removed, or the task's machine does not share this store.",
    { place: { file: staging } },
  );
}

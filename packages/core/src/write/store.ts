import type { Host } from "../plugin/contracts.js";
import { schemeOf, type Store } from "../plugin/store.js";
import { HeadraceError } from "../support/errors.js";

export type WritableStore = Store & Required<Pick<Store, "write" | "rename" | "remove" | "makeDirectory">>;

export async function writableStore(path: string, host: Host): Promise<WritableStore> {
  const store = await host.store(path);
  if (store.write && store.rename && store.remove && store.makeDirectory) return store as WritableStore;
  throw new HeadraceError("INVALID_ARGUMENT", `The store for "${schemeOf(path)}" cannot write.`);
}

/** The job makes its staging directory and removes it. A task that made it anew could hide what an append wrote. */
export async function requireStaging(store: Store, staging: string): Promise<void> {
  if (await store.stat(staging)) return;
  throw new HeadraceError(
    "PATH_NOT_FOUND",
    "a task cannot see the job's staging directory. Either it was removed, or the task's machine does not share this store.",
    { place: { file: staging } },
  );
}

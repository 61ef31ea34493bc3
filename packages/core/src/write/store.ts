import type { Host } from "../plugin/contracts.js";
import { schemeOf, type Store } from "../plugin/store.js";
import { HeadraceError } from "../support/errors.js";

export type WritableStore = Store & Required<Pick<Store, "write" | "rename" | "remove" | "makeDirectory">>;

export async function writableStore(path: string, host: Host): Promise<WritableStore> {
  const store = await host.store(path);
  if (store.write && store.rename && store.remove && store.makeDirectory) return store as WritableStore;
  throw new HeadraceError("INVALID_ARGUMENT", `The store for "${schemeOf(path)}" cannot write.`);
}

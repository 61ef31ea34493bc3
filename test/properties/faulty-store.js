// The local store under another scheme, with a hook around every call.
import { createContext } from "headrace";

const METHODS = ["stat", "list", "write", "rename", "remove", "makeDirectory", "copyPermissions"];

export const faulty = (path) => `faulty://${path}`;
const plain = (value) => (typeof value === "string" ? value.replace("faulty://", "") : value);
const status = (found) => (found?.path ? { ...found, path: faulty(found.path) } : found);

/** A provider is the only thing that is lent a store. */
async function localStore() {
  let store;
  const context = createContext({ workers: 0 });
  await context.register({
    apiVersion: 1,
    name: "borrower",
    inferSchema: async (_, host) => ((store = await host.store("/")), { schema: { fields: [] } }),
    planPartitions() {},
    readPartition() {},
  });
  await context.read.borrower();
  return store;
}

/** The store of `faulty://`, in which `around(method, paths, call)` makes each call but `read`. */
export async function faultyStore(around) {
  const local = await localStore();
  const store = { read: (file, start, end) => local.read({ ...file, path: plain(file.path) }, start, end) };
  for (const method of METHODS) {
    store[method] = (...args) =>
      around(method, args.map(plain), async () => {
        const result = await local[method](...args.map(plain));
        return Array.isArray(result) ? result.map(status) : status(result);
      });
  }
  return store;
}

export const asPlugin = (store) => ({ apiVersion: 1, name: "faulty", schemes: ["faulty"], open: () => store });

export async function faultyContext(around, settings = {}) {
  const context = createContext({ workers: 0, ...settings });
  await context.register(asPlugin(await faultyStore(around)));
  return context;
}

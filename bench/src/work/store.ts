import { createContext, type DataSourceProvider } from "headrace";
import type { Outcome } from "../measure.js";

/** Reads a file's bytes through its store, and does nothing with them. */
export async function drain(url: string, partitions: number, dataNodeMap: string | null): Promise<Outcome> {
  let bytes = 0;
  const provider: DataSourceProvider = {
    apiVersion: 1,
    name: "drain",
    async inferSchema(_, host) {
      const store = await host.store(url);
      for await (const chunk of store.read((await store.stat(url))!, 0, Infinity)) bytes += chunk.length;
      return { schema: { fields: [] } };
    },
    planPartitions: () => ({ partitions: [] }),
    readPartition: () => [],
  };
  const context = createContext();
  await context.register(provider);
  await context.read
    .format("drain")
    .options({ partitions, dataNodeMap: dataNodeMap ?? undefined })
    .load(url);
  return { bytes };
}

import { HeadraceError, type Runner } from "@headrace/core";
import { SPLIT_BYTES, type SparkOptions } from "./options.js";
import type { Cluster } from "./runner/cluster.js";

export type { SparkOptions };

/**
 * Runs a context's tasks on Spark's executors. The first action starts Spark, and closing the context stops it.
 *
 * @example
 * const context = createContext({ runner: sparkRunner({ master: "spark://master:7077" }) });
 */
export function sparkRunner(options: SparkOptions): Runner {
  if (typeof options?.master !== "string" || options.master === "")
    throw new HeadraceError("INVALID_ARGUMENT", 'sparkRunner needs a master, such as "spark://host:7077" or "yarn".');
  let cluster: Cluster | undefined;
  return {
    description: `Spark executors, at ${options.master}`,
    splitSize: SPLIT_BYTES,
    async *run(tasks, signal) {
      const { Cluster } = await import("./runner/cluster.js");
      yield* (cluster ??= new Cluster(options)).run(tasks, signal);
    },
    close: async () => cluster?.close(),
  };
}

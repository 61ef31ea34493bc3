import type { Batch } from "../columns/batch.js";
import type { Source } from "../plan/plan.js";
import { API_VERSION, type Host, type Relation, type Scan } from "../plugin/contracts.js";
import type { AnyIterable } from "../support/async.js";

/** A source of one partition, which a function gives on the calling thread. */
export function localSource(
  name: string,
  relation: Relation,
  read: (host: Host, scan: Scan) => AnyIterable<Batch>,
): Pick<Source, "provider" | "options" | "relation"> {
  return {
    provider: {
      apiVersion: API_VERSION,
      name,
      inferSchema: () => relation,
      planPartitions: () => ({ partitions: [null] }),
      readPartition: (_partition, scan, host) => read(host, scan),
    },
    options: {},
    relation,
  };
}

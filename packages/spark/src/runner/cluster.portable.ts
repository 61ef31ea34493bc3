// Stands in for cluster.ts in the portable build.
import { HeadraceError } from "@headrace/core";

export class Cluster {
  constructor() {
    throw new HeadraceError(
      "INVALID_ARGUMENT",
      "Spark's executors run Headrace from its installed files, and this copy is part of a bundle, or runs in Jest's " +
        "CommonJS mode. Leave it out of the bundle, as with esbuild's --external:headrace, or use Jest's ESM mode.",
    );
  }
}

import type { Worker } from "node:worker_threads";
import { embedded } from "../support/embedded.js";

const ENTRY = new URL("worker.js", import.meta.url);
/** Half of V8's default. A larger young generation is no faster here, and lets more dead buffers wait to be freed. */
const YOUNG_MEGABYTES = 24;

/** In a bundled application the thread runs only Headrace's script, and nothing of the application's own. */
export function startWorker(): Worker {
  // Most commands start no thread, and need not load the module.
  const threads = process.getBuiltinModule("node:worker_threads");
  const options = { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MEGABYTES } };
  if (embedded) return new threads.Worker(embedded.program(ENTRY.href), { ...options, eval: true });
  return new threads.Worker(ENTRY, options);
}

import { Worker } from "node:worker_threads";

export const TARGET_NAMES = [
  "cef",
  "leef",
  "syslog",
  "ber",
  "per",
  "per-kernel",
  "xer",
  "open-types",
  "notation",
  "csv",
  "json",
  "arrow",
  "parquet",
  "quenya",
  "glob",
  "ddl",
  "bzip2",
];

const HEAP_MIB = 256;
/** Buffers and WebAssembly lie outside the heap. */
const MAX_GROWTH_BYTES = 1 << 30;

/**
 * Runs a target's cases on a thread with capped memory, until `cases` or `seconds` run out. A case that crashes, or
 * does not end within `patience` milliseconds of work, is a fault, and a new thread goes on after it.
 */
export async function fuzz(target, { seed, from = 0, cases = 2 ** 30, seconds = Infinity, ...settings }) {
  const { patience = 20_000, module = import.meta.resolve("./targets.js") } = settings;
  const tally = { accepted: 0, refused: 0, faults: [] };
  const job = { module, target, seed, to: from + cases, until: Date.now() + seconds * 1000 };
  while (from < job.to && Date.now() < job.until) {
    const current = new Int32Array(new SharedArrayBuffer(4)).fill(-1);
    const detail = await watch({ ...job, from, current }, patience, tally);
    const [index] = current;
    if (index < 0) throw new Error(`The target ${target} did not start: ${detail}`);
    if (index < job.to) tally.faults.push({ index, detail });
    from = index + 1;
  }
  return tally;
}

/** Resolves when the thread has ended, with the reason. */
function watch(workerData, patience, tally) {
  const resourceLimits = { maxOldGenerationSizeMb: HEAP_MIB, stackSizeMb: 1 };
  const worker = new Worker(new URL("worker.js", import.meta.url), { workerData, resourceLimits });
  const ceiling = process.memoryUsage.rss() + MAX_GROWTH_BYTES;
  let reason = "the case waits for something that never comes";
  let [seen, since] = [-1, workedMillis()];
  const stop = (why) => ((reason = why), clearInterval(timer), worker.terminate());
  const timer = setInterval(() => {
    const index = Atomics.load(workerData.current, 0);
    if (index !== seen) [seen, since] = [index, workedMillis()];
    else if (index >= 0 && workedMillis() - since > patience) stop("the case does not end");
    if (process.memoryUsage.rss() > ceiling) stop("the case takes too much memory");
  }, 100);
  worker.on("message", ({ outcome, fault }) => (fault ? tally.faults.push(fault) : tally[outcome]++));
  worker.on("error", (error) => (reason = error.stack));
  return new Promise((resolve) => worker.on("exit", () => (clearInterval(timer), resolve(reason))));
}

/** Processor time, so that a busy machine does not look like a hang. Waiting counts for a little. */
function workedMillis() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000 + performance.now() / 20;
}

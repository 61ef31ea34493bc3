import { spawn, type ChildProcess } from "node:child_process";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { JOBS_PER_PROCESS } from "./protocol.js";

const MAIN = new URL("../process/main.js", import.meta.url);
/**
 * Dead batches hold memory outside the heap, so young objects should be collected often. V8 also counts that memory
 * towards its next full collection, which with so small a heap would come every few batches.
 */
const NODE_FLAGS = ["--max-semi-space-size=2", "--initial-old-space-size=48"];

/** Present in the portable build, which has no files. */
const embedded = (import.meta as { embedded?: { program(url: string): string } }).embedded;

/** Starts DuckDB's process, with pipes for its errors and for messages. */
export function startProcess(): ChildProcess {
  if (!embedded) return startNode(fileURLToPath(MAIN), "ignore");
  const child = startNode("-", "pipe");
  // A process that ends before it has read its program is reported when it closes.
  child.stdin?.on("error", () => undefined).end(embedded.program(MAIN.href));
  return child;
}

function startNode(program: string, input: "ignore" | "pipe"): ChildProcess {
  return spawn(process.execPath, [...NODE_FLAGS, program], {
    env: childEnvironment(),
    stdio: [input, "ignore", "pipe", "overlapped"],
    windowsHide: true,
  });
}

function childEnvironment(): NodeJS.ProcessEnv {
  return {
    ...process.env,
    UV_THREADPOOL_SIZE: String(JOBS_PER_PROCESS),
    // Jobs move among those threads, and both allocators, glibc's and DuckDB's, would keep freed memory for each.
    MALLOC_ARENA_MAX: "2",
    DUCKDB_JE_MALLOC_CONF: `narenas:${Math.ceil(availableParallelism() / 2)},tcache_max:4096`,
    // The other options stay, since they may be how packages are found. A debugger's port is the program's.
    NODE_OPTIONS: process.env.NODE_OPTIONS?.replace(/--(inspect|input-type)\S*/g, ""),
    ELECTRON_RUN_AS_NODE: "1",
  };
}

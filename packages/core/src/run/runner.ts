import { ThreadPool } from "../threads/pool.js";
import type { Task, TaskEvent } from "./task.js";

/** Carries out tasks somewhere other than the calling thread. */
export interface Runner {
  /** For `explain`, such as "4 worker threads". */
  readonly description: string;
  /** The bytes that one task reads, unless the context says otherwise. */
  readonly splitSize?: number;
  /** Yields the events of all the tasks. It must stop them when the signal aborts or the consumer returns. */
  run(tasks: AsyncIterable<Task>, signal: AbortSignal): AsyncIterable<TaskEvent>;
  close?(): Promise<void>;
}

export function threadRunner(workers: number): Runner {
  const pool = new ThreadPool(workers);
  return {
    description: `up to ${workers} worker thread${workers === 1 ? "" : "s"}`,
    run: (tasks, signal) => pool.run(new URL("remote-task.js", import.meta.url), tasks, signal),
    close: () => pool.close(),
  };
}

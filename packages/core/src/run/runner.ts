import { unpackColumns } from "../columns/pack.js";
import { ThreadPool } from "../threads/pool.js";
import type { Task, TaskEvent } from "./task.js";
import type { PackedEvent } from "./thread-task.js";

const THREAD_TASK = new URL("thread-task.js", import.meta.url);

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
    async *run(tasks, signal) {
      for await (const { rows, ...event } of pool.run<PackedEvent>(THREAD_TASK, tasks, signal))
        yield { ...event, rows: rows && { numRows: rows.numRows, columns: unpackColumns(rows.columns) } };
    },
    close: () => pool.close(),
  };
}

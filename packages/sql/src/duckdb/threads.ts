import { MessageChannel, Worker, type MessagePort } from "node:worker_threads";
import type { WorkerData } from "./protocol.js";

/** A thread takes a fifth of a second to start, and planning and running a query take several jobs. */
const IDLE_MILLIS = 1000;

export interface DuckThread {
  readonly worker: Worker;
  /** Our end of the port in `WorkerData`. */
  readonly scans: MessagePort;
  readonly answered: Int32Array;
}

const idle = new Map<DuckThread, NodeJS.Timeout>();

/** A thread for one job. It keeps the process alive only while it is `ref`ed. */
export function takeThread(): DuckThread {
  for (const [thread, timer] of idle) {
    clearTimeout(timer);
    idle.delete(thread);
    return thread;
  }
  const { port1, port2 } = new MessageChannel();
  const workerData: WorkerData = { scans: port2, answered: new Int32Array(new SharedArrayBuffer(4)) };
  // Flags such as --input-type are for the program's own entry point.
  const worker = new Worker(new URL("worker.js", import.meta.url), {
    workerData,
    transferList: [port2],
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 6 },
  });
  return { worker, scans: port1, answered: workerData.answered };
}

export function releaseThread(thread: DuckThread): void {
  thread.worker.unref();
  const end = (): void => {
    idle.delete(thread);
    thread.scans.close();
    void thread.worker.terminate();
  };
  idle.set(thread, setTimeout(end, IDLE_MILLIS).unref());
}

// The entry point of every pool thread: runs jobs side by side, and holds each back while its consumer lags.
import { parentPort } from "node:worker_threads";
import { Wakeup } from "../support/async.js";
import { KIB } from "../support/bytes.js";
import { embedded } from "../support/embedded.js";
import { errorToData, type ErrorData } from "../support/error-data.js";
import { WINDOW_BYTES, type Request, type Response, type ThreadJob } from "./protocol.js";
import { buffersIn, mayMove } from "./transfer.js";

const MESSAGE_BYTES = 4 * KIB;

interface Running {
  readonly controller: AbortController;
  readonly wakeup: Wakeup;
  unconsumed: number;
}

const port = parentPort!;
const running = new Map<number, Running>();

port.on("message", (request: Request) => {
  if (request.type === "start") return void run(request.id, request.module, request.input);
  if (request.type === "close") return port.unref();
  const job = running.get(request.id);
  if (!job) return;
  if (request.type === "cancel") job.controller.abort();
  else job.unconsumed -= request.bytes;
  job.wakeup.notify();
});

async function run(id: number, module: string, input: unknown): Promise<void> {
  const job = { controller: new AbortController(), wakeup: new Wakeup(), unconsumed: 0 };
  const { signal } = job.controller;
  let error: ErrorData | undefined;
  running.set(id, job);
  try {
    const work: ThreadJob<unknown, unknown> = (embedded?.load(module) ?? (await import(module))).default;
    for await (const item of work(input, signal)) {
      const buffers = [...buffersIn(item, new Set())];
      const bytes = buffers.reduce((sum, buffer) => sum + buffer.byteLength, MESSAGE_BYTES);
      port.postMessage({ type: "item", id, item, bytes } satisfies Response, buffers.filter(mayMove));
      job.unconsumed += bytes;
      while (job.unconsumed > WINDOW_BYTES && !signal.aborted) await job.wakeup.wait();
      if (signal.aborted) break;
    }
  } catch (thrown) {
    error = errorToData(thrown);
  }
  running.delete(id);
  port.postMessage({ type: "end", id, error } satisfies Response);
}

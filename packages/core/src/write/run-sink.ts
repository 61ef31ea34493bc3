import type { Batch } from "../columns/batch.js";
import type { PluginHost } from "../plugin/host.js";
import { handled, Wakeup } from "../support/async.js";
import { encode } from "./encode.js";
import { writePartFiles } from "./part-files.js";
import type { Sink, SinkOutput } from "./sink.js";

/** Consumes a task's batches. It yields after each, so that the task can tell its progress. */
export async function* runSink(
  batches: AsyncIterable<Batch>,
  sink: Sink,
  task: number,
  host: PluginHost,
): AsyncGenerator<SinkOutput> {
  if (sink.kind === "bytes") {
    for await (const bytes of encode(sink, batches, host)) yield { bytes };
    return;
  }
  const stepped = new Wakeup();
  let [settled, stopped] = [false, false];
  async function* watched(): AsyncGenerator<Batch> {
    for await (const batch of batches) {
      if (stopped) throw new Error("the task was stopped");
      yield batch;
      stepped.notify();
    }
  }
  const writing = handled(
    writePartFiles(watched(), sink, task, host).finally(() => {
      settled = true;
      stepped.notify();
    }),
  );
  try {
    while (!settled) {
      await stepped.wait();
      yield {};
    }
    yield { written: await writing };
  } finally {
    stopped = true;
    await Promise.allSettled([writing]);
  }
}

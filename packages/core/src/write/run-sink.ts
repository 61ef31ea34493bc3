import type { Batch } from "../columns/batch.js";
import type { PluginHost } from "../plugin/host.js";
import { handled, Wakeup } from "../support/async.js";
import { own } from "../threads/free.js";
import { encodeBatches, encodeParts } from "./encode.js";
import { writePartFiles } from "./part-files.js";
import type { FilesSink, Sink, SinkOutput } from "./sink.js";

/** Consumes a task's batches. It yields after each, so that the task can tell its progress. */
export async function* runSink(
  given: AsyncIterable<Batch>,
  sink: Sink,
  task: number,
  host: PluginHost,
  ownsBatches = false,
): AsyncGenerator<SinkOutput> {
  const batches = ownsBatches ? owned(given) : given;
  if (sink.kind === "bytes") {
    for await (const bytes of encodeBatches(sink, batches, host)) yield { bytes };
  } else if (sink.kind === "parts") yield* encodeParts(sink, batches, host);
  else yield* runFilesSink(batches, sink, task, host);
}

async function* owned(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    own(batch.columns);
    yield batch;
  }
}

async function* runFilesSink(
  batches: AsyncIterable<Batch>,
  sink: FilesSink,
  task: number,
  host: PluginHost,
): AsyncGenerator<SinkOutput> {
  const stepped = new Wakeup();
  let settled = false;
  let stopped = false;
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

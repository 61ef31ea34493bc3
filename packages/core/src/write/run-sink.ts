import type { Batch } from "../columns/batch.js";
import { bytesOf } from "../columns/size.js";
import type { PluginHost } from "../plugin/host.js";
import { handled, peek, Wakeup } from "../support/async.js";
import { MIB } from "../support/bytes.js";
import { own } from "../threads/free.js";
import { encodeBatches, encodeParts } from "./encode.js";
import { writePartFiles } from "./part-files.js";
import type { FilesSink, PartsSink, Sink, SinkOutput } from "./sink.js";

/** A task with less than this, as after a filter, leaves its rows to share a part with those of others. */
const LEAST_PART_BYTES = 2 * MIB;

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
  } else if (sink.kind === "parts") yield* runPartsSink(batches, sink, host);
  else yield* runFilesSink(batches, sink, task, host);
}

async function* owned(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    own(batch.columns);
    yield batch;
  }
}

async function* runPartsSink(
  batches: AsyncIterable<Batch>,
  sink: PartsSink,
  host: PluginHost,
): AsyncGenerator<SinkOutput> {
  let bytes = 0;
  // A row takes a byte at least, so that rows without any buffer count too.
  const sizeOf = (batch?: Batch): number => (batch ? batch.numRows + bytesOf(batch.columns) : 0);
  const [first, all] = await peek(batches, (seen) => (bytes += sizeOf(seen.at(-1))) >= LEAST_PART_BYTES);
  if (bytes < LEAST_PART_BYTES) return yield { batches: first };
  try {
    for await (const part of encodeParts(sink, all, host)) yield { part };
  } finally {
    await all.return!();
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

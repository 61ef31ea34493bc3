// Writes rows into the folders that their values name, in bounded memory, and with few files however they are mixed.
import type { Batch } from "../../columns/batch.js";
import { project } from "../../columns/project.js";
import { MIB } from "../../support/bytes.js";
import { throwIfCancelled } from "../../support/errors.js";
import type { FilesSink } from "../sink.js";
import type { TaskFiles } from "../task-files.js";
import { Buckets } from "./buckets.js";
import { HeldRows } from "./held.js";
import { Router, type Destination } from "./router.js";

const MAX_HELD_BYTES = 16 * MIB;

export async function writePartitions(
  batches: AsyncIterable<Batch>,
  sink: FilesSink,
  files: TaskFiles,
  signal: AbortSignal,
): Promise<void> {
  const buckets = new Buckets(signal);
  try {
    await new Pass(sink, files, buckets, signal).write(batches);
    for (const bucket of buckets.read()) await writePartitions(bucket, sink, files, signal);
  } finally {
    await buckets.close();
  }
}

/** Writes the folders that fit, and leaves the rest of the rows in buckets, each for a pass of its own. */
class Pass {
  readonly #sink: FilesSink;
  readonly #files: TaskFiles;
  readonly #buckets: Buckets;
  readonly #signal: AbortSignal;
  readonly #held = new HeldRows();
  /** The folders that will get no more rows, and have not been ended yet. */
  readonly #finished = new Set<string>();

  constructor(sink: FilesSink, files: TaskFiles, buckets: Buckets, signal: AbortSignal) {
    this.#sink = sink;
    this.#files = files;
    this.#buckets = buckets;
    this.#signal = signal;
  }

  async write(batches: AsyncIterable<Batch>): Promise<void> {
    const router = new Router(this.#sink.partitionBy);
    for await (const batch of batches) {
      if (batch.numRows === 0) continue;
      const { rows, ended } = router.route(batch);
      for (const folder of ended) this.#finished.add(folder);
      const { latest } = this.#files;
      // Sorted rows need no copy.
      if (latest !== undefined && rows.size === 1 && rows.has(latest) && !this.#held.has(latest))
        await this.#add(latest, batch);
      else this.#held.add(batch, rows);
      if (this.#held.bytes > MAX_HELD_BYTES) await this.#release(this.#held.fullest(), "spill");
    }
    for (const folder of router.folders) this.#finished.add(folder);
    await this.#release(this.#held.all(), "keep");
  }

  /** Finished folders come first, to make room for those that took their place. */
  async #release(destinations: readonly Destination[], bucketRows: "spill" | "keep"): Promise<void> {
    for (const folder of this.#finished) if (!this.#held.has(folder)) await this.#files.end(folder);
    for (const [destination, batch] of this.#held.release([...this.#finished, ...destinations])) {
      throwIfCancelled(this.#signal);
      if (typeof destination === "string") await this.#add(destination, batch);
      else await this.#buckets[bucketRows](destination, batch);
    }
    this.#finished.clear();
  }

  async #add(folder: string, batch: Batch): Promise<void> {
    await this.#files.add(folder, project(batch, this.#sink.schema));
    if (this.#finished.has(folder)) await this.#files.end(folder);
  }
}

// Writes rows into the folders that their values name, in bounded memory, and with few files however they are mixed.
import type { Batch } from "../../columns/batch.js";
import { concatBatches } from "../../columns/concat.js";
import { project } from "../../columns/project.js";
import { bytesOf } from "../../columns/size.js";
import { takeRows } from "../../columns/take.js";
import { MIB } from "../../support/bytes.js";
import { throwIfCancelled } from "../../support/errors.js";
import type { FilesSink } from "../sink.js";
import type { TaskFiles } from "../task-files.js";
import { HeldRows } from "./held.js";
import { Router, type Destination } from "./router.js";
import { Spill, type Spilled } from "./spill.js";

/** How much may wait in memory, for all folders together and for all buckets. */
const MAX_FOLDER_BYTES = 16 * MIB;
const MAX_BUCKET_BYTES = 4 * MIB;
/** Batches are joined, up to this size, until each destination can expect this many of their rows. */
const MAX_JOINED_BYTES = 4 * MIB;
const ROWS_PER_DESTINATION = 128;

export async function writePartitions(
  batches: AsyncIterable<Batch>,
  sink: FilesSink,
  files: TaskFiles,
  signal: AbortSignal,
): Promise<void> {
  const pass = new Pass(sink, files, signal);
  try {
    await pass.write(batches);
    for (const bucket of pass.buckets()) await writePartitions(bucket, sink, files, signal);
  } finally {
    await pass.close();
  }
}

/** Writes the folders that fit, and leaves the rest of the rows in buckets, each for a pass of its own. */
class Pass {
  readonly #sink: FilesSink;
  readonly #files: TaskFiles;
  readonly #signal: AbortSignal;
  readonly #router: Router;
  readonly #forFolders = new HeldRows<string>();
  readonly #forBuckets = new HeldRows<number>();
  readonly #spill = new Spill();
  readonly #folders = new Set<string>();
  readonly #buckets = new Map<number, Spilled[]>();
  /** Of the last batch. */
  #destinationCount = 0;

  constructor(sink: FilesSink, files: TaskFiles, signal: AbortSignal) {
    this.#sink = sink;
    this.#files = files;
    this.#signal = signal;
    this.#router = new Router(sink.partitionBy);
  }

  async write(batches: AsyncIterable<Batch>): Promise<void> {
    for await (const batch of this.#joined(batches)) {
      const { rows, ended } = this.#router.route(batch);
      this.#destinationCount = rows.size;
      for (const folder of ended) await this.#end(folder);
      this.#hold(batch, rows);
      if (this.#forBuckets.bytes > MAX_BUCKET_BYTES) await this.#spillBuckets();
      while (this.#forFolders.bytes > MAX_FOLDER_BYTES) await this.#writeHeld(this.#forFolders.fullest);
    }
    for (const folder of this.#folders) await this.#end(folder);
  }

  *buckets(): Generator<AsyncIterable<Batch>> {
    for (const bucket of this.#buckets.keys()) yield this.#rowsOf(bucket);
  }

  close(): Promise<void> {
    return this.#spill.close();
  }

  async *#joined(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
    let waiting: Batch[] = [];
    let rows = 0;
    let bytes = 0;
    for await (const batch of batches) {
      if (batch.numRows === 0) continue;
      waiting.push(batch);
      rows += batch.numRows;
      bytes += bytesOf(batch.columns);
      if (rows < ROWS_PER_DESTINATION * this.#destinationCount && bytes < MAX_JOINED_BYTES) continue;
      const joined = concatBatches(batch.schema, waiting);
      waiting = [];
      rows = bytes = 0;
      yield joined;
    }
    if (waiting.length > 0) yield concatBatches(waiting[0].schema, waiting);
  }

  #hold(batch: Batch, routed: ReadonlyMap<Destination, readonly number[]>): void {
    const data = project(batch, this.#sink.schema);
    for (const [destination, rows] of routed) {
      const rowsOf = (all: Batch): Batch => (routed.size === 1 ? all : takeRows(all, Int32Array.from(rows)));
      if (typeof destination === "string") {
        this.#folders.add(destination);
        this.#forFolders.add(destination, rowsOf(data));
      } else {
        if (!this.#buckets.has(destination)) this.#buckets.set(destination, []);
        this.#forBuckets.add(destination, rowsOf(batch));
      }
    }
  }

  async #writeHeld(folder: string): Promise<void> {
    throwIfCancelled(this.#signal);
    for (const batch of this.#forFolders.take(folder)) await this.#files.add(folder, batch);
  }

  async #end(folder: string): Promise<void> {
    await this.#writeHeld(folder);
    await this.#files.end(folder);
    this.#folders.delete(folder);
  }

  async #spillBuckets(): Promise<void> {
    for (const [bucket, spilled] of this.#buckets)
      for (const batch of this.#forBuckets.take(bucket)) spilled.push(await this.#spill.write(batch));
  }

  async *#rowsOf(bucket: number): AsyncGenerator<Batch> {
    for (const spilled of this.#buckets.get(bucket)!) {
      throwIfCancelled(this.#signal);
      yield await this.#spill.read(spilled);
    }
    yield* this.#forBuckets.take(bucket);
  }
}

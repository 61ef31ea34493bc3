import type { Batch } from "@headrace/core";
import type { Turn } from "@headrace/core/sql";
import type { Command, ScanRequest } from "./protocol.js";

/** A scan may always be this many batches ahead of DuckDB. */
const MIN_BATCHES_AHEAD = 2;
const MAX_BYTES_AHEAD = 4 * 2 ** 20;
/** A source that takes longer over a batch has stalled. One that shares busy threads with others has not. */
const SOURCE_PATIENCE_MILLIS = 1000;

/** Reads some columns of one of a job's tables, by their places in its schema, and gives them in that order. */
export type Feed = (columns: readonly number[], signal: AbortSignal) => AsyncIterable<Batch>;

/** Sends the rows that a job's scans ask for. */
export class Scans {
  /** The first error of a source, which the user gets in place of DuckDB's. */
  failure: { readonly error: unknown } | undefined;
  readonly #feeds: readonly Feed[];
  readonly #send: (command: Command) => number;
  readonly #turn: Turn;
  readonly #controller = new AbortController();
  readonly #windows = new Map<number, Window>();
  readonly #serving: Promise<void>[] = [];

  constructor(feeds: readonly Feed[], send: (command: Command) => number, turn: Turn) {
    this.#feeds = feeds;
    this.#send = send;
    this.#turn = turn;
  }

  open(request: ScanRequest): void {
    const { signal } = this.#controller;
    if (signal.aborted) return;
    const serving = this.#serve(request).catch((error: unknown) => {
      if (signal.aborted) return;
      this.failure ??= { error };
      this.#send({ kind: "stop" });
    });
    this.#serving.push(serving);
  }

  taken(scan: number): void {
    this.#windows.get(scan)?.taken();
  }

  abort(): void {
    this.#controller.abort();
    for (const window of this.#windows.values()) window.close();
  }

  /** Resolves once every source has closed its files. */
  async close(): Promise<void> {
    this.abort();
    await Promise.all(this.#serving);
  }

  async #serve({ scan, table, columns }: ScanRequest): Promise<void> {
    const { signal } = this.#controller;
    const window = new Window();
    this.#windows.set(scan, window);
    let endWait = this.#turn.startWait(SOURCE_PATIENCE_MILLIS);
    try {
      // A job that only describes its result has no feeds.
      for await (const batch of this.#feeds[table]?.(columns, signal) ?? []) {
        endWait();
        if (signal.aborted) return;
        window.sent(this.#send({ kind: "rows", scan, rows: { numRows: batch.numRows, columns: batch.columns } }));
        await window.room();
        if (signal.aborted) return;
        endWait = this.#turn.startWait(SOURCE_PATIENCE_MILLIS);
      }
      this.#send({ kind: "rows", scan, rows: "end" });
    } finally {
      endWait();
      this.#windows.delete(scan);
    }
  }
}

/** The batches that are on their way to DuckDB. It starts small and grows, so that a LIMIT reads little. */
class Window {
  readonly #sizes: number[] = [];
  #bytes = 0;
  #maxBatches = MIN_BATCHES_AHEAD;
  #closed = false;
  #wake: (() => void) | undefined;

  sent(bytes: number): void {
    this.#sizes.push(bytes);
    this.#bytes += bytes;
  }

  taken(): void {
    this.#bytes -= this.#sizes.shift()!;
    this.#maxBatches++;
    this.#wake?.();
  }

  close(): void {
    this.#closed = true;
    this.#wake?.();
  }

  async room(): Promise<void> {
    while (this.#isFull() && !this.#closed) await new Promise<void>((wake) => (this.#wake = wake));
  }

  #isFull(): boolean {
    const batches = this.#sizes.length;
    return batches >= this.#maxBatches || (batches >= MIN_BATCHES_AHEAD && this.#bytes > MAX_BYTES_AHEAD);
  }
}

import { on } from "node:events";
import { isMainThread } from "node:worker_threads";
import { HeadraceError, type Batch, type Column, type Host, type Schema } from "@headrace/core";
import type { Command, Job, Reply, ScanAnswer, ScanQuestion } from "./protocol.js";
import { releaseThread, takeThread } from "./threads.js";

/** Reads some columns of one of a job's tables, by their places in its schema, and gives them in that order. */
export type Feed = (columns: readonly number[], signal: AbortSignal) => AsyncIterable<Batch>;

/** The schema of a query's result. No table is read. */
export async function describeJob(job: Job): Promise<Schema> {
  let found: Schema | undefined;
  for await (const { schema } of runJob({ ...job, sql: `SELECT * FROM (${job.sql}\n) LIMIT 0` })) found = schema;
  return found!;
}

/** Runs a statement on a DuckDB thread, and serves its scans from this one. The first batch is empty. */
export async function* runJob(
  job: Job,
  feeds: readonly Feed[] = [],
  host?: Pick<Host, "signal" | "report">,
): AsyncGenerator<Batch> {
  host?.signal.throwIfAborted();
  const thread = takeThread();
  const { worker } = thread;
  const replies = on(worker, "message") as AsyncIterableIterator<[Reply]>;
  const scans = new Scans(feeds);
  const send = (command: Command): void => worker.postMessage(command);
  let ended = false;

  function answer(question: ScanQuestion): void {
    void scans.next(question).then((rows) => {
      // A program's own thread may run live plugins that keep their buffers.
      thread.scans.postMessage(rows, isMainThread || typeof rows === "string" ? [] : [...largeBuffers(rows.columns)]);
      Atomics.store(thread.answered, 0, 1);
      Atomics.notify(thread.answered, 0);
    });
  }
  function stop(): void {
    scans.abort();
    send({ kind: "stop" });
  }
  async function receive(): Promise<Reply> {
    worker.ref();
    try {
      const [reply]: [Reply] = (await replies.next()).value;
      ended = reply.kind === "end";
      if (ended) releaseThread(thread);
      return reply;
    } catch (cause) {
      ended = true;
      throw new HeadraceError("WORKER_FAILED", `DuckDB could not run: ${(cause as Error).message}`, { cause });
    } finally {
      if (ended) await detach();
      else worker.unref();
    }
  }
  function detach(): Promise<unknown> {
    host?.signal.removeEventListener("abort", stop);
    thread.scans.off("message", answer);
    return replies.return!();
  }

  thread.scans.on("message", answer).unref();
  host?.signal.addEventListener("abort", stop);
  try {
    send({ kind: "start", job });
  } catch (cause) {
    void detach();
    releaseThread(thread);
    throw new HeadraceError("INVALID_ARGUMENT", "A parameter is not a value that SQL can take.", { cause });
  }
  try {
    for (;;) {
      const reply = await receive();
      if (reply.kind === "end") {
        if (scans.failure) throw scans.failure.error;
        host?.signal.throwIfAborted();
        if (reply.error !== undefined) throw queryError(reply.error);
        return;
      }
      send({ kind: "next" });
      if (reply.rounded > 0)
        host?.report(
          "bad-value",
          () => ({
            message: "a time lost its digits below the microsecond",
            remedy: "Use epoch_ns() in SQL to keep them.",
          }),
          reply.rounded,
        );
      yield reply.batch;
    }
  } finally {
    if (!ended) stop();
    while (!ended) await receive();
    await scans.close();
  }
}

/** Node lends small buffers from a pool, so those cannot be moved. */
function largeBuffers(columns: readonly Column[], found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  for (const { values, offsets, children = [] } of columns) {
    for (const array of [values, offsets])
      if (array?.buffer instanceof ArrayBuffer && array.buffer.byteLength > Buffer.poolSize) found.add(array.buffer);
    largeBuffers(children, found);
  }
  return found;
}

/** DuckDB's excerpt of the query is left out: it shows our rewriting, and not the user's text. */
function queryError(message: string): HeadraceError {
  const text = message.replace(/\s*\nLINE \d+:.*/s, "").replace(/\s*\n\s*/g, " ");
  if (text.startsWith("Out of Memory")) return new HeadraceError("LIMIT_EXCEEDED", text);
  if (text.startsWith("IO Error")) return new HeadraceError("IO_FAILED", text);
  return new HeadraceError(/^Binder Error: Referenced column/.test(text) ? "UNKNOWN_COLUMN" : "QUERY_FAILED", text);
}

/** The open scans of a job. Each reads one batch ahead. */
class Scans {
  /** The first error of a source, which the user gets in place of DuckDB's. */
  failure: { readonly error: unknown } | undefined;
  readonly #feeds: readonly Feed[];
  readonly #controller = new AbortController();
  readonly #open = new Map<number, { readonly batches: AsyncIterator<Batch>; ahead: Promise<IteratorResult<Batch>> }>();

  constructor(feeds: readonly Feed[]) {
    this.#feeds = feeds;
  }

  async next({ scan: id, table, columns }: ScanQuestion): Promise<ScanAnswer> {
    const { signal } = this.#controller;
    if (this.failure || signal.aborted) return "failed";
    try {
      if (!this.#open.has(id)) {
        const batches = this.#feeds[table](columns, signal)[Symbol.asyncIterator]();
        this.#open.set(id, { batches, ahead: batches.next() });
      }
      const scan = this.#open.get(id)!;
      const { done, value } = await scan.ahead;
      if (done) return "end";
      // After the answer has gone, since reading may hold this thread, and may reuse the batch's memory.
      scan.ahead = new Promise(setImmediate).then(() => scan.batches.next());
      scan.ahead.catch(() => undefined);
      return { numRows: value.numRows, columns: value.columns };
    } catch (error) {
      if (!signal.aborted) this.failure ??= { error };
      return "failed";
    }
  }

  abort(): void {
    this.#controller.abort();
  }

  async close(): Promise<void> {
    this.abort();
    await Promise.allSettled(
      Array.from(this.#open.values(), ({ batches, ahead }) => ahead.finally(() => batches.return?.())),
    );
  }
}

import type { Socket } from "node:net";
import { PassThrough } from "node:stream";
import { HeadraceError } from "@headrace/core";
import { errorFromData, type ErrorData } from "@headrace/core/runner";
import type { SparkOptions } from "../options.js";
import { readFrames } from "../protocol.js";
import { Submission } from "./submission.js";

export interface JobDescription {
  readonly program: object;
  /** What each task asks of Node, with its own part added. */
  readonly request: object;
  readonly parts: readonly object[];
  /** Runs the one part in each of the cluster's slots. */
  readonly everywhere?: boolean;
  /** Sends each task's result as it ends, and not all in order at the job's end. */
  readonly summarised?: boolean;
  /** The job is not done until its last attempt has stopped, even if it is cancelled. */
  readonly writes?: boolean;
}

export interface Job {
  /** What its tasks gave. Of several attempts at one task, only one is heard. */
  readonly bodies: AsyncIterable<Buffer>;
  /** Gives the number of tasks that the cluster can run at once, or rejects if the bodies are not all there. */
  readonly done: Promise<number>;
  cancel(): void;
}

type Header = { readonly job: number } & (
  { readonly type: "data" } | { readonly type: "end"; readonly slots: number; readonly error?: ErrorData }
);

interface Pending {
  readonly bodies: PassThrough;
  resolve(slots: number): void;
  reject(error: unknown): void;
}

/** The Node end of python/headrace_spark/driver.py. It keeps the process alive only while it has jobs. */
export class Driver {
  stopped = false;
  readonly #submission: Submission;
  readonly #pending = new Map<number, Pending>();
  readonly #unsent = new Map<number, string>();
  #socket: Socket | undefined;
  #lastJob = 0;

  constructor(options: SparkOptions) {
    this.#submission = new Submission(options, (socket) => void this.#listen(socket));
    void this.#submission.ended.then((error) => {
      this.stopped = true;
      for (const job of this.#pending.keys()) this.#end(job, error);
    });
  }

  submit(description: JobDescription): Job {
    const job = ++this.#lastJob;
    const bodies = new PassThrough({ objectMode: true });
    const done = new Promise<number>((resolve, reject) => this.#pending.set(job, { bodies, resolve, reject }));
    done.catch(() => undefined);
    this.#submission.keepAlive(true);
    if (this.stopped) void this.#submission.ended.then((error) => this.#end(job, error));
    const line = `${JSON.stringify({ type: "run", job, ...description })}\n`;
    if (this.#socket) this.#write(line);
    else this.#unsent.set(job, line);
    return { bodies, done, cancel: () => this.#cancel(job, description) };
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.#socket?.end();
    await this.#submission.stop(this.#socket !== undefined);
  }

  #cancel(job: number, { writes }: JobDescription): void {
    if (!this.#pending.has(job)) return;
    const sent = !this.#unsent.delete(job);
    if (sent) this.#write(`${JSON.stringify({ type: "cancel", job })}\n`);
    if (!sent || !writes) this.#end(job, new HeadraceError("CANCELLED", "The action was cancelled."));
  }

  #write(line: string): void {
    if (this.#socket?.writable) this.#socket.write(line);
  }

  async #listen(socket: Socket): Promise<void> {
    this.#socket = socket;
    for (const line of this.#unsent.values()) socket.write(line);
    this.#unsent.clear();
    try {
      for await (const { header, body } of readFrames<Header>(socket)) {
        if (header.type === "data") this.#pending.get(header.job)?.bodies.write(body);
        else this.#end(header.job, header.error ? errorFromData(header.error) : header.slots);
      }
    } catch {
      // The end of spark-submit tells more than a broken socket does.
    }
    await this.stop();
  }

  #end(job: number, outcome: number | Error): void {
    const pending = this.#pending.get(job);
    if (!pending) return;
    this.#pending.delete(job);
    pending.bodies.end();
    if (typeof outcome === "number") pending.resolve(outcome);
    else pending.reject(outcome);
    if (this.#pending.size === 0 && !this.stopped) this.#submission.keepAlive(false);
  }
}

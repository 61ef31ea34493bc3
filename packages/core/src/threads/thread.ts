import { Wakeup } from "../support/async.js";
import { errorFromData } from "../support/error-data.js";
import { HeadraceError, messageOf } from "../support/errors.js";
import type { Turn } from "../support/queue.js";
import { WINDOW_BYTES, type Request, type Response } from "./protocol.js";
import { startWorker } from "./start.js";

/** How long a cancelled job has to stop by itself before its thread is ended. */
const GRACE_MILLIS = 1000;
/** How long a thread has to end by itself. A plugin's timer or socket may keep it from doing so. */
const CLOSING_MILLIS = 250;
/** A job that sends nothing for this long is waiting for a server or the like, and lets another start. */
const SILENCE_MILLIS = 2000;

/** A job under way, whose items wait here until they are asked for. */
export interface RunningJob<Item> extends AsyncIterable<Item> {
  /** Settles when the thread has finished the job, well or badly. Items may still be waiting. */
  readonly finished: Promise<void>;
  /** Resolves once the job has stopped and closed its files. */
  cancel(): Promise<void>;
}

interface JobState {
  readonly queue: Extract<Response, { type: "item" }>[];
  readonly wakeup: Wakeup;
  readonly finish: () => void;
  readonly turn: Turn;
  /** The bytes in `queue`. */
  unconsumed: number;
  endWait?: () => void;
  error?: Error;
  cancelled: boolean;
}

/** One worker thread. It keeps the process alive only while somebody waits for it. */
export class Thread {
  readonly #worker = startWorker();
  readonly #exited = new Promise((resolve) => this.#worker.once("exit", resolve));
  readonly #jobs = new Map<number, JobState>();
  #nextId = 0;
  #waiters = 0;
  alive = true;

  constructor() {
    this.#worker.on("message", (response: Response) => this.#receive(response));
    this.#worker.on("error", (cause) => this.#die(`A worker thread crashed: ${messageOf(cause)}`, cause));
    this.#worker.on("exit", (code) => this.#die(`A worker thread exited with code ${code} before its task was done.`));
    this.#worker.unref();
  }

  get load(): number {
    return this.#jobs.size;
  }

  /** The turn ends with the job. */
  start<Item>(module: URL, input: unknown, turn: Turn): RunningJob<Item> {
    const id = this.#nextId++;
    try {
      this.#send({ type: "start", id, module: module.href, input });
    } catch (error) {
      turn.end();
      throw error;
    }
    const finished = new Promise<void>((finish) =>
      this.#jobs.set(id, { queue: [], wakeup: new Wakeup(), finish, turn, unconsumed: 0, cancelled: false }),
    );
    const job = this.#jobs.get(id)!;
    noteBacklog(job, 0);
    return {
      finished,
      cancel: () => this.#cancel(id, finished),
      [Symbol.asyncIterator]: () => this.#items<Item>(id, job),
    };
  }

  /** A thread that ends by itself runs its `beforeExit` listeners, in which plugins clean up. So it gets that chance. */
  async terminate(): Promise<void> {
    this.alive = false;
    this.#send({ type: "close" });
    const timer = setTimeout(() => {
      this.#die("The context was closed while an action was running.");
      void this.#worker.terminate();
    }, CLOSING_MILLIS);
    await this.#waitFor(this.#exited);
    clearTimeout(timer);
  }

  async *#items<Item>(id: number, job: JobState): AsyncGenerator<Item> {
    for (;;) {
      const next = job.queue.shift();
      if (next) {
        if (this.#jobs.has(id)) this.#send({ type: "consumed", id, bytes: next.bytes });
        noteBacklog(job, -next.bytes);
        yield next.item as Item;
      } else if (this.#jobs.has(id)) await this.#waitFor(job.wakeup.wait());
      else if (job.error) throw job.error;
      else return;
    }
  }

  async #cancel(id: number, finished: Promise<void>): Promise<void> {
    const job = this.#jobs.get(id);
    if (!job) return;
    job.cancelled = true;
    this.#send({ type: "cancel", id });
    // A decoder in an endless loop hears nothing. Its thread goes once no other action depends on it.
    const timer = setInterval(() => {
      if ([...this.#jobs.values()].every(({ cancelled }) => cancelled)) void this.terminate();
    }, GRACE_MILLIS);
    await this.#waitFor(finished);
    clearInterval(timer);
  }

  async #waitFor(event: Promise<unknown>): Promise<void> {
    if (this.#waiters++ === 0) this.#worker.ref();
    await event;
    if (--this.#waiters === 0) this.#worker.unref();
  }

  #send(request: Request): void {
    this.#worker.postMessage(request);
  }

  #receive(response: Response): void {
    if (response.type === "end") return this.#end(response.id, response.error && errorFromData(response.error));
    const job = this.#jobs.get(response.id);
    if (!job) return;
    job.queue.push(response);
    noteBacklog(job, response.bytes);
    job.wakeup.notify();
  }

  #end(id: number, error: Error | undefined): void {
    const job = this.#jobs.get(id);
    if (!job) return;
    this.#jobs.delete(id);
    job.error = error;
    job.turn.end();
    job.finish();
    job.wakeup.notify();
  }

  #die(message: string, cause?: unknown): void {
    this.alive = false;
    for (const id of this.#jobs.keys()) this.#end(id, new HeadraceError("WORKER_FAILED", message, { cause }));
  }
}

/** Tells the job's turn whether it works, or has filled its window and waits for its consumer. */
function noteBacklog(job: JobState, moreBytes: number): void {
  job.unconsumed += moreBytes;
  job.endWait?.();
  job.endWait = job.turn.startWait(job.unconsumed > WINDOW_BYTES ? 0 : SILENCE_MILLIS);
}

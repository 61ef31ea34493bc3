// A call into DuckDB holds a thread of Node's pool until it returns, and a query does not return while it waits for a
// source, which needs that same pool for its files. So DuckDB runs in a child process, which has a pool of its own.
import type { ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import { isMainThread } from "node:worker_threads";
import { HeadraceError } from "@headrace/core";
import { Channel } from "./channel.js";
import { JOBS_PER_PROCESS, type Addressed, type Command, type Reply } from "./protocol.js";
import { startProcess } from "./start.js";

/** A process takes a third of a second to start, and a query's jobs have the loading of its sources between them. */
const IDLE_MILLIS = 2500;
const KEPT_ERROR_CHARACTERS = 1000;

export interface Listener {
  receive(reply: Reply): void;
  /** The process has gone, and the job with it. */
  fail(why: string): void;
}

/** A job's line to its process. */
export interface Line {
  /** Returns the message's size in bytes. */
  send(command: Command): number;
  /** The program is kept alive only during such a wait, so that an abandoned result does not hold it. */
  waitFor<T>(event: Promise<T>): Promise<T>;
  close(): void;
}

/** Those of this thread. There is a second only while the first is full of jobs that wait for somebody. */
const processes = new Set<DuckProcess>();

export function openLine(listener: Listener): Line {
  const open = [...processes].find(({ load }) => load < JOBS_PER_PROCESS);
  return (open ?? new DuckProcess()).open(listener);
}

// Only the thread that started a process can collect it once it has ended. One left behind would be a zombie.
if (!isMainThread) process.on("beforeExit", () => processes.forEach((child) => child.endAndCollect()));

class DuckProcess {
  readonly #child: ChildProcess;
  readonly #socket: Socket;
  readonly #channel: Channel<Addressed<Command>, Addressed<Reply>>;
  readonly #jobs = new Map<number, Listener>();
  #nextId = 0;
  #waiters = 0;
  #errorText = "";
  #idleTimer: NodeJS.Timeout | undefined;

  constructor() {
    this.#child = startProcess();
    this.#child.on("error", ({ message }) => this.#fail(message));
    this.#child.on("close", (code, signal) => {
      this.#fail(this.#errorText.trim() || `its process ended with ${signal ?? `the code ${code}`}.`);
    });
    if (this.#child.pid === undefined)
      throw new HeadraceError(
        "WORKER_FAILED",
        "DuckDB's process could not be started. Check the limits on processes, open files and memory.",
      );
    const [, , errors, socket] = this.#child.stdio as unknown as Socket[];
    errors.setEncoding("utf8").unref();
    errors.on("data", (text: string) => (this.#errorText = (this.#errorText + text).slice(0, KEPT_ERROR_CHARACTERS)));
    this.#socket = socket.unref();
    this.#channel = new Channel(socket, (reply) => this.#jobs.get(reply.id)?.receive(reply));
    this.#child.unref();
    processes.add(this);
  }

  get load(): number {
    return this.#jobs.size;
  }

  open(listener: Listener): Line {
    const id = this.#nextId++;
    this.#jobs.set(id, listener);
    clearTimeout(this.#idleTimer);
    return {
      send: (command) => this.#channel.send({ ...command, id }),
      waitFor: (event) => this.#waitFor(event),
      close: () => {
        this.#jobs.delete(id);
        if (this.load === 0) this.#idleTimer = setTimeout(() => this.#end(), IDLE_MILLIS).unref();
      },
    };
  }

  endAndCollect(): void {
    this.#child.ref();
    this.#end();
  }

  /** The process ends when its socket does, so it never outlives the program. */
  #end(): void {
    processes.delete(this);
    this.#socket.destroy();
  }

  async #waitFor<T>(event: Promise<T>): Promise<T> {
    if (this.#waiters++ === 0) this.#hold("ref");
    try {
      return await event;
    } finally {
      if (--this.#waiters === 0) this.#hold("unref");
    }
  }

  #hold(how: "ref" | "unref"): void {
    this.#child[how]();
    for (const stream of [this.#child.stderr as Socket, this.#socket]) stream[how]();
  }

  #fail(why: string): void {
    processes.delete(this);
    for (const listener of this.#jobs.values()) listener.fail(why);
  }
}

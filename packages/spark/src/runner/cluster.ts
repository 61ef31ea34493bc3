import { randomUUID } from "node:crypto";
import { fileURLToPath } from "node:url";
import { deserialize } from "node:v8";
import type { Task, TaskEvent } from "@headrace/core";
import type { SparkOptions } from "../options.js";
import { divideTask, forwardedEnvironment, isSummarised, type SharedTask, type TaskPart } from "../protocol.js";
import { Driver, type Job } from "./driver.js";

/** The rows of a wave are all in the driver's memory at once. */
const MAX_WAVE_TASKS = 8;

/** Turns actions into Spark jobs. It keeps one driver, and starts another if that one stops. */
export class Cluster {
  readonly #options: SparkOptions;
  readonly #program: object;
  #driver: Driver | undefined;

  constructor(options: SparkOptions) {
    this.#options = options;
    this.#program = {
      commands: options.node === undefined ? [process.execPath, "node"] : [options.node],
      script: fileURLToPath(new URL("../child/main.js", import.meta.url)),
      owner: randomUUID(),
    };
  }

  async *run(tasks: AsyncIterable<Task>, signal: AbortSignal): AsyncGenerator<TaskEvent> {
    const parts: TaskPart[] = [];
    let shared: SharedTask | undefined;
    for await (const task of tasks) {
      const divided = divideTask(task);
      shared = divided.shared;
      parts.push(divided.part);
    }
    if (!shared) return;
    signal.throwIfAborted();

    if (!this.#driver || this.#driver.stopped) this.#driver = new Driver(this.#options);
    const driver = this.#driver;
    const common = { shared, env: forwardedEnvironment(this.#options.env) };
    const summarised = isSummarised(shared);
    const writes = shared.sink?.kind === "files";
    const jobs = new Set<Job>();
    const submit = (op: "check" | "events", some: readonly TaskPart[]): Job => {
      signal.throwIfAborted();
      const settings = op === "check" ? { everywhere: true } : { summarised, writes };
      const job = driver.submit({ program: this.#program, request: { op, ...common }, parts: some, ...settings });
      jobs.add(job);
      return job;
    };
    const cancel = (): void => jobs.forEach((job) => job.cancel());

    signal.addEventListener("abort", cancel);
    try {
      const slots = await submit("check", parts.slice(0, 1)).done;
      // Summaries come as tasks end. Rows come in order, a wave at a time, and one wave ahead of the consumer.
      const size = summarised ? parts.length : Math.min(slots, MAX_WAVE_TASKS);
      let job: Job | undefined = submit("events", parts.splice(0, size));
      while (job) {
        const current: Job = job;
        if (!summarised) await current.done;
        job = parts.length > 0 ? submit("events", parts.splice(0, size)) : undefined;
        for await (const body of current.bodies) yield deserialize(body);
        await current.done;
        jobs.delete(current);
      }
    } finally {
      signal.removeEventListener("abort", cancel);
      cancel();
      // The caller is about to remove the directory that these tasks write to.
      if (writes) await Promise.allSettled(Array.from(jobs, (job) => job.done));
    }
  }

  async close(): Promise<void> {
    await this.#driver?.stop();
  }
}

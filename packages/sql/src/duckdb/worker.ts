// DuckDB calls table functions synchronously, so it has a thread of its own, which can block until rows arrive.
import { randomUUID } from "node:crypto";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import { DuckDBInstance, ResultReturnType } from "@duckdb/node-api";
import type { Batch } from "@headrace/core";
import { bindParams } from "./params.js";
import type { Command, Job, Reply } from "./protocol.js";
import { ResultReader } from "./read-vectors.js";
import { ScanFunction } from "./scan-function.js";

const instance = await DuckDBInstance.create(":memory:", {
  autoinstall_known_extensions: "false",
  autoload_known_extensions: "false",
  temp_directory: join(tmpdir(), `headrace-${randomUUID()}`),
  enable_external_file_cache: "false",
});
const connection = await instance.connect();
await connection.run("SET TimeZone = 'UTC'; SET Calendar = 'gregorian'");
const scans = new ScanFunction(workerData);
connection.registerTableFunction(scans.definition);

let current: Run | undefined;

/** One job, whose batches go out as they are asked for. */
class Run {
  #stopped = false;
  #resume: (() => void) | undefined;
  #interrupts: NodeJS.Timeout | undefined;

  async start(job: Job): Promise<void> {
    let error: string | undefined;
    try {
      await this.#stream(job);
    } catch (cause) {
      error = (cause as Error).message;
    }
    clearInterval(this.#interrupts);
    current = undefined;
    // Another statement ends a result that was not read to its end, and frees its memory.
    await connection.run("SELECT 1").catch(() => undefined);
    scans.tables = [];
    reply({ kind: "end", error });
  }

  next(): void {
    this.#resume?.();
  }

  stop(): void {
    this.#stopped = true;
    // DuckDB forgets an interrupt that comes just before a statement starts.
    this.#interrupts ??= setInterval(() => connection.interrupt(), 10);
    this.next();
  }

  async #stream({ sql, params = [], tables = [], serial }: Job): Promise<void> {
    await connection.run(serial ? "SET threads = 1" : "RESET threads");
    scans.tables = tables;
    const statement = await connection.prepare(sql);
    try {
      bindParams(statement, params);
      const result = await statement.stream();
      const reader = new ResultReader(result);
      for (let batch: Batch | undefined = reader.empty(); batch && !this.#stopped;) {
        const asked = new Promise<void>((resolve) => (this.#resume = resolve));
        reply({ kind: "batch", batch, rounded: reader.flushRounded() });
        batch = await reader.next();
        await asked;
      }
      if (result.returnType !== ResultReturnType.INVALID || this.#stopped) return;
      // A stream that fails merely ends, and the bindings do not give its error. A run that keeps no rows does.
      const again = await connection.prepare(`EXPLAIN ANALYZE ${sql}`);
      bindParams(again, params);
      await again.run().finally(() => again.destroySync());
      throw new Error("The query failed partway, and did not fail again when it was run to learn why.");
    } finally {
      statement.destroySync();
    }
  }
}

function reply(message: Reply): void {
  parentPort!.postMessage(message);
}

parentPort!.on("message", (command: Command) => {
  if (command.kind === "start") void (current = new Run()).start(command.job);
  else current?.[command.kind]();
});

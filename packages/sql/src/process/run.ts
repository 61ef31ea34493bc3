import {
  ResultReturnType,
  type DuckDBConnection,
  type DuckDBPreparedStatement,
  type DuckDBResult,
} from "@duckdb/node-api";
import type { SqlParams } from "@headrace/core";
import type { Command, Job, Reply } from "../duckdb/protocol.js";
import { identifier } from "../text/quote.js";
import { connect, noteFailure, type Session } from "./databases.js";
import { Outbox } from "./outbox.js";
import { bindParams } from "./params.js";
import { ResultReader } from "./read-vectors.js";
import { JobTables } from "./scan-function.js";

const INTERRUPT_MILLIS = 10;

export type { Run };

type Replier = (...messages: readonly Reply[]) => void;

export function startRun(job: Job, reply: Replier): Run {
  const run = new Run(job, reply);
  void run.finish().then((error) => reply({ kind: "end", error }));
  return run;
}

/** One job, whose batches go out as they are asked for. Between two of them it holds no thread. */
class Run {
  readonly #job: Job;
  readonly #reply: Replier;
  readonly #tables: JobTables;
  /** Present while there may be a statement to interrupt. */
  #connection: DuckDBConnection | undefined;
  #stopped = false;
  #outbox: Outbox | undefined;

  constructor(job: Job, reply: Replier) {
    this.#job = job;
    this.#reply = reply;
    this.#tables = new JobTables(job.tables ?? [], reply);
  }

  receive(command: Exclude<Command, { kind: "start" }>): void {
    if (command.kind === "rows") return this.#tables.add(command.scan, command.rows);
    if (command.kind === "next") return this.#outbox?.ask();
    if (this.#stopped) return;
    this.#stopped = true;
    this.#outbox?.clear();
    this.#interrupt();
  }

  /** Runs the job to its end, and gives the text of its error, if any. */
  async finish(): Promise<string | undefined> {
    try {
      await this.#runIn(await connect(this.#job.database));
      return undefined;
    } catch (error) {
      const { message } = error as Error;
      noteFailure(this.#job.database, message);
      return message;
    }
  }

  async #runIn({ connection, scans }: Session): Promise<void> {
    const withdraw = scans.offer(connection, this.#tables);
    this.#connection = connection;
    try {
      const { variables = {}, setup = [] } = this.#job;
      for (const [name, value] of Object.entries(variables))
        await run(connection, `SET VARIABLE ${identifier(name)} = $1`, [value]);
      for (const statement of setup) await connection.run(statement);
      if (!this.#stopped) await this.#stream(connection);
    } finally {
      this.#connection = undefined;
      this.#tables.close();
      // Another statement ends a result that was not read to its end. Closing would do so too, but on this thread,
      // which the result's last tasks may be waiting for.
      await connection.run("SELECT 1").catch(() => undefined);
      withdraw();
      connection.disconnectSync();
    }
  }

  async #stream(connection: DuckDBConnection): Promise<void> {
    const { sql, params = [] } = this.#job;
    const failed = await prepared(connection, sql, params, async (statement) => {
      const result = await statement.stream();
      await this.#send(result);
      return result.returnType === ResultReturnType.INVALID;
    });
    if (!failed || this.#stopped) return;
    // A stream that fails merely ends, and the bindings do not give its error. A run that keeps no rows does.
    await run(connection, `EXPLAIN ANALYZE ${sql}`, params);
    throw new Error("The query failed partway, and did not fail again when it was run to learn why.");
  }

  async #send(result: DuckDBResult): Promise<void> {
    const reader = new ResultReader(result);
    const outbox = new Outbox((batches) => {
      const last = batches.at(-1);
      const replies = batches.map<Reply>((batch) => ({
        kind: "batch",
        batch,
        awaitsNext: batch === last,
        rounded: reader.flushRounded(),
      }));
      this.#reply(...replies);
    });
    this.#outbox = outbox;
    try {
      await outbox.add(reader.empty());
      while (!this.#stopped) {
        const batch = await reader.next();
        if (!batch || this.#stopped) break;
        await outbox.add(batch);
      }
    } finally {
      if (this.#stopped) outbox.clear();
      await outbox.flush();
    }
  }

  /** Again and again, since DuckDB forgets an interrupt that comes just before a statement starts. */
  #interrupt(): void {
    if (!this.#connection) return;
    this.#connection.interrupt();
    setTimeout(() => this.#interrupt(), INTERRUPT_MILLIS);
  }
}

async function run(connection: DuckDBConnection, sql: string, params: SqlParams): Promise<void> {
  await prepared(connection, sql, params, (statement) => statement.run());
}

async function prepared<T>(
  connection: DuckDBConnection,
  sql: string,
  params: SqlParams,
  use: (statement: DuckDBPreparedStatement) => Promise<T>,
): Promise<T> {
  const statement = await connection.prepare(sql);
  try {
    bindParams(statement, params);
    return await use(statement);
  } finally {
    statement.destroySync();
  }
}

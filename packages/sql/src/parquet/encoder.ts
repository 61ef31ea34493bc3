import { createReadStream } from "node:fs";
import { dirname } from "node:path";
import { PassThrough } from "node:stream";
import { leafCount, quoted } from "@headrace/core/plugin";
import type { Batch, Encoder, Host, Schema } from "@headrace/core";
import { bytesOf } from "@headrace/core/sql";
import { runJob } from "../duckdb/client.js";
import { sqlSchema } from "../duckdb/names.js";
import type { Job } from "../duckdb/protocol.js";
import { scanSql } from "../duckdb/scan-sql.js";
import { literal } from "../text/quote.js";
import { temporaryFile, type LocalFile } from "./local-file.js";
import { copies, WritingTask } from "./queues.js";

/** A file gets a job in DuckDB while it is open only past this size, since a partitioned write has hundreds open. */
const HELD_BYTES = 16 * 2 ** 20;
const GROUP_CELLS = 2_000_000;
const NO_BYTES = new Uint8Array(0);

interface Settings {
  readonly compression: string;
  readonly rowGroupSize?: number;
}

/** Streams batches through DuckDB's COPY into a temporary file, and gives that file's bytes at the end. */
export class ParquetEncoder implements Encoder {
  readonly #schema: Schema;
  readonly #options: Settings;
  readonly #host: Host;
  readonly #queue = new PassThrough({ objectMode: true, highWaterMark: 1 });
  /** Aborts when the file is abandoned. */
  readonly #controller = new AbortController();
  #heldBytes = 0;
  #task: WritingTask | undefined;
  #file: LocalFile | undefined;
  #copying: Promise<void> | undefined;

  constructor(schema: Schema, settings: Settings, host: Host) {
    this.#schema = schema;
    this.#options = settings;
    this.#host = host;
  }

  encode(batch: Batch): Promise<Uint8Array> {
    return this.#inTurn(async () => {
      if (this.#heldBytes === 0) this.#reportRenames();
      const taken = new Promise((resolve) => this.#queue.write(batch, resolve));
      this.#heldBytes += bytesOf(batch.columns);
      if (this.#heldBytes <= HELD_BYTES) return NO_BYTES;
      if (!this.#copying) (this.#copying = this.#copy()).catch(() => undefined);
      await taken;
      if (this.#queue.destroyed) await this.#copying;
      return NO_BYTES;
    });
  }

  async *finish(): AsyncGenerator<Uint8Array> {
    await this.#inTurn(() => {
      this.#queue.end();
      return (this.#copying ??= this.#task!.afterItsOtherFiles(() => this.#copy()));
    });
    yield* createReadStream(this.#file!.path, { highWaterMark: 2 ** 20 });
  }

  async close(): Promise<void> {
    this.#abandon();
    await this.#copying?.catch(() => undefined);
    this.#task?.closeFile(this.#abandon);
    await this.#file?.release();
  }

  readonly #abandon = (): void => {
    this.#controller.abort();
    this.#queue.destroy();
  };

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    this.#task ??= WritingTask.openFile(this.#host.signal, this.#abandon);
    return this.#task.inTurn(work);
  }

  #reportRenames(): void {
    for (const [index, { name }] of sqlSchema(this.#schema).fields.entries()) {
      const original = this.#schema.fields[index].name;
      if (name === original) continue;
      this.#host.report("renamed-column", () => ({
        message: `names in Parquet ignore case and are never empty, so ${quoted(original)} became ${quoted(name)}`,
        remedy: "Give it a name of your own in SQL.",
      }));
    }
  }

  async #copy(): Promise<void> {
    const { compression, rowGroupSize = usualGroupRows(this.#schema) } = this.#options;
    const queue = this.#queue;
    async function* feed(columns: readonly number[]): AsyncGenerator<Batch> {
      for await (const batch of queue) yield { ...batch, columns: columns.map((index) => batch.columns[index]) };
    }
    try {
      this.#controller.signal.throwIfAborted();
      this.#file = await temporaryFile();
      const codec = compression === "none" ? "uncompressed" : compression;
      const settings = `FORMAT parquet, COMPRESSION ${literal(codec)}, ROW_GROUP_SIZE ${rowGroupSize}`;
      const table = sqlSchema(this.#schema);
      const sql = `COPY ${scanSql(0, table)} TO ${literal(this.#file.path)} (${settings})`;
      const host = { signal: this.#controller.signal, report: () => undefined };
      const job: Job = { database: "serial", sql, tables: [table], scratch: dirname(this.#file.path) };
      const results = runJob(job, { queue: copies, feeds: [feed], host });
      while (!(await results.next()).done);
    } finally {
      queue.destroy();
    }
  }
}

/** DuckDB's own default, less for a wide table: a group is held in memory, at 16 bytes or more for each cell. */
function usualGroupRows(schema: Schema): number {
  return Math.max(2048, Math.min(122_880, Math.floor(GROUP_CELLS / Math.max(1, leafCount(schema)))));
}

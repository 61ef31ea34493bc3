import { randomUUID } from "node:crypto";
import { open, rm, type FileHandle } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Batch } from "../../columns/batch.js";
import { HeadraceError, messageOf, throwIfCancelled } from "../../support/errors.js";
import { free, own } from "../../threads/free.js";

/** Where a batch lies in the file. */
interface Spilled {
  readonly position: number;
  readonly length: number;
}

/** Numbered lists of batches. Their temporary file is made on first use, and has no name, so even a kill leaves nothing. */
export class Buckets {
  readonly #signal: AbortSignal;
  readonly #lists = new Map<number, (Batch | Spilled)[]>();
  #file: FileHandle | undefined;
  #length = 0;

  constructor(signal: AbortSignal) {
    this.#signal = signal;
  }

  /** Adds a batch, in memory. */
  keep(bucket: number, batch: Batch | Spilled): void {
    if (!this.#lists.has(bucket)) this.#lists.set(bucket, []);
    this.#lists.get(bucket)!.push(batch);
  }

  /** Adds a batch, in the file. */
  async spill(bucket: number, batch: Batch): Promise<void> {
    const bytes = serialize(batch);
    free(batch.columns);
    this.keep(bucket, { position: this.#length, length: bytes.length });
    this.#length += bytes.length;
    this.#file ??= await openNameless().catch(fail);
    await this.#file.appendFile(bytes).catch(fail);
  }

  /** Each bucket can be read once. */
  *read(): Generator<AsyncIterable<Batch>> {
    for (const list of this.#lists.values()) yield this.#batchesOf(list.splice(0));
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }

  async *#batchesOf(list: readonly (Batch | Spilled)[]): AsyncGenerator<Batch> {
    for (const entry of list) {
      throwIfCancelled(this.#signal);
      yield "position" in entry ? await this.#readBack(entry) : entry;
    }
  }

  async #readBack({ position, length }: Spilled): Promise<Batch> {
    const bytes = Buffer.allocUnsafeSlow(length);
    const { bytesRead } = await this.#file!.read(bytes, 0, length, position).catch(fail);
    if (bytesRead < length) fail(new Error("a file was cut short"));
    return own(deserialize(bytes));
  }
}

async function openNameless(): Promise<FileHandle> {
  const path = join(tmpdir(), `headrace-${randomUUID()}`);
  const file = await open(path, "ax+", 0o600);
  await rm(path);
  return file;
}

function fail(cause: unknown): never {
  const problem = `Rows of this many partitions wait in ${tmpdir()}, which failed: ${messageOf(cause)}.`;
  throw new HeadraceError("IO_FAILED", `${problem} Set TMPDIR to a disk with room for them.`, { cause });
}

import { randomUUID } from "node:crypto";
import { open, rm, type FileHandle } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Batch } from "../../columns/batch.js";
import { HeadraceError, messageOf } from "../../support/errors.js";

/** Where a batch lies in the file. */
export interface Spilled {
  readonly position: number;
  readonly length: number;
}

/** A temporary file of batches. It is made on first use, and has no name from then on, so even a kill leaves nothing. */
export class Spill {
  #file: FileHandle | undefined;
  #length = 0;

  async write(batch: Batch): Promise<Spilled> {
    const bytes = serialize(batch);
    const position = this.#length;
    this.#length += bytes.length;
    try {
      this.#file ??= await openNameless();
      await this.#file.appendFile(bytes);
    } catch (cause) {
      throw failure(cause);
    }
    return { position, length: bytes.length };
  }

  async read({ position, length }: Spilled): Promise<Batch> {
    const bytes = Buffer.allocUnsafeSlow(length);
    try {
      const { bytesRead } = await this.#file!.read(bytes, 0, length, position);
      if (bytesRead < length) throw new Error("a file was cut short");
    } catch (cause) {
      throw failure(cause);
    }
    return deserialize(bytes);
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }
}

async function openNameless(): Promise<FileHandle> {
  const path = join(tmpdir(), `headrace-${randomUUID()}`);
  const file = await open(path, "ax+", 0o600);
  await rm(path);
  return file;
}

function failure(cause: unknown): HeadraceError {
  const problem = `Rows of this many partitions wait in ${tmpdir()}, which failed: ${messageOf(cause)}.`;
  return new HeadraceError("IO_FAILED", `${problem} Set TMPDIR to a disk with room for them.`, { cause });
}

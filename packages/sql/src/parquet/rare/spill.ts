import { randomUUID } from "node:crypto";
import { open, rm, type FileHandle } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { HeadraceError } from "@headrace/core/plugin";
import type { Source } from "../read/source.js";

const PIECE_BYTES = 1 << 20;

/** Puts a long stream into a file without a name, of which nothing is left however the program ends. It empties `held`. */
export async function spill(file: string, held: Uint8Array[], rest: AsyncIterable<Uint8Array>): Promise<Source> {
  const onDisk = <T>(work: Promise<T>): Promise<T> =>
    work.catch((cause: Error) => {
      const message = `Parquet is read from its end, so this input must wait on disk. Set TMPDIR to a folder with room for it: ${cause.message}`;
      throw new HeadraceError("IO_FAILED", message, { place: { file }, cause });
    });
  const path = join(tmpdir(), `headrace-${randomUUID()}`);
  const handle = await onDisk(open(path, "wx+", 0o600));
  try {
    await onDisk(rm(path));
    for (const chunk of held.splice(0)) await onDisk(handle.appendFile(chunk));
    for await (const chunk of rest) await onDisk(handle.appendFile(chunk));
    const { size } = await handle.stat();
    return { size, read: (start, end) => readRange(handle, start, end), close: () => handle.close() };
  } catch (error) {
    await handle.close();
    throw error;
  }
}

async function* readRange(handle: FileHandle, start: number, end: number): AsyncGenerator<Uint8Array> {
  for (let position = start; position < end;) {
    const buffer = Buffer.allocUnsafe(Math.min(PIECE_BYTES, end - position));
    const { bytesRead } = await handle.read({ buffer, position });
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

import { closeSync, openSync, readSync } from "node:fs";
import { open } from "node:fs/promises";
import type { FileStatus } from "../../plugin/store.js";
import { giveWay, type Awaitable } from "../../support/async.js";
import { KIB } from "../../support/bytes.js";
import { fileChanged } from "../changed.js";
import { allocateChunk, CHUNK_BYTES } from "../chunks.js";
import { failure, isAbsence } from "./errors.js";
import { nativePath } from "./paths.js";
import { ChangeWatch } from "./version.js";

/** Handing a call to Node's I/O threads takes longer than reading this much, so a smaller file is read on the spot. */
const SMALL_FILE_BYTES = 128 * KIB;
/** A chunk comes from the system's cache in far less, so a read that takes this long has waited for a disk. */
const SLOW_READ_MILLIS = 2;

interface OpenFile {
  readonly descriptor: number;
  /** Gives the number of bytes that were read. */
  read(buffer: Uint8Array, length: number, position: number): Awaitable<number>;
  close(): Awaitable<void>;
}

/** A range of a file. With a version, each chunk is known to be of the listed bytes before it is handed on. */
export async function* readRange(status: FileStatus, start: number, end: number): AsyncGenerator<Uint8Array> {
  const { path, size, version } = status;
  const watch = version === undefined ? undefined : new ChangeWatch(status);
  const stop = watch ? Math.min(end, size) : end;
  if (start >= stop) return;
  let file: OpenFile | undefined;
  try {
    await giveWay();
    file = size <= SMALL_FILE_BYTES ? openSmall(path) : await openLarge(path);
    for (let position = start; position < stop;) {
      const wanted = Math.min(CHUNK_BYTES, stop - position);
      const chunk = allocateChunk(wanted);
      const length = await file.read(chunk, wanted, position);
      await watch?.check(file.descriptor);
      if (length === 0) return;
      position += length;
      yield chunk.subarray(0, length);
    }
  } catch (error) {
    throw isAbsence(error) ? fileChanged(path, "renamed or removed", "PATH_NOT_FOUND") : failure(error, path);
  } finally {
    await file?.close();
  }
}

function openSmall(path: string): OpenFile {
  const descriptor = openSync(nativePath(path), "r");
  return {
    descriptor,
    read: (buffer, length, position) => readSync(descriptor, buffer, 0, length, position),
    close: () => closeSync(descriptor),
  };
}

/**
 * Where workers keep every core busy, an I/O thread only interrupts them, and leaves the bytes in another core's cache.
 * So a worker reads on the spot, until it has to wait for a disk.
 */
async function openLarge(path: string): Promise<OpenFile> {
  const handle = await open(nativePath(path));
  let onTheSpot = !process.getBuiltinModule("node:worker_threads").isMainThread;
  return {
    descriptor: handle.fd,
    async read(buffer, length, position) {
      if (!onTheSpot) return (await handle.read(buffer, 0, length, position)).bytesRead;
      await giveWay();
      const start = performance.now();
      const bytesRead = readSync(handle.fd, buffer, 0, length, position);
      onTheSpot = performance.now() - start < SLOW_READ_MILLIS;
      return bytesRead;
    },
    close: () => handle.close(),
  };
}

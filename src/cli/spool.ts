// A source is read twice, for its schema and for its rows, so piped input goes to a private file until the exit.
import { createReadStream, open as openDescriptor, rmSync, statSync } from "node:fs";
import { mkdtemp, open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { addAbortSignal, type Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { promisify } from "node:util";
import { HeadraceError } from "@headrace/core";
import type { Pace } from "./pace.js";

/** Core's sample is no larger, so one chunk of this size fills it with no wait. */
const REPLAY_BYTES = 8 << 20;
const FILE_NAME = "stdin";

type Chunks = AsyncIterator<Uint8Array, undefined>;
type NextChunk = ReturnType<Chunks["next"]>;

/** Piped input, as far as it has come. */
export interface Spooled {
  readonly file: string;
  /** Set if it has not ended: all of it, from its start. */
  readonly stream?: AsyncIterable<Uint8Array>;
}

export function isPipe(path: string): boolean {
  try {
    return isStandardInput(path) || statSync(path).isFIFO();
  } catch {
    return false;
  }
}

/** Keeps a pipe's bytes until it ends or, given a `pace`, until that finds it to be a live one. */
export async function spool(path: string, signal: AbortSignal, pace?: Pace): Promise<Spooled> {
  const folder = await mkdtemp(join(tmpdir(), "headrace-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  const file = join(folder, FILE_NAME);
  try {
    const pipe: Readable = addAbortSignal(signal, await openPipe(path));
    const chunks: Chunks = pipe[Symbol.asyncIterator]();
    const handle = await open(file, "w");
    try {
      for (;;) {
        const next = chunks.next();
        if (pace && !(await comesInTime(next, pace))) return { file, stream: resumed(file, next, chunks, pipe) };
        const { done, value } = await next;
        if (done) return { file };
        await handle.writeFile(value);
        pace?.add(value);
      }
    } finally {
      await handle.close();
    }
  } catch (cause) {
    if (signal.aborted) throw new HeadraceError("CANCELLED", "Interrupted.", { cause });
    throw new HeadraceError(
      "IO_FAILED",
      `Cannot keep the input in ${folder}: ${(cause as Error).message}. Set TMPDIR to a larger disk.`,
      { cause },
    );
  }
}

function isStandardInput(path: string): boolean {
  return path === "-" || path === "/dev/stdin";
}

/**
 * A read of a named pipe as a file cannot be interrupted, and would keep the command from ending. As a socket, its end
 * is not seen on every system.
 */
async function openPipe(path: string): Promise<Readable> {
  if (isStandardInput(path)) return process.stdin;
  if (process.platform !== "linux") return createReadStream(path);
  const { Socket } = await import("node:net");
  return new Socket({ fd: await promisify(openDescriptor)(path, "r"), readable: true, writable: false });
}

function comesInTime(next: NextChunk, { millisLeft }: Pace): Promise<boolean> {
  return new Promise((resolve, reject) => {
    // After a stall of our own, what is in the pipe still gets its turn.
    const giveUp = (): void => void setImmediate().then(() => resolve(false));
    const timer = millisLeft === undefined ? undefined : setTimeout(giveUp, Math.max(1, millisLeft));
    next.finally(() => clearTimeout(timer)).then(() => resolve(true), reject);
  });
}

/** What was kept, then the rest. Its `return` closes the pipe even while a read waits, or the command could not end. */
function resumed(file: string, next: NextChunk, chunks: Chunks, pipe: Readable): AsyncIterable<Uint8Array> {
  async function* all(): AsyncGenerator<Uint8Array> {
    yield* createReadStream(file, { highWaterMark: REPLAY_BYTES });
    for (let item = await next; !item.done; item = await chunks.next()) yield item.value;
  }
  const iterator = all();
  const close = (): Promise<IteratorResult<Uint8Array>> => {
    pipe.destroy();
    return iterator.return(undefined);
  };
  const stream = {
    name: FILE_NAME,
    // It has kept us waiting already, so core need not wait again to fill its sample.
    [Symbol.for("headrace.patience")]: 0,
    [Symbol.asyncIterator]: () => ({ next: () => iterator.next(), return: close }),
  };
  return stream;
}

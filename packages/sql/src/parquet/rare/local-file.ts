import { mkdtemp, open, rm, statfs } from "node:fs/promises";
import { tmpdir } from "node:os";
import { isAbsolute, join } from "node:path";
import type { FileInput } from "@headrace/core/plugin";
import { readPieces, type Source } from "../read/source.js";

/** A file ends with its footer, the footer's length, and `PAR1`. */
const TAIL_BYTES = 8;
/** Linux keeps the files here in memory. */
const SHARED_MEMORY = "/dev/shm";
/** Other actions may be copying their files there at the same time. */
const ROOM_FACTOR = 8;

/** DuckDB reads only files of this machine. */
export interface LocalFile {
  readonly path: string;
  /** Rejects if the file has changed while it was in use. */
  release(): Promise<void>;
}

/** A name in a private folder. */
async function temporaryFile(parent = tmpdir()): Promise<LocalFile> {
  const folder = await mkdtemp(join(parent, "headrace-"));
  return { path: join(folder, "data.parquet"), release: () => rm(folder, { recursive: true, force: true }) };
}

/** The input itself if it is a plain local file whose name DuckDB would not take for a pattern, or else a copy. */
export async function localFile(input: FileInput, source: Source, part: "footer" | "whole"): Promise<LocalFile> {
  if (input.readRange && isAbsolute(input.file) && !/[*?[\]{}\\]/.test(input.file)) {
    // DuckDB opens whatever has the name. A read of our own, before and after, fails unless that is the listed file.
    const check = async (): Promise<void> => void (await tailOf({ size: source.size, read: input.readRange! }));
    await check();
    return { path: input.file, release: check };
  }
  const copy = (await fileInMemory(input.file, source.size)) ?? (await temporaryFile());
  try {
    let position = part === "footer" ? await footerStart(source) : 0;
    const handle = await open(copy.path, "w");
    try {
      await handle.truncate(position);
      if (position >= 4) await handle.write("PAR1", 0);
      for await (const chunk of source.read(position, source.size))
        for (let done = 0; done < chunk.length;) {
          const { bytesWritten } = await handle.write(chunk, done, chunk.length - done, position);
          [done, position] = [done + bytesWritten, position + bytesWritten];
        }
    } finally {
      await handle.close();
    }
    return copy;
  } catch (error) {
    await copy.release();
    throw error;
  }
}

/** For bytes that a program holds, which should not reach a disk. Undefined where the system has no room for them. */
async function fileInMemory(file: string, size: number): Promise<LocalFile | undefined> {
  if (!file.startsWith("input://")) return undefined;
  try {
    const { bavail, bsize } = await statfs(SHARED_MEMORY);
    return size * ROOM_FACTOR < bavail * bsize ? await temporaryFile(SHARED_MEMORY) : undefined;
  } catch {
    return undefined;
  }
}

async function footerStart(source: Source): Promise<number> {
  return source.size - TAIL_BYTES - (await tailOf(source)).readUInt32LE();
}

async function tailOf(source: Source): Promise<Buffer> {
  return Buffer.concat(await readPieces(source, [source.size - TAIL_BYTES, source.size]));
}

import { closeSync, openSync, readSync, statSync, type Stats } from "node:fs";
import { link, mkdir, open, readdir, rename, rm } from "node:fs/promises";
import { dirname, resolve, sep } from "node:path";
import type { FileStatus, Store, StoreProvider } from "../plugin/store.js";
import { giveWay, type AnyIterable } from "../support/async.js";
import { KIB } from "../support/bytes.js";
import { explained, HeadraceError } from "../support/errors.js";
import { allocateChunk, CHUNK_BYTES } from "./chunks.js";

/** Handing a call to Node's I/O threads takes longer than a `stat`, or than reading this much, so those are made here. */
const SMALL_FILE_BYTES = 128 * KIB;

class LocalStore implements Store {
  async stat(path: string): Promise<FileStatus | undefined> {
    await giveWay();
    return statusOf(nativePath(path), path);
  }

  async list(path: string): Promise<FileStatus[]> {
    const directory = nativePath(path);
    const prefix = directory.endsWith(sep) ? directory : directory + sep;
    const statuses: FileStatus[] = [];
    for (const entry of await readdir(directory, { withFileTypes: true }).catch(failAt(path))) {
      const usable = entry.isFile() || entry.isDirectory() || entry.isSymbolicLink();
      const status = usable && statusOf(prefix + entry.name, prefix + entry.name);
      if (status) statuses.push(status);
      await giveWay();
    }
    return statuses;
  }

  async *read({ path, size }: FileStatus, start: number, end: number): AsyncGenerator<Uint8Array> {
    let position = start;
    // One byte more than the listing promised shows whether the file has grown, without another call.
    const wanted = (): number =>
      Math.min(CHUNK_BYTES, end - position, position <= size ? size - position + 1 : Infinity);
    const isLast = (count: number, asked: number): boolean => count === 0 || (count < asked && position === size);

    if (size <= SMALL_FILE_BYTES && start < end) {
      await giveWay();
      const asked = wanted();
      const bytes = readAtOnce(path, position, asked);
      position += bytes.length;
      if (bytes.length > 0) yield bytes;
      if (isLast(bytes.length, asked) || position === end) return;
    }

    const handle = await open(nativePath(path)).catch(failAt(path));
    try {
      while (position < end) {
        const asked = wanted();
        const { buffer, bytesRead } = await handle.read(allocateChunk(asked), 0, asked, position).catch(failAt(path));
        position += bytesRead;
        if (bytesRead > 0) yield buffer.subarray(0, bytesRead);
        if (isLast(bytesRead, asked)) return;
      }
    } finally {
      await handle.close();
    }
  }

  async write(path: string, bytes: AnyIterable<Uint8Array>): Promise<void> {
    await this.makeDirectory(dirname(nativePath(path)));
    const handle = await open(nativePath(path), "w").catch(failAt(path));
    try {
      for await (const chunk of bytes) await handle.writeFile(chunk).catch(failAt(path));
      await handle.sync().catch(failAt(path));
    } finally {
      await handle.close();
    }
  }

  async rename(from: string, to: string, { replace = false } = {}): Promise<void> {
    const [source, target] = [nativePath(from), nativePath(to)];
    // Linking fails if the name is taken, where renaming would replace it. Directories cannot be linked.
    const linked =
      !replace &&
      (await link(source, target).then(
        () => true,
        () => false,
      ));
    if (linked) return this.remove(from);
    if (!replace && (await this.stat(to)))
      throw new HeadraceError("PATH_EXISTS", "this already exists.", { place: { file: to } });
    await rename(source, target).catch(failAt(to));
  }

  remove(path: string): Promise<void> {
    return rm(nativePath(path), { recursive: true, force: true }).catch(failAt(path));
  }

  async makeDirectory(path: string): Promise<void> {
    await mkdir(nativePath(path), { recursive: true }).catch(failAt(path));
  }
}

export const localStore: StoreProvider = {
  apiVersion: 1,
  name: "local",
  schemes: ["file"],
  open: () => new LocalStore(),
};

/** `file` is the path as errors should give it. */
function statusOf(native: string, file: string): FileStatus | undefined {
  let stats: Stats;
  try {
    stats = statSync(native);
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "ENAMETOOLONG"].includes(codeOf(error))) return undefined;
    throw failure(error, file);
  }
  const isDirectory = stats.isDirectory();
  if (isDirectory || stats.isFile())
    return { path: native.replaceAll(sep, "/"), isDirectory, size: stats.size, modified: Math.floor(stats.mtimeMs) };
  throw new HeadraceError(
    "IO_FAILED",
    "this is a pipe or a device, and a source is read more than once. Save it to a file first.",
    { place: { file } },
  );
}

function readAtOnce(path: string, position: number, length: number): Uint8Array {
  const buffer = Buffer.allocUnsafe(length);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(nativePath(path), "r");
    return buffer.subarray(0, readSync(descriptor, buffer, 0, length, position));
  } catch (error) {
    throw failure(error, path);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function nativePath(path: string): string {
  if (path.includes("\0"))
    throw new HeadraceError("INVALID_ARGUMENT", "a path cannot hold a zero byte. Remove it.", {
      place: { file: path },
    });
  return resolve(path.replace(/^file:\/\/[^/]*/i, ""));
}

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}

function failure(error: unknown, file: string): HeadraceError {
  return explained(
    error,
    codeOf(error) === "ENOENT" ? "PATH_NOT_FOUND" : codeOf(error) === "EACCES" ? "ACCESS_DENIED" : "IO_FAILED",
    "the file system refused",
    {
      file,
    },
  );
}

function failAt(path: string): (error: unknown) => never {
  return (error) => {
    throw failure(error, path);
  };
}

import type { Stats } from "node:fs";
import { link, mkdir, open, readdir, rename, rm, stat } from "node:fs/promises";
import { dirname, resolve, sep } from "node:path";
import type { AnyIterable } from "../support/async.js";
import type { FileStatus, Store, StoreProvider } from "../plugin/store.js";

import { explained, HeadraceError } from "../support/errors.js";
import { allocateChunk, CHUNK_BYTES } from "./chunks.js";

class LocalStore implements Store {
  async stat(path: string): Promise<FileStatus | undefined> {
    let stats: Stats;
    try {
      stats = await stat(nativePath(path));
    } catch (error) {
      if (["ENOENT", "ENOTDIR", "ENAMETOOLONG"].includes(codeOf(error))) return undefined;
      throw failure(error, path);
    }
    if (stats.isFile() || stats.isDirectory()) {
      return {
        path: nativePath(path).replaceAll(sep, "/"),
        isDirectory: stats.isDirectory(),
        size: stats.size,
        modified: Math.floor(stats.mtimeMs),
      };
    }
    throw new HeadraceError(
      "IO_FAILED",
      "this is a pipe or a device, and a source is read more than once. Save it to a file first.",
      { place: { file: path } },
    );
  }

  async list(path: string): Promise<FileStatus[]> {
    const entries = await readdir(nativePath(path), { withFileTypes: true }).catch(failAt(path));
    const children = entries.filter((entry) => entry.isFile() || entry.isDirectory() || entry.isSymbolicLink());
    const statuses = await Promise.all(children.map(({ name }) => this.stat(`${path}/${name}`)));
    return statuses.filter((status) => status !== undefined);
  }

  async *read({ path, size }: FileStatus, start: number, end: number): AsyncGenerator<Uint8Array> {
    const handle = await open(nativePath(path)).catch(failAt(path));
    try {
      for (let position = start; position < end;) {
        // One byte more than the listing promised shows whether the file has grown, without another call.
        const wanted = Math.min(CHUNK_BYTES, end - position, position <= size ? size - position + 1 : Infinity);
        const { buffer, bytesRead } = await handle.read(allocateChunk(wanted), 0, wanted, position).catch(failAt(path));
        position += bytesRead;
        if (bytesRead > 0) yield buffer.subarray(0, bytesRead);
        if (bytesRead === 0 || (bytesRead < wanted && position === size)) return;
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

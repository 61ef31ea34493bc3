import type { Stats } from "node:fs";
import { open, readdir, stat } from "node:fs/promises";
import { resolve, sep } from "node:path";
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
      return { path: nativePath(path).replaceAll(sep, "/"), isDirectory: stats.isDirectory(), size: stats.size };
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
}

export const localStore: StoreProvider = {
  apiVersion: 1,
  name: "local",
  schemes: ["file"],
  open: () => new LocalStore(),
};

function nativePath(path: string): string {
  return resolve(path.replace(/^file:\/\/[^/]*/i, ""));
}

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}

function failure(error: unknown, file: string): HeadraceError {
  return explained(error, codeOf(error) === "ENOENT" ? "PATH_NOT_FOUND" : "IO_FAILED", "the file system refused", {
    file,
  });
}

function failAt(path: string): (error: unknown) => never {
  return (error) => {
    throw failure(error, path);
  };
}

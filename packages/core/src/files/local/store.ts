import { closeSync, openSync } from "node:fs";
import { link, mkdir, open, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import type { FileStatus, Store, StoreProvider, UnreadableEntry } from "../../plugin/store.js";
import { giveWay, type AnyIterable } from "../../support/async.js";
import { HeadraceError } from "../../support/errors.js";
import { codeOf, failAt, failure } from "./errors.js";
import { childrenOf, followLinks, statusOf } from "./list.js";
import { nativePath, withSlashes } from "./paths.js";
import { copyPermissions } from "./permissions.js";
import { readRange } from "./read.js";
import { withChecksum } from "./version.js";

export class LocalStore implements Store {
  /** What the last `list` of each directory left out. */
  readonly #unreadable = new Map<string, UnreadableEntry[]>();

  async stat(path: string): Promise<FileStatus | undefined> {
    await giveWay();
    return statusOf(nativePath(path), path);
  }

  async list(path: string): Promise<FileStatus[]> {
    const { readable, unreadable } = await childrenOf(nativePath(path), path);
    this.#unreadable.set(path, unreadable);
    return readable;
  }

  async listUnreadable(path: string): Promise<UnreadableEntry[]> {
    if (!this.#unreadable.has(path)) await this.list(path);
    return this.#unreadable.get(path)!;
  }

  async canonicalPath(path: string): Promise<string> {
    return withSlashes(followLinks(nativePath(path)));
  }

  async pinVersion(file: FileStatus): Promise<FileStatus> {
    await giveWay();
    let descriptor: number | undefined;
    try {
      descriptor = openSync(nativePath(file.path), "r");
      return withChecksum(file, descriptor);
    } catch {
      // A filter may leave this file out. If none does, its read meets the same fault and explains it.
      return file;
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  read(file: FileStatus, start: number, end: number): AsyncIterable<Uint8Array> {
    return readRange(file, start, end);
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
    const source = nativePath(from);
    const target = nativePath(to);
    if (!replace) {
      // The file has its new name once it is linked, so nothing after that may fail the call.
      if (await tryLink(source, target)) return this.remove(from).catch(() => undefined);
      if (await this.stat(to)) throw taken(to);
    }
    await rename(source, target).catch((error) => {
      throw ["ENOTEMPTY", "EEXIST"].includes(codeOf(error)) ? taken(to) : failure(error, to);
    });
  }

  remove(path: string): Promise<void> {
    return rm(nativePath(path), { recursive: true, force: true }).catch(failAt(path));
  }

  async makeDirectory(path: string): Promise<void> {
    await mkdir(nativePath(path), { recursive: true }).catch(failAt(path));
  }

  copyPermissions(from: string, to: string): Promise<void> {
    return copyPermissions(nativePath(from), nativePath(to)).catch(failAt(to));
  }
}

export const localStore: StoreProvider = {
  apiVersion: 1,
  name: "local",
  schemes: ["file"],
  open: () => new LocalStore(),
};

/** Linking fails if the name is taken, where renaming would replace it. Directories cannot be linked. */
function tryLink(source: string, target: string): Promise<boolean> {
  return link(source, target).then(
    () => true,
    () => false,
  );
}

function taken(path: string): HeadraceError {
  return new HeadraceError("PATH_EXISTS", "this already exists.", { place: { file: path } });
}

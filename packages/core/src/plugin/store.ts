import type { AnyIterable, Awaitable } from "../support/async.js";
import type { Host } from "./contracts.js";
import type { Static, TObject } from "./typebox.js";

/** Makes paths such as `scheme://host/...` readable in every format. */
export interface StoreProvider<O extends TObject = TObject> {
  readonly apiVersion: 1;
  readonly name: string;
  readonly schemes: readonly string[];
  /** Accepted beside the format's own options, whenever a path has one of these schemes. */
  readonly options?: O;
  /** `origin` is `scheme://authority`. */
  open(origin: string, options: Static<O>, host: StoreHost): Awaitable<Store>;
}

export type StoreHost = Pick<Host, "signal" | "report">;

export interface FileStatus {
  /** Absolute, with any scheme and authority. */
  readonly path: string;
  readonly isDirectory: boolean;
  readonly size: number;
  /** Milliseconds since 1970. */
  readonly modified?: number;
  readonly blockSize?: number;
  /** Comes back to `read`, so that a store can tell that the file was replaced after it was listed. */
  readonly version?: string;
}

/** Paths are whole and raw: never percent-encoded, never patterns, with `/` between names. */
export interface Store {
  /** Undefined when nothing is there. */
  stat(path: string): Promise<FileStatus | undefined>;
  /** A directory's children, in any order. */
  list(path: string): Promise<FileStatus[]>;
  /** The bytes from `start` up to `end` or the file's end. Must throw, and not stop short, when it cannot get them. */
  read(file: FileStatus, start: number, end: number): AsyncIterable<Uint8Array>;
  close?(): Awaitable<void>;

  // A store that has all four of these can be written to.

  /** Creates or replaces a file, and any missing directories. It resolves only when all the bytes are safely stored. */
  write?(path: string, bytes: AnyIterable<Uint8Array>): Promise<void>;
  /** Moves a file or directory in one step. It fails if `to` exists, unless both are files and `replace` is set. */
  rename?(from: string, to: string, options?: { readonly replace?: boolean }): Promise<void>;
  /** Removes a file or a whole directory, if it exists. */
  remove?(path: string): Promise<void>;
  makeDirectory?(path: string): Promise<void>;
}

/** The `scheme://authority` of a path, or empty text for a local one. */
export function originOf(path: string): string {
  return /^[a-z][a-z\d+.-]+:\/\/[^/]*/i.exec(path)?.[0] ?? "";
}

export function schemeOf(path: string): string {
  return originOf(path).split(":")[0].toLowerCase() || "file";
}

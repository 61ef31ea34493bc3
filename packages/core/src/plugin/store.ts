import type { AnyIterable, Awaitable } from "../support/async.js";
import type { Commit, CommitRequest } from "./commit.js";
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

/** What core lends a store for as long as it is open. */
export type StoreHost = Pick<Host, "signal" | "report">;

/** A file or a directory, as a store lists it. */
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
  /** Set for a symbolic link. The other fields are those of what it leads to. */
  readonly isLink?: boolean;
}

/** Something in a directory that is neither a file nor a directory, such as a broken link. */
export interface UnreadableEntry {
  readonly path: string;
  /** What it is, as in "this link leads to nothing". */
  readonly cause: string;
}

/** Paths are whole and raw: never percent-encoded, never patterns, with `/` between names. */
export interface Store {
  /** Undefined when nothing is there. */
  stat(path: string): Promise<FileStatus | undefined>;
  /** A directory's children, in any order. */
  list(path: string): Promise<FileStatus[]>;
  /**
   * The bytes from `start` up to `end` or the file's end. Must throw, and not stop short, when it cannot get them, or
   * when the file's `version` shows that they are not the listed bytes. It gives up each chunk that it yields.
   */
  read(file: FileStatus, start: number, end: number): AsyncIterable<Uint8Array>;
  close?(): Awaitable<void>;

  /** What `list` leaves out of a directory, so that it can be reported. */
  listUnreadable?(path: string): Promise<UnreadableEntry[]>;
  /** The one spelling of a path: absolute, and with its links followed, whether or not anything is there. */
  canonicalPath?(path: string): Promise<string>;
  /** Called at `load` for each file that will be read, to add to its `version` what would slow a listing down. */
  pinVersion?(file: FileStatus): Promise<FileStatus>;

  // A store that has all four of these can be written to.

  /**
   * Creates or replaces a file, and any missing directories. It resolves only when all the bytes are safely stored.
   * The chunks are its own to keep.
   */
  write?(path: string, bytes: AnyIterable<Uint8Array>): Promise<void>;
  /** Moves a file or directory in one step. It fails if `to` exists, unless both are files and `replace` is set. */
  rename?(from: string, to: string, options?: { readonly replace?: boolean }): Promise<void>;
  /** Removes a file or a whole directory, if it exists. */
  remove?(path: string): Promise<void>;
  makeDirectory?(path: string): Promise<void>;

  /**
   * A commit protocol of the store's own, in place of ours. It needs only `write` of the four above. It checks the
   * target against the mode, and gives undefined if there is nothing to do.
   */
  beginCommit?(request: CommitRequest): Promise<Commit | undefined>;
  /** Lets the same people use `to` as can use `from`, which an overwrite is about to replace with it. */
  copyPermissions?(from: string, to: string): Promise<void>;
}

/** The `scheme://authority` of a path, or empty text for a local one. */
export function originOf(path: string): string {
  return /^[a-z][a-z\d+.-]+:\/\/[^/]*/i.exec(path)?.[0] ?? "";
}

export function schemeOf(path: string): string {
  return originOf(path).split(":")[0].toLowerCase() || "file";
}

import type { Problem } from "./report.js";

/** What to do if the target of a write exists. */
export type SaveMode = "error" | "ignore" | "append" | "overwrite";

/** The write that a store's `beginCommit` is asked to start. */
export interface CommitRequest {
  /** As `canonicalPath` gives it, if the store has that. */
  readonly target: string;
  readonly mode: SaveMode;
  readonly singleFile: boolean;
  /** The caller's name for this write. A target takes each id once: a write that repeats one changes nothing. */
  readonly commitId?: string;
  /** For what went wrong without costing the write, such as leftovers that could not be removed. */
  report(problem: Problem): void;
}

/** A file that was written below a commit's staging directory. */
export interface StagedFile {
  readonly path: string;
  /** Its path below the target. It is empty for a single file, which is the target itself. */
  readonly name: string;
}

/**
 * One write's claim on its target. Tasks, on any thread or machine, write files below `staging` with the store's
 * `write`. Core then calls `publish` if all of them succeeded, and `close` in any case.
 */
export interface Commit {
  /** 36 characters, for the names of part files. */
  readonly jobId: string;
  /** A directory that readers do not look into. The store's `stat` must find it. */
  readonly staging: string;
  /** Shows readers all of these files in one step. It rejects only if they see none, or if it says it cannot tell. */
  publish(files: readonly StagedFile[]): Promise<void>;
  /** Removes what is left of the write. It never rejects. */
  close(): Promise<void>;
}

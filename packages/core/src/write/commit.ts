// Nothing is written in place. A job fills a hidden staging directory of its own, and renames make it visible:
//
//   new        staging -> target
//   overwrite  target -> hidden, staging -> target, then the hidden copy is removed. If the job is killed between the
//              renames, readers are told where the old data is, and the next write puts it back.
//   append     each file is renamed into the target. Readers ignore a job's files while its staging directory is there.
import { randomUUID } from "node:crypto";
import { resolve, sep } from "node:path";
import { replacedCopy } from "../files/interrupted.js";
import { baseName, parentPath, STAGING_PREFIX } from "../files/names.js";
import { originOf, type FileStatus } from "../plugin/store.js";
import { HeadraceError } from "../support/errors.js";
import type { Written } from "./sink.js";
import type { WritableStore } from "./store.js";

export type SaveMode = "error" | "ignore" | "append" | "overwrite";

/** One job's claim on a target. */
export class Commit {
  readonly jobId = randomUUID();
  readonly target: string;
  /** A directory, or for a single file the file itself. */
  staging: string;
  readonly #store: WritableStore;
  readonly #mode: SaveMode;
  readonly #published: string[] = [];
  #appending = false;

  constructor(store: WritableStore, target: string, mode: SaveMode) {
    this.#store = store;
    this.#mode = mode;
    this.target = originOf(target) ? target.replace(/\/+$/, "") : resolve(target).replaceAll(sep, "/");
    this.staging = this.#sibling("staging");
  }

  /** Checks the target against the mode, and makes the staging directory. Gives false if there is nothing to do. */
  async begin(singleFile: boolean): Promise<boolean> {
    if (!(await this.#checkTarget(singleFile))) return false;
    if (!singleFile) await this.#store.makeDirectory(this.staging);
    return true;
  }

  async #checkTarget(singleFile: boolean): Promise<boolean> {
    const { target } = this;
    if (
      this.#mode === "overwrite" &&
      (target === originOf(target) || `${process.cwd()}/`.startsWith(target.replace(/\/?$/, "/")))
    ) {
      throw new HeadraceError(
        "INVALID_ARGUMENT",
        "this is a root, or holds the working directory, and will not be overwritten.",
        { place: { file: target } },
      );
    }
    const existing = (await this.#store.stat(target)) ?? (await this.#recover());
    if (!existing) return true;
    if (this.#mode === "ignore") return false;
    if (this.#mode === "error") throw this.#exists("Choose another path, or the mode overwrite or append");
    if (this.#mode === "append") {
      if (singleFile || !existing.isDirectory)
        throw this.#exists("Appending adds part files to a directory, and cannot add to a single file");
      [this.staging, this.#appending] = [`${target}/${STAGING_PREFIX}${this.jobId}`, true];
    }
    return true;
  }

  async publishFile(): Promise<void> {
    await this.#replaceTarget(this.staging);
  }

  /** Of several attempts at one task, only the first counts. */
  async publishParts(attempts: readonly Written[]): Promise<void> {
    const store = this.#store;
    const output = this.#appending ? this.target : `${this.staging}/output`;
    const chosen = new Map(attempts.toReversed().map((attempt) => [attempt.task, attempt]));
    const made = new Set<string>();
    for (const { directory, files } of chosen.values()) {
      for (const name of files) {
        const path = `${output}/${name}`;
        if (!made.has(parentPath(path)) && made.add(parentPath(path))) await store.makeDirectory(parentPath(path));
        if (this.#appending) this.#published.push(path);
        await store.rename(`${this.staging}/${directory}/${name}`, path);
      }
    }
    await store.write(`${output}/_SUCCESS`, []);
    if (!this.#appending) return this.#replaceTarget(output);
    await store.remove(this.staging);
    this.#published.length = 0;
  }

  /** Removes whatever is left of the job, whether it succeeded or not. */
  async cleanUp(): Promise<void> {
    try {
      for (const path of this.#published) await this.#store.remove(path);
      await this.#store.remove(this.staging);
    } catch {
      // What is left is hidden from readers, and the job's own outcome matters more.
    }
  }

  async #replaceTarget(fresh: string): Promise<void> {
    const store = this.#store;
    const existing = await store.stat(this.target);
    if (!existing) return store.rename(fresh, this.target);
    if (this.#mode === "ignore") return;
    if (this.#mode !== "overwrite") throw this.#exists("Another job made it while this one ran");
    if (!existing.isDirectory && fresh === this.staging) return store.rename(fresh, this.target, { replace: true });
    const old = this.#sibling("replaced");
    await store.rename(this.target, old);
    try {
      await store.rename(fresh, this.target);
    } catch (error) {
      await store.rename(old, this.target);
      throw error;
    }
    await store.remove(old);
  }

  async #recover(): Promise<FileStatus | undefined> {
    const old = await replacedCopy(this.#store, this.target);
    if (old) await this.#store.rename(old.path, this.target);
    return old;
  }

  #sibling(purpose: "staging" | "replaced"): string {
    return `${parentPath(this.target).replace(/\/$/, "")}/.${baseName(this.target)}.${this.jobId}.${purpose}`;
  }

  #exists(remedy: string): HeadraceError {
    return new HeadraceError("PATH_EXISTS", `this already exists. ${remedy}.`, { place: { file: this.target } });
  }
}

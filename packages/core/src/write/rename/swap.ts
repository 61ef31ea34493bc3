import { outerPath } from "../../files/job-names.js";
import { hasCode, HeadraceError } from "../../support/errors.js";
import { newOwnerId } from "./owner.js";
import { commitBy, type RenamingStore } from "./store.js";

/** Puts a staged file or directory in a target's place. Between the two renames, readers read the old copy. */
export class Swap {
  /** Set while the old data is out of its place. Readers know it by the new data in staging, which must then stay. */
  isHalfDone = false;
  readonly #store: RenamingStore;
  readonly #target: string;
  readonly #fresh: string;
  readonly #old: string;
  /** What was moved aside, and may be removed once the new data is in. */
  readonly #outdated: string[] = [];

  constructor(store: RenamingStore, target: string, fresh: string, ownerId: string) {
    this.#store = store;
    this.#target = target;
    this.#fresh = fresh;
    this.#old = outerPath(target, ownerId, "replaced");
  }

  /** Commits in one rename: to a path where nothing is or, with `replace`, a file over a file. */
  async moveIn(replace = false): Promise<void> {
    const store = this.#store;
    // So that its absence afterwards can only mean that it was moved.
    if (!(await store.stat(this.#fresh))) throw stagingRemoved(this.#target);
    await commitBy(
      this.#target,
      () => store.rename(this.#fresh, this.#target, { replace }),
      async () => !(await store.stat(this.#fresh)) && (await store.stat(this.#target)) !== undefined,
    );
    this.isHalfDone = false;
  }

  /** Gives false if another overwrite moved the target aside first. */
  async moveAside(): Promise<boolean> {
    const store = this.#store;
    // A second one was made by another job, between our renames.
    const path = this.isHalfDone ? outerPath(this.#target, newOwnerId(), "discarded") : this.#old;
    const wasHalfDone = this.isHalfDone;
    this.isHalfDone = true;
    try {
      await store.rename(this.#target, path);
    } catch (error) {
      if (!(await store.stat(path))) {
        this.isHalfDone = wasHalfDone;
        if (!hasCode(error, "PATH_NOT_FOUND") && (await store.stat(this.#target))) throw error;
        return false;
      }
    }
    this.#outdated.push(path);
    return true;
  }

  /** Moves the old data back, if it is out of its place. */
  async undo(): Promise<void> {
    if (!this.isHalfDone) return;
    if (await this.#store.stat(this.#old)) await this.#store.rename(this.#old, this.#target);
    this.isHalfDone = false;
  }

  async removeOldData(): Promise<void> {
    for (const path of this.#outdated) await this.#store.remove(path);
  }
}

export function stagingRemoved(target: string): HeadraceError {
  return new HeadraceError(
    "PATH_NOT_FOUND",
    "this write's staging directory was removed while it ran, perhaps by an overwrite. Nothing was written: run it again.",
    { place: { file: target } },
  );
}

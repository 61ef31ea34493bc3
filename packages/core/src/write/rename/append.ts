import { markerPath, type InnerName } from "../../files/job-names.js";
import { childPath, parentPath } from "../../files/names.js";
import type { StagedFile } from "../../plugin/commit.js";
import { settlePartitions } from "./leftovers.js";
import { commitBy, moveFiles, type RenamingStore } from "./store.js";

/** Adds files to a directory that readers are using. A marker hides them until one rename takes it away. */
export class Append {
  readonly #store: RenamingStore;
  readonly #target: string;
  readonly #job: Omit<InnerName, "role">;
  /** The files to remove if this does not commit. Undefined when there is nothing to undo. */
  #moving: readonly StagedFile[] | undefined;

  constructor(store: RenamingStore, target: string, job: Omit<InnerName, "role">) {
    this.#store = store;
    this.#target = target;
    this.#job = job;
  }

  /** Makes the marker that will hide these files. */
  async mark(files: readonly StagedFile[]): Promise<void> {
    await settlePartitions(
      this.#store,
      this.#target,
      files.map(({ name }) => name),
    );
    this.#moving = files;
    await this.#store.write(childPath(this.#marker("uncommitted"), this.#job.jobId), []);
  }

  /** The marker becomes `receipt`, which must not exist. */
  async commit(files: readonly StagedFile[], receipt: string): Promise<void> {
    const store = this.#store;
    const marker = this.#marker("uncommitted");
    await moveFiles(store, files, this.#target);
    await store.makeDirectory(parentPath(receipt));
    await commitBy(
      this.#target,
      () => store.rename(marker, receipt),
      async () => {
        // A rename that is still on its way must find no marker.
        await store.rename(marker, this.#marker("aborted")).catch(() => undefined);
        return (await store.stat(childPath(receipt, this.#job.jobId))) !== undefined;
      },
    );
    this.#moving = undefined;
  }

  /** Takes out the files of an append that did not commit. Its marker goes last, so they stay hidden if this fails. */
  async undo(): Promise<void> {
    if (!this.#moving) return;
    for (const { name } of this.#moving) await this.#store.remove(childPath(this.#target, name));
    await this.#store.remove(this.#marker("uncommitted"));
    await this.#store.remove(this.#marker("aborted"));
    this.#moving = undefined;
  }

  #marker(role: "uncommitted" | "aborted"): string {
    return markerPath(this.#target, { ...this.#job, role });
  }
}

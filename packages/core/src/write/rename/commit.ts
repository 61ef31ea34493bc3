// The commit protocol of stores that can rename. Nothing is written in place: a job fills a hidden staging directory,
// and one rename commits it.
//
//   new        staging/output -> target
//   overwrite  target -> hidden, then staging/output -> target. In between, readers read the hidden copy.
//   append     a marker is made, the files are moved into the target, and the marker is renamed away. Readers ignore
//              a job's files while its marker is there.
import { randomUUID } from "node:crypto";
import { appendStagingPath, outerPath, OUTPUT } from "../../files/job-names.js";
import { baseName, childPath, isPartition } from "../../files/names.js";
import type { Commit, CommitRequest, StagedFile } from "../../plugin/commit.js";
import type { FileStatus } from "../../plugin/store.js";
import { hasCode, HeadraceError, messageOf } from "../../support/errors.js";
import { Append } from "./append.js";
import { clearBeside, clearInside, settledTarget } from "./leftovers.js";
import { abandon, newOwnerId, startHeartbeat } from "./owner.js";
import { moveFiles, UnknownOutcome, type RenamingStore } from "./store.js";
import { stagingRemoved, Swap } from "./swap.js";

const SUCCESS = "_SUCCESS";
/**
 * Made once in a job's staging. If an overwrite takes the staging away, the job's writes make it again, in a shell of
 * the target, but without this.
 */
const CLAIM = "claim";
/** How often a job looks at its target again, when other jobs keep changing it. */
const MAX_TRIES = 10;

/** Checks the target against the mode, and makes the staging directory. Undefined if there is nothing to do. */
export async function beginRenameCommit(store: RenamingStore, request: CommitRequest): Promise<Commit | undefined> {
  const { target, mode, singleFile } = request;
  const existing = await settledTarget(store, target);
  if (existing && (mode === "ignore" || (await hasReceipt(store, request)))) return undefined;
  if (existing && mode === "error") throw exists(target, "Choose another path, or the mode overwrite or append");
  if (existing && mode === "append" && (singleFile || !existing.isDirectory))
    throw exists(target, "Appending adds part files to a directory, and cannot add to a single file");
  const commit = new RenameCommit(store, request, existing !== undefined && mode === "append");
  try {
    await commit.open(existing);
    return commit;
  } catch (error) {
    await commit.close();
    throw error;
  }
}

class RenameCommit implements Commit {
  readonly jobId = randomUUID();
  readonly staging: string;
  readonly #ownerId = newOwnerId();
  readonly #store: RenamingStore;
  readonly #request: CommitRequest;
  /** Whether the staging directory is inside the target, as an append's is. */
  readonly #isInside: boolean;
  readonly #output: string;
  readonly #append: Append;
  readonly #swap: Swap;
  #stopHeartbeat: (() => Promise<void>) | undefined;
  /** False on a store that keeps no empty directories. */
  #hasClaim = false;
  #isCommitted = false;
  #isInDoubt = false;

  constructor(store: RenamingStore, request: CommitRequest, isInside: boolean) {
    const { target } = request;
    this.#store = store;
    this.#request = request;
    this.#isInside = isInside;
    this.staging = isInside ? appendStagingPath(target, this.#ownerId) : outerPath(target, this.#ownerId, "staging");
    this.#output = childPath(this.staging, OUTPUT);
    this.#append = new Append(store, target, { jobId: this.jobId, ownerId: this.#ownerId });
    this.#swap = new Swap(store, target, this.#output, this.#ownerId);
  }

  async open(existing: FileStatus | undefined): Promise<void> {
    const store = this.#store;
    const { target, mode } = this.#request;
    await this.#tidy("what an earlier job left could not be removed", async () => {
      if (this.#isInside) await clearInside(store, target);
      await clearBeside(store, target);
    });
    await store.makeDirectory(childPath(this.staging, CLAIM));
    this.#hasClaim = (await store.stat(childPath(this.staging, CLAIM))) !== undefined;
    // That may itself have made a shell, which this takes away again.
    if (this.#isInside || isPartition(baseName(target))) await settledTarget(store, target);
    // The new data is no more open to others than the old, even while it is written.
    if (existing && mode === "overwrite") await this.#copyPermissions(this.staging);
    this.#stopHeartbeat = startHeartbeat(store, this.staging);
  }

  async publish(files: readonly StagedFile[]): Promise<void> {
    try {
      await (this.#isInside ? this.#add(files) : this.#replace(await this.#gather(files)));
    } catch (error) {
      this.#isInDoubt = UnknownOutcome.is(error);
      throw hasCode(error, "PATH_NOT_FOUND") ? stagingRemoved(this.#request.target) : error;
    }
  }

  async close(): Promise<void> {
    await this.#stopHeartbeat?.();
    // What is left stays hidden either way, and the next write will know which it was.
    if (this.#isInDoubt) return abandon(this.#ownerId);
    const outcome = this.#isCommitted ? "the data is written, but" : "nothing was written, and";
    const isClean = await this.#tidy(`${outcome} the job's hidden files could not be removed`, async () => {
      await this.#append.undo();
      await this.#swap.undo();
      await this.#store.remove(this.staging);
      if (this.#isCommitted) await this.#swap.removeOldData();
    });
    if (!isClean) abandon(this.#ownerId);
  }

  /** Makes `output` what the target will be, and says where the files are then. */
  async #gather(files: readonly StagedFile[]): Promise<StagedFile[]> {
    const store = this.#store;
    const { singleFile, commitId } = this.#request;
    if (singleFile) {
      if (files[0].path !== this.#output) await store.rename(files[0].path, this.#output);
      return [];
    }
    await moveFiles(store, files, this.#output);
    await store.write(childPath(this.#output, SUCCESS), []);
    if (commitId !== undefined) await store.write(childPath(receiptPath(this.#output, commitId), this.jobId), []);
    return files.map(({ name }) => ({ name, path: childPath(this.#output, name) }));
  }

  async #replace(files: readonly StagedFile[]): Promise<void> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.#replaceOnce(files);
      } catch (error) {
        if (!(error instanceof LostRace)) throw error;
        if (tries === MAX_TRIES) throw exists(this.#request.target, "Other jobs keep changing it");
      }
    }
  }

  async #replaceOnce(files: readonly StagedFile[]): Promise<void> {
    const store = this.#store;
    const { target, mode, singleFile } = this.#request;
    const existing = this.#swap.isHalfDone ? await store.stat(target) : await settledTarget(store, target);
    if (!existing) return this.#moveIn();
    if (mode === "ignore" || (await hasReceipt(store, this.#request))) return;
    if (mode === "append" && !singleFile && existing.isDirectory) return this.#add(files);
    if (mode !== "overwrite") throw exists(target, "Another job made it while this one ran");
    if (!(await this.#copyPermissions(this.#output))) throw new LostRace();
    if (singleFile && !existing.isDirectory) return this.#moveIn(true);
    if (!(await this.#swap.moveAside())) throw new LostRace();
    return this.#moveIn();
  }

  /** Gives false if another overwrite has just taken the target away. */
  async #copyPermissions(to: string): Promise<boolean> {
    try {
      await this.#store.copyPermissions?.(this.#request.target, to);
      return true;
    } catch (error) {
      if (hasCode(error, "PATH_NOT_FOUND") && (await this.#store.stat(to))) return false;
      throw error;
    }
  }

  async #checkClaim(): Promise<void> {
    if (this.#hasClaim && !(await this.#store.stat(childPath(this.staging, CLAIM))))
      throw stagingRemoved(this.#request.target);
  }

  async #moveIn(replace = false): Promise<void> {
    await this.#checkClaim();
    try {
      await this.#swap.moveIn(replace);
      this.#isCommitted = true;
    } catch (error) {
      if (replace || UnknownOutcome.is(error)) throw error;
      // A third job may have moved the winner's data aside already.
      const isTaken = hasCode(error, "PATH_EXISTS") || (await this.#store.stat(this.#request.target));
      throw isTaken ? new LostRace() : error;
    }
  }

  async #add(files: readonly StagedFile[]): Promise<void> {
    const store = this.#store;
    const { target, commitId } = this.#request;
    const receipt = commitId === undefined ? childPath(this.staging, "committed") : receiptPath(target, commitId);
    try {
      await this.#append.mark(files);
      await this.#checkClaim();
      await this.#append.commit(files, receipt);
    } catch (error) {
      // Another job has committed the same id meanwhile.
      if (!UnknownOutcome.is(error) && (await hasReceipt(store, this.#request))) return;
      throw error;
    }
    this.#isCommitted = true;
    await this.#tidy(`the data is written, but ${SUCCESS} is not`, () => store.write(childPath(target, SUCCESS), []));
  }

  /** Does work whose failure leaves the data right, and so is only reported. Says whether it succeeded. */
  async #tidy(failure: string, work: () => Promise<void>): Promise<boolean> {
    try {
      await work();
      return true;
    } catch (error) {
      this.#request.report({
        kind: "leftover-files",
        file: this.#request.target,
        message: `${failure}: ${messageOf(error).replace(/\.$/, "")}`,
        remedy: "Readers ignore it. The next write to this path tries again.",
      });
      return false;
    }
  }
}

/** Another job changed the target between our look at it and our rename. */
class LostRace extends Error {}

/**
 * A target remembers a caller's commit id as a directory, with a file in it that is named for the job. That file keeps
 * a rename from replacing the directory, so only one job can make it.
 */
function receiptPath(target: string, commitId: string): string {
  return childPath(target, `_commits/${commitId}`);
}

async function hasReceipt(store: RenamingStore, { target, commitId }: CommitRequest): Promise<boolean> {
  if (commitId === undefined || !(await store.stat(target))?.isDirectory) return false;
  return (await store.stat(receiptPath(target, commitId))) !== undefined;
}

function exists(target: string, remedy: string): HeadraceError {
  return new HeadraceError("PATH_EXISTS", `this already exists. ${remedy}.`, { place: { file: target } });
}

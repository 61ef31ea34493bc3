// What a write does about the jobs before it. Whatever could still be committed is first renamed, so a job that was
// wrongly taken for dead fails, and never commits a part of its data.
import { setTimeout } from "node:timers/promises";
import { jobOf, markerPath, outerPath, parseInner, parseOuter } from "../../files/job-names.js";
import { isShell, movedAside } from "../../files/moved-aside.js";
import { baseName, childPath, isPartition, isRoot, parentPath } from "../../files/names.js";
import type { FileStatus } from "../../plugin/store.js";
import { HeadraceError } from "../../support/errors.js";
import { isDead, isOwnerId, isRunning, newOwnerId } from "./owner.js";
import { entriesOf, type RenamingStore } from "./store.js";

/** An overwrite that may be running gets this long to make its second rename. */
const PATIENCE_MILLIS = 3000;
const PAUSE_MILLIS = 50;

/** The target's status, after its old data has been moved back if an overwrite was killed between its renames. */
export async function settledTarget(store: RenamingStore, target: string): Promise<FileStatus | undefined> {
  for (let waited = 0; ; waited += PAUSE_MILLIS) {
    const existing = await store.stat(target);
    if (isRoot(target) || (existing && !(await isShell(store, existing)))) return existing;
    // To make a directory above the target would hide its old data just as well.
    const mayBeAbove = !isRoot(parentPath(target)) && (!existing || isPartition(baseName(target)));
    if (mayBeAbove && !(await settledTarget(store, parentPath(target)))) return undefined;
    const [old] = await movedAside(store, await outerTraces(store, target));
    if (!old) return store.stat(target);
    const running = isRunning(parseOuter(old.path)!.ownerId);
    if (running !== false && waited < PATIENCE_MILLIS) await setTimeout(PAUSE_MILLIS);
    else if (running) throw beingReplaced(target);
    else if (!(await moveBack(store, old.path, target))) return store.stat(target);
  }
}

/** Does the same for the `key=value` directories of a target that are about to get these files. */
export async function settlePartitions(store: RenamingStore, target: string, names: readonly string[]): Promise<void> {
  const below = new Map<string, string[]>();
  for (const [first, ...rest] of names.map((name) => name.split("/")).filter(({ length }) => length > 1)) {
    if (!below.has(first)) below.set(first, []);
    below.get(first)!.push(rest.join("/"));
  }
  if (below.size === 0) return;
  for (const { path } of await movedAside(store, await entriesOf(store, target))) {
    const { name } = parseOuter(path)!;
    if (below.has(name)) await settledTarget(store, childPath(target, name));
  }
  for (const [name, inner] of below) await settlePartitions(store, childPath(target, name), inner);
}

/** Removes what dead jobs left beside a target. */
export async function clearBeside(store: RenamingStore, target: string): Promise<void> {
  const all = await outerTraces(store, target);
  for (const [ownerId, traces] of byOwner(all, parseOuter)) {
    const withRole = (role: string): FileStatus[] => traces.filter(({ path }) => parseOuter(path)!.role === role);
    // The times of the others are those of the old data.
    const signs = withRole("staging");
    if (!(await isDead(store, ownerId, signs))) continue;
    const [stranded] = await movedAside(store, traces);
    if (stranded) throw new Error(`${stranded.path} is the old data of an overwrite that never committed`);
    for (const { path } of signs) {
      const discarded = outerPath(target, newOwnerId(), "discarded");
      await store.rename(path, discarded);
      await store.remove(discarded);
    }
    const oldCopies = (await store.stat(target)) ? withRole("replaced") : [];
    for (const { path } of [...oldCopies, ...withRole("discarded")]) await store.remove(path);
  }
}

/** Removes what dead appends left in a target: their part files first, and then what hid those. */
export async function clearInside(store: RenamingStore, target: string): Promise<void> {
  for (const [ownerId, traces] of byOwner(await entriesOf(store, target), parseInner)) {
    if (!(await isDead(store, ownerId, traces))) continue;
    for (const { path } of traces) {
      const name = parseInner(path)!;
      const hidesFiles = name.role !== "temporary" || !isOwnerId(ownerId);
      const last = hidesFiles ? markerPath(target, { ...name, role: "aborted" }) : path;
      if (last !== path && name.role !== "aborted") await store.rename(path, last);
      if (hidesFiles) await removeParts(store, target, name.jobId);
      await store.remove(last);
    }
  }
}

async function removeParts(store: RenamingStore, directory: string, jobId: string): Promise<void> {
  for (const { path, isDirectory } of await store.list(directory)) {
    if (isDirectory && isPartition(baseName(path))) await removeParts(store, path, jobId);
    else if (!isDirectory && jobOf(path) === jobId) await store.remove(path);
  }
}

async function outerTraces(store: RenamingStore, target: string): Promise<FileStatus[]> {
  const siblings = await entriesOf(store, parentPath(target));
  return siblings.filter(({ path }) => parseOuter(path)?.name === baseName(target));
}

function byOwner(
  entries: readonly FileStatus[],
  parse: (path: string) => { readonly ownerId: string } | undefined,
): Map<string, FileStatus[]> {
  const groups = new Map<string, FileStatus[]>();
  for (const entry of entries) {
    const ownerId = parse(entry.path)?.ownerId;
    if (ownerId !== undefined) groups.set(ownerId, [...(groups.get(ownerId) ?? []), entry]);
  }
  return groups;
}

/** Other jobs may be doing the same. Gives false if the target has data of its own. */
async function moveBack(store: RenamingStore, old: string, target: string): Promise<boolean> {
  // A shell goes into the dead job's staging, under the next number. If another job was first, and the target is the
  // old data by now, then that number is taken or the staging is gone.
  const staging = old.replace(/replaced$/, "staging");
  const shells = (await entriesOf(store, staging)).filter(({ path }) => baseName(path).startsWith("shell-"));
  const shellPath = childPath(staging, `shell-${shells.length}`);
  const existing = await store.stat(target);
  if (!(await store.stat(old))) return true;
  if (existing && !(await isShell(store, existing))) return false;
  try {
    if (existing) await store.rename(target, shellPath);
    await store.rename(old, target);
  } catch (error) {
    const isOvertaken = (await store.stat(existing ? shellPath : target)) || !(await store.stat(old));
    if (!isOvertaken) throw error;
  }
  return true;
}

function beingReplaced(target: string): HeadraceError {
  return new HeadraceError(
    "PATH_EXISTS",
    "another job is in the middle of overwriting this. Try again when it is done.",
    {
      place: { file: target },
    },
  );
}

// The hidden names under which a job keeps its work. write/rename/ makes them, and readers go by them.
import { baseName, childPath, parentPath } from "./names.js";

/**
 * Inside the target of an append: its staging directory, and the marker that hides its part files from the first that
 * is moved in until it commits. A marker is `aborted` once it is certain that its files will be removed.
 */
export type InnerRole = "temporary" | "uncommitted" | "aborted";

/** Beside a target: the staging directory, the old data of an overwrite, and what is about to be removed. */
export type OuterRole = "staging" | "replaced" | "discarded";

export interface InnerName {
  readonly role: InnerRole;
  /** The id in the names of the job's part files. */
  readonly jobId: string;
  /** Tells which process runs the job. */
  readonly ownerId: string;
}

export interface OuterName {
  readonly role: OuterRole;
  /** The name of the target. */
  readonly name: string;
  readonly ownerId: string;
}

/** What a job will rename to its target, within its staging directory. */
export const OUTPUT = "output";

export function appendStagingPath(target: string, ownerId: string): string {
  return childPath(target, `_temporary-${ownerId}`);
}

export function markerPath(target: string, { role, jobId, ownerId }: InnerName): string {
  return childPath(target, `_${role}-${jobId}.${ownerId}`);
}

export function outerPath(target: string, ownerId: string, role: OuterRole): string {
  return childPath(parentPath(target), `.${baseName(target)}.${ownerId}.${role}`);
}

/** Release 0.1 had one id for a job and its owner, and no marker but the staging directory. */
export function parseInner(path: string): InnerName | undefined {
  const match = /^_(temporary|uncommitted|aborted)-([\da-f-]{36})(?:\.([\da-f-]{36}))?$/.exec(baseName(path));
  return match ? { role: match[1] as InnerRole, jobId: match[2], ownerId: match[3] ?? match[2] } : undefined;
}

export function parseOuter(path: string): OuterName | undefined {
  const match = /^\.(.+)\.([\da-f-]{36})\.(staging|replaced|discarded)$/s.exec(baseName(path));
  return match ? { name: match[1], ownerId: match[2], role: match[3] as OuterRole } : undefined;
}

/** The job that wrote a part file. */
export function jobOf(path: string): string | undefined {
  return /^part-\d+-(.{36})-c\d/.exec(baseName(path))?.[1];
}

/** The name that readers know a path by. Old data that an overwrite has moved aside still has its target's. */
export function visibleName(path: string): string {
  const outer = path.endsWith(".replaced") ? parseOuter(path) : undefined;
  return outer?.name ?? baseName(path);
}

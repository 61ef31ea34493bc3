import type { Stats } from "node:fs";
import { chmod, chown, stat } from "node:fs/promises";

const PERMISSIONS = 0o7777;
const OWNER = 0o700;
const GROUP = 0o070;
const READ = 0o444;
const READ_AND_WRITE = 0o666;
const UNCHANGED = -1;

/** Gives one file or directory the owner, group and mode of another, as far as this process may. */
export async function copyPermissions(from: string, to: string): Promise<void> {
  const [model, target] = await Promise.all([stat(from), stat(to)]);
  const hasGroup = await copyOwner(model, target, to);
  // What one group was allowed must not pass to another.
  const mode = modeFor(target, model) & (hasGroup ? PERMISSIONS : ~GROUP);
  if (mode !== (target.mode & PERMISSIONS)) await chmod(to, mode);
}

/** Only root may give a file away, but its owner may give it any of the owner's groups. Says whether it has the group. */
async function copyOwner(model: Stats, target: Stats, to: string): Promise<boolean> {
  if (model.uid === target.uid && model.gid === target.gid) return true;
  try {
    await chown(to, model.uid, model.gid).catch(() => chown(to, UNCHANGED, model.gid));
    return true;
  } catch {
    return model.gid === target.gid;
  }
}

function modeFor(target: Stats, model: Stats): number {
  if (!target.isDirectory()) return model.mode & (model.isDirectory() ? READ_AND_WRITE : PERMISSIONS);
  // A directory can be neither filled nor moved unless its owner may write to it.
  if (model.isDirectory()) return (model.mode & PERMISSIONS) | OWNER;
  // Whoever could read the file may enter the directory.
  return (model.mode & READ_AND_WRITE) | ((model.mode & READ) >> 2) | OWNER;
}

// A NameNode renames as `renameoptions` says, and answers with nothing. HttpFS ignores that parameter and answers true or
// false: it never replaces a file, and it moves the source into a directory that is in the way.
import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import type { Address } from "./address.js";
import { remove, type Verdict } from "./changes.js";
import type { Client } from "./client.js";
import { statusOf, type RemoteStatus } from "./metadata.js";
import { Failure } from "./net/failure.js";
import { forgetResent, isSpoilt } from "./resent.js";

/** How often a file is replaced in steps, when other jobs keep replacing it too. */
const MAX_TRIES = 10;

export async function rename(client: Client, from: Address, to: Address, replace: boolean, tries = 1): Promise<void> {
  const [source, obstacle] = await Promise.all([statusOf(client, from), statusOf(client, to)]);
  if (obstacle && (!replace || obstacle.type === "DIRECTORY")) throw taken(client, to);
  if (source && isSpoilt(from, source)) {
    const message = "a DataNode that had hung wrote over this file after it was sent again. Run the write again";
    throw client.error(from, "RENAME", new Failure(message));
  }
  const verdict = await ask(client, from, to, replace);
  if (verdict !== false) forgetResent(from);
  if (verdict === true) await checkNotNested(client, from, to, source);
  if (verdict !== false) return;

  const [left, inTheWay] = await Promise.all([statusOf(client, from), statusOf(client, to)]);
  if (!left) throw client.error(from, "RENAME", new Failure("this does not exist", "fail", { code: "PATH_NOT_FOUND" }));
  const mayGoOn = left.type === "FILE" && tries < MAX_TRIES;
  if (mayGoOn && replace && inTheWay?.type === "FILE") return replaceInSteps(client, from, to, tries);
  // Another job has moved the file aside meanwhile, perhaps one that came only after our first look.
  if (mayGoOn && !inTheWay) return rename(client, from, to, replace, tries + 1);
  if (inTheWay) throw taken(client, to);
  const message = `the server answered false. Check that the directory of ${to.path} exists`;
  throw client.error(from, "RENAME", new Failure(message));
}

async function ask(client: Client, from: Address, to: Address, replace: boolean): Promise<boolean | undefined> {
  const query = { destination: to.path, renameoptions: replace ? "OVERWRITE" : "NONE" };
  let isFirstTry = true;
  return client.attempt(from, "RENAME", async (server) => {
    // The reply to a rename that worked may have been lost.
    if (!isFirstTry && !(await statusOf(client, from)) && (await statusOf(client, to))) return true;
    isFirstTry = false;
    return (await client.jsonOnce<Verdict>(from, server, { method: "PUT", op: "RENAME", query }))?.boolean;
  });
}

/** Another job may have made a directory at `to` since it was looked at. Then the source is moved back out of it. */
async function checkNotNested(
  client: Client,
  from: Address,
  to: Address,
  source: RemoteStatus | undefined,
): Promise<void> {
  if (source?.fileId === undefined) return;
  const arrived = await statusOf(client, to);
  if (arrived?.type !== "DIRECTORY" || arrived.fileId === source.fileId) return;
  const nested = { ...to, path: posix.join(to.path, posix.basename(from.path)) };
  if ((await statusOf(client, nested))?.fileId !== source.fileId) return;
  await rename(client, nested, from, false);
  throw taken(client, to);
}

/** The old file is removed only when the new one is in its place. Until then it is beside it, under a hidden name. */
async function replaceInSteps(client: Client, from: Address, to: Address, tries: number): Promise<void> {
  const { dir, base } = posix.parse(to.path);
  const aside = { ...to, path: posix.join(dir, `.${base}.${randomUUID()}.old`) };
  // The file is gone if another job that replaces it was quicker.
  if ((await ask(client, to, aside, false)) === false) return rename(client, from, to, true, tries + 1);
  try {
    await rename(client, from, to, true, tries + 1);
  } catch (error) {
    await rename(client, aside, to, false).catch(() => {
      const message = `the new file could not be moved in, nor the old one back. That is now ${aside.path}`;
      throw client.error(to, "RENAME", new Failure(message));
    });
    throw error;
  }
  await remove(client, aside);
}

function taken(client: Client, address: Address): Error {
  return client.error(address, "RENAME", new Failure("this already exists", "fail", { code: "PATH_EXISTS" }));
}

import type { Address } from "./address.js";
import type { Client } from "./client.js";
import { Failure } from "./failure.js";
import type { Body } from "./http.js";
import { childrenOf, statusOf } from "./metadata.js";

interface Verdict {
  readonly boolean?: boolean;
}

/** When an upload's connection drops, a DataNode keeps what it got as a file that looks whole. So the length is checked. */
export async function upload(client: Client, address: Address, bytes: Body): Promise<void> {
  let sent: number | undefined;
  async function* counted(): AsyncGenerator<Uint8Array> {
    sent = 0;
    for await (const chunk of bytes) {
      sent += chunk.length;
      yield chunk;
    }
  }
  // A NameNode in standby redirects an upload like any other, and it fails only once the bytes are spent.
  if (address.servers.length > 1) await statusOf(client, address);
  await client.attempt(address, "CREATE", async (server) => {
    try {
      await client.http.text(
        await client.send(address, server, { method: "PUT", op: "CREATE", query: { overwrite: "true" } }, counted()),
        1 << 20,
      );
    } catch (error) {
      // Bytes that were taken from the source cannot be sent again.
      throw error instanceof Failure && sent !== undefined ? new Failure(error.message, "fail", error) : error;
    }
  });
  const stored = (await statusOf(client, address))?.length;
  if (stored !== sent)
    throw client.error(
      address,
      "CREATE",
      new Failure(`${sent} bytes were sent, but the server has ${stored ?? "no file"}`),
    );
  await checkName(client, address);
}

/** Some servers decode a path twice, and then find the file under the wrong name just as they stored it. */
async function checkName(client: Client, address: Address): Promise<void> {
  const names = address.path.split("/");
  for (const [index, name] of names.entries()) {
    if (!/[+%]/.test(name)) continue;
    const siblings = await childrenOf(client, { ...address, path: names.slice(0, index).join("/") || "/" });
    if (siblings.some(({ pathSuffix }) => pathSuffix === name)) continue;
    throw client.error(
      address,
      "CREATE",
      new Failure('the server stored the file under another name (HDFS-14423). Avoid "+" and "%", or upgrade Hadoop'),
    );
  }
}

export async function rename(client: Client, from: Address, to: Address, replace: boolean): Promise<void> {
  const exists = async (address: Address): Promise<boolean> => (await statusOf(client, address)) !== undefined;
  const taken = (): Error =>
    client.error(to, "RENAME", new Failure("this already exists", "fail", { code: "PATH_EXISTS" }));
  // HttpFS ignores renameoptions, and would move the source into a directory that is there.
  if (!replace && (await exists(to))) throw taken();
  let attempts = 0;
  const verdict = await client.attempt(from, "RENAME", async (server) => {
    // The reply to a rename that worked may have been lost.
    if (attempts++ > 0 && !(await exists(from)) && (await exists(to))) return undefined;
    return client.jsonOnce<Verdict>(from, server, {
      method: "PUT",
      op: "RENAME",
      query: { destination: to.path, renameoptions: replace ? "OVERWRITE" : "NONE" },
    });
  });
  if (verdict?.boolean !== false) return;
  if (!(await exists(from)))
    throw client.error(from, "RENAME", new Failure("this does not exist", "fail", { code: "PATH_NOT_FOUND" }));
  if (await exists(to)) throw taken();
  throw client.error(
    from,
    "RENAME",
    new Failure(`the server answered false. Check that the directory of ${to.path} exists`),
  );
}

/** `false` is also the answer when nothing was there. */
export async function remove(client: Client, address: Address): Promise<void> {
  const verdict = await client.json<Verdict>(address, { method: "DELETE", op: "DELETE", query: { recursive: "true" } });
  if (!verdict?.boolean && (await statusOf(client, address)))
    throw client.error(address, "DELETE", new Failure("the server answered false"));
}

export async function makeDirectory(client: Client, address: Address): Promise<void> {
  const verdict = await client.json<Verdict>(address, { method: "PUT", op: "MKDIRS" });
  if (!verdict?.boolean) throw client.error(address, "MKDIRS", new Failure("the server answered false"));
}

/** Only a superuser may give a file away, so the owner is not copied. */
export async function copyPermissions(client: Client, from: Address, to: Address): Promise<void> {
  const model = await statusOf(client, from);
  const target = model?.permission === undefined ? undefined : await statusOf(client, to);
  if (!model || !target) return;
  let mode = Number.parseInt(model.permission!, 8);
  // Whoever could read a file may enter the directory that stands in for it, and its owner must be able to fill that.
  if (target.type === "DIRECTORY") mode |= 0o700 | (model.type === "DIRECTORY" ? 0 : (mode & 0o444) >> 2);
  else if (model.type === "DIRECTORY") mode &= 0o666;
  // What one group was allowed must not pass to another.
  if (model.group !== target.group && !(await trySetGroup(client, to, model.group))) mode &= ~0o070;
  if (mode === Number.parseInt(target.permission ?? "", 8)) return;
  await client.json(to, { method: "PUT", op: "SETPERMISSION", query: { permission: mode.toString(8) } });
}

function trySetGroup(client: Client, address: Address, group: string | undefined): Promise<boolean> {
  return client.json(address, { method: "PUT", op: "SETOWNER", query: { group } }).then(
    () => true,
    () => false,
  );
}

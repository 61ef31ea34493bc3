// Takes jobs from the program. The one JavaScript thread never blocks, so it serves any number of them.
import { rmSync } from "node:fs";
import { Socket } from "node:net";
import { Channel } from "../duckdb/channel.js";
import type { Addressed, Command, Reply } from "../duckdb/protocol.js";
import { spillDirectories } from "./databases.js";
import { startRun, type Run } from "./run.js";

const CHANNEL_DESCRIPTOR = 3;

const runs = new Map<number, Run>();
const socket = new Socket({ fd: CHANNEL_DESCRIPTOR });

const channel = new Channel<Addressed<Reply>, Addressed<Command>>(socket, (command) => {
  const { id } = command;
  if (command.kind !== "start") return runs.get(id)?.receive(command);
  followDirectory(command.directory);
  const reply = (...messages: readonly Reply[]): void => {
    if (messages.at(-1)!.kind === "end") runs.delete(id);
    channel.send(...messages.map((message) => ({ ...message, id })));
  };
  runs.set(id, startRun(command.job, reply));
});

socket.on("close", () => {
  try {
    for (const path of spillDirectories) rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  } finally {
    // An orderly exit would wait for any query that is still running.
    process.kill(process.pid, "SIGKILL");
  }
});

/** DuckDB's own functions take paths too, and a relative one must mean what it does in the program. */
function followDirectory(directory: string | undefined): void {
  try {
    if (directory !== undefined) process.chdir(directory);
  } catch {
    // The program has no working directory either, then.
  }
}

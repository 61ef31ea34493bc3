import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { setTimeout } from "node:timers/promises";

/** Closing is asynchronous, so what is still open gets this many pauses in which to go. */
const PAUSES = 50;
const PAUSE_MILLIS = 10;

/** Fails if work leaves files, sockets or timers open. It runs twice, since the first run may load modules. */
export async function assertNoLeak(work: () => Promise<unknown>): Promise<void> {
  await work();
  await setTimeout(PAUSE_MILLIS);
  const before = openHandles();
  await work();
  const leaked = (): string[] =>
    [...openHandles()].filter(([kind, count]) => count > (before.get(kind) ?? 0)).map(([kind]) => kind);
  for (let pause = 0; pause < PAUSES && leaked().length > 0; pause++) await setTimeout(PAUSE_MILLIS);
  assert.deepEqual(leaked(), [], `The read left open: ${leaked().join(", ")}. Close it in a finally block.`);
}

/** Counts by kind. Windows does not show open files. */
function openHandles(): Map<string, number> {
  const counts = new Map([["file descriptor", existsSync("/dev/fd") ? readdirSync("/dev/fd").length : 0]]);
  for (const kind of process.getActiveResourcesInfo()) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  return counts;
}

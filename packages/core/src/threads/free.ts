// A thread lets some 64 MB of dead buffers gather before it collects them, and takes fresh pages meanwhile. A write
// knows when it has finished with a buffer, and frees it then.
import type { MessagePort } from "node:worker_threads";
import { buffersIn, mayMove } from "./transfer.js";

const owned = new WeakSet<ArrayBuffer>();
let closedPort: MessagePort | undefined;

/** Says that nothing else needs the buffers within a value, so that its last user may free them. */
export function own<T>(value: T): T {
  for (const buffer of buffersIn(value, new Set())) if (mayMove(buffer)) owned.add(buffer);
  return value;
}

/** Empties and frees the buffers within a value that are owned. The others are left alone. */
export function free(value: unknown): void {
  const buffers = [...buffersIn(value, new Set())].filter((buffer) => owned.delete(buffer));
  // Node 20 has no other way to detach a buffer than to send it, and a closed port drops what it is given.
  if (buffers.length > 0) (closedPort ??= openAndClose()).postMessage(undefined, buffers);
}

function openAndClose(): MessagePort {
  const { MessageChannel } = process.getBuiltinModule("node:worker_threads");
  const { port1 } = new MessageChannel();
  port1.close();
  return port1;
}

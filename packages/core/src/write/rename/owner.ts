// Whether the job that left something behind is still running. On its own machine its process tells. From any other,
// only its heartbeat does.
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { childPath } from "../../files/names.js";
import type { FileStatus } from "../../plugin/store.js";
import { machineId } from "../../support/machine.js";
import type { RenamingStore } from "./store.js";

const MINUTE_MILLIS = 60_000;
const HEARTBEAT = "heartbeat";
const HEARTBEAT_MILLIS = MINUTE_MILLIS;
/** A job on another machine is dead after this long without a sign. One of release 0.1 has no heartbeat. */
const LEASE_MILLIS = 60 * MINUTE_MILLIS;
const LEASE_WITHOUT_HEARTBEAT_MILLIS = 24 * LEASE_MILLIS;

/** A UUID of version 8: the machine, when the process started, random digits, the process id, and more random ones. */
const OWNER_ID = /^([\da-f]{8})-([\da-f]{4})-8[\da-f]{3}-[\da-f]{4}-([\da-f]{8})[\da-f]{4}$/;
/** Fields of /proc/PID/stat, counted from the one after the name. */
const STATE_FIELD = 0;
const START_FIELD = 19;

/** Jobs of this thread that ended without removing all that they made. */
const abandoned = new Set<string>();

export function newOwnerId(): string {
  const random = randomBytes(5).toString("hex");
  const start = hex(processStart(process.pid) ?? 0, 4);
  const middle = `8${random.slice(0, 3)}-8${random.slice(3, 6)}`;
  return `${hex(machineId(), 8)}-${start}-${middle}-${hex(process.pid, 8)}${random.slice(6)}`;
}

/** Whether an id is one of those, and not the random one that release 0.1 gave a job. */
export function isOwnerId(id: string): boolean {
  return OWNER_ID.test(id);
}

/** Lets the next write clear what a job could not, although the job's process lives on. */
export function abandon(ownerId: string): void {
  abandoned.add(ownerId);
}

/** Undefined for a job of another machine. */
export function isRunning(ownerId: string): boolean | undefined {
  const [, machine, start, pid] = OWNER_ID.exec(ownerId) ?? [];
  if (machine !== hex(machineId(), 8)) return undefined;
  const started = abandoned.has(ownerId) ? undefined : processStart(Number.parseInt(pid, 16));
  return started !== undefined && (started === 0 || hex(started, 4) === start);
}

/** `traces` are the directories that the job has made. */
export async function isDead(store: RenamingStore, ownerId: string, traces: readonly FileStatus[]): Promise<boolean> {
  const running = isRunning(ownerId);
  if (running !== undefined) return !running;
  const heartbeats = await Promise.all(traces.map(({ path }) => store.stat(childPath(path, HEARTBEAT))));
  const signs = [...traces, ...heartbeats.filter((status) => status !== undefined)];
  const lease = isOwnerId(ownerId) ? LEASE_MILLIS : LEASE_WITHOUT_HEARTBEAT_MILLIS;
  return signs.every(({ modified }) => modified !== undefined && Date.now() - modified > lease);
}

/** Writes a file in a staging directory now and then. What it returns stops that, and waits for the last write. */
export function startHeartbeat(store: RenamingStore, staging: string): () => Promise<void> {
  let beating = Promise.resolve();
  const beat = (): Promise<void> => store.write(childPath(staging, HEARTBEAT), []).catch(() => undefined);
  const timer = setInterval(() => void (beating = beating.then(beat)), HEARTBEAT_MILLIS).unref();
  return () => {
    clearInterval(timer);
    return beating;
  };
}

/** Undefined if the process has ended. Linux says when it started, which tells it from a later one of the same id. */
function processStart(pid: number): number | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ESRCH") return undefined;
  }
  try {
    const text = readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
    return fields[STATE_FIELD] === "Z" ? undefined : Number(fields[START_FIELD]);
  } catch {
    return 0;
  }
}

/** The last digits of a number. */
function hex(value: number, digits: number): string {
  return value.toString(16).padStart(digits, "0").slice(-digits);
}

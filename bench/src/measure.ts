import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { SCALE } from "./files.js";

const ROUNDS = SCALE === 1 ? 3 : 1;
export const CHECKOUT = join(import.meta.dirname, "../..");

/** What goes before a command to hold it to one core, if this machine can. */
export const PINNED = pinningCommand();

function pinningCommand(): readonly string[] | undefined {
  const { stdout } = spawnSync("taskset", ["--cpu-list", "--pid", String(process.pid)], { encoding: "utf8" });
  const core = /: (\d+)/.exec(stdout ?? "")?.[1];
  return core === undefined ? undefined : ["taskset", "--cpu-list", core];
}

/** What a piece of work found, for checking that rivals agree. */
export type Outcome = Readonly<Record<string, number>>;

export interface Measurement {
  /** The median of the timed runs. */
  readonly seconds: number;
  /** The peak resident memory of the process, with all its threads and children. */
  readonly peakMB?: number;
  /** Processor time over elapsed time. */
  readonly busyCores?: number;
  readonly outcome: Outcome;
}

/** Work to time: a function exported by a module in work/, and its arguments as JSON. */
export type Work = readonly [module: string, name: string, ...args: unknown[]];

export interface Runs {
  readonly runs: number;
  /** Whether an untimed run comes first. By default one does if there are more runs than one. */
  readonly warmsUp?: boolean;
}

/** Times work in a process of its own. */
export function measure(work: Work, runs: number | Runs = 3, checkout = CHECKOUT): Measurement {
  return runChild([], work, typeof runs === "number" ? { runs } : runs, checkout);
}

/** The same after a warm-up, with all the threads of the process held to one core. */
export function measurePinned(work: Work, runs: number): Measurement {
  return runChild(PINNED!, work, { runs, warmsUp: true }, CHECKOUT);
}

/** Gives the processor time of one run after a warm-up, with that of all its threads and children, as `seconds`. */
export function measureProcessor(work: Work): Measurement {
  const { seconds, busyCores, outcome } = measure(work, { runs: 1, warmsUp: true });
  return { seconds: seconds * busyCores!, outcome };
}

function runChild(prefix: readonly string[], work: Work, runs: Runs, checkout: string): Measurement {
  const child = [process.execPath, join(checkout, "bench/dist/child.js"), JSON.stringify({ work, ...runs })];
  const [command, ...args] = [...prefix, ...child];
  return JSON.parse(execFileSync(command, args, { stdio: ["ignore", "pipe", "inherit"], encoding: "utf8" }));
}

/**
 * Times a program that prints its outcome as JSON, unless `stdout` is ignored.
 * One that is slow to start prints its own `seconds` too.
 */
export function measureCommand([command, ...args]: readonly string[], stdout: "pipe" | "ignore" = "pipe"): Measurement {
  const start = performance.now();
  const output = execFileSync(command, args, { stdio: ["ignore", stdout, "inherit"], encoding: "utf8" });
  const { seconds = (performance.now() - start) / 1000, ...outcome } = JSON.parse(stdout === "pipe" ? output : "{}");
  return { seconds, outcome };
}

/** Has rivals take turns for some rounds, since a machine's speed drifts, and gives the median round of each. */
export function inTurns<Name extends string>(
  rivals: Record<Name, () => Measurement>,
  count = ROUNDS,
): Record<Name, Measurement> {
  const entries = Object.entries<() => Measurement>(rivals);
  const rounds = Array.from({ length: count }, () => entries.map(([, run]) => run()));
  const middle = (rival: number): Measurement =>
    rounds.map((round) => round[rival]).sort((a, b) => a.seconds - b.seconds)[count >> 1];
  return Object.fromEntries(entries.map(([name], rival) => [name, middle(rival)])) as Record<Name, Measurement>;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(values.length - 1) >> 1] + sorted[values.length >> 1]) / 2;
}

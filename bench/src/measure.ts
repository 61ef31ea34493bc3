import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { SCALE } from "./files.js";

const ROUNDS = SCALE === 1 ? 3 : 1;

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

/** Times work in a process of its own. With more than one run, an untimed run comes first. */
export function measure(work: Work, runs = 3, checkout = join(import.meta.dirname, "../..")): Measurement {
  const output = execFileSync(
    process.execPath,
    [join(checkout, "bench/dist/child.js"), JSON.stringify({ work, runs })],
    { stdio: ["ignore", "pipe", "inherit"] },
  );
  return JSON.parse(output.toString());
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

import { execFileSync } from "node:child_process";
import { join } from "node:path";

/** What a piece of work found, for checking that rivals agree. */
export type Outcome = Readonly<Record<string, number>>;

export interface Measurement {
  /** The median of the timed runs. */
  readonly seconds: number;
  /** The peak resident memory of the process, all threads included. */
  readonly peakMB: number;
  readonly outcome: Outcome;
}

/** Work to time: a function exported by a module in work/, and its arguments as JSON. */
export type Work = readonly [module: string, name: string, ...args: unknown[]];

/** Times work in a process of its own. With more than one run, an untimed run comes first. */
export function measure(work: Work, runs = 5): Measurement {
  const output = execFileSync(
    process.execPath,
    [join(import.meta.dirname, "child.js"), JSON.stringify({ work, runs })],
    { stdio: ["ignore", "pipe", "inherit"] },
  );
  return JSON.parse(output.toString());
}

/** Times a program that prints its outcome as JSON. Its memory is not measured. */
export function measureCommand(command: readonly string[], runs = 1): Measurement {
  return { ...measure(["command", "outcomeOf", ...command], runs), peakMB: 0 };
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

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
export function measure(work: Work, runs = 3): Measurement {
  const output = execFileSync(
    process.execPath,
    [join(import.meta.dirname, "child.js"), JSON.stringify({ work, runs })],
    { stdio: ["ignore", "pipe", "inherit"] },
  );
  return JSON.parse(output.toString());
}

/**
 * Times a program that prints its outcome as JSON, unless `stdout` is ignored.
 * One that is slow to start prints its own `seconds` too. Its memory is not measured.
 */
export function measureCommand(
  [command, ...args]: readonly string[],
  runs = 1,
  stdout: "pipe" | "ignore" = "pipe",
): Measurement {
  const measurements = Array.from({ length: runs }, () => {
    const start = performance.now();
    const output = execFileSync(command, args, { stdio: ["ignore", stdout, "inherit"], encoding: "utf8" });
    const { seconds = (performance.now() - start) / 1000, ...outcome } = JSON.parse(stdout === "pipe" ? output : "{}");
    return { seconds, outcome };
  });
  return { seconds: median(measurements.map(({ seconds }) => seconds)), peakMB: 0, outcome: measurements[0].outcome };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(values.length - 1) >> 1] + sorted[values.length >> 1]) / 2;
}

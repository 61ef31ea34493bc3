import { SCALE } from "../files.js";
import { median, type Measurement, type Outcome } from "../measure.js";
import { agree, atMost } from "../report.js";
import { bySql, byVerbs, JOB_NAMES } from "../work/verbs.js";
import { cefFile } from "./cef.js";

const MIN_PAIRS = 7;
const SECONDS_PER_JOB = 30;

export const prepare = cefFile;

/** The two ways differ by less than the machine drifts, so they take turns in one process, and are compared by pairs. */
export default async function verbs(): Promise<void> {
  const path = await prepare();
  for (const job of JOB_NAMES) {
    const ways = [() => byVerbs(path, job), () => bySql(path, job)];
    agree(await timed(ways[0]), await timed(ways[1]));
    const ratios: number[] = [];
    const end = performance.now() + 1000 * SECONDS_PER_JOB * SCALE;
    while (ratios.length < MIN_PAIRS || performance.now() < end) {
      const seconds = [0, 0];
      // Each goes first in every other pair.
      for (const way of ratios.length % 2 ? [1, 0] : [0, 1]) seconds[way] = (await timed(ways[way])).seconds;
      ratios.push(seconds[0] / seconds[1]);
    }
    atMost(`${job}: time by verbs / by SQL`, median(ratios), 1.1);
  }
}

async function timed(work: () => Promise<Outcome>): Promise<Measurement> {
  const start = performance.now();
  const outcome = await work();
  return { seconds: (performance.now() - start) / 1000, outcome };
}

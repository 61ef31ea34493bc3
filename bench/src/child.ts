// Runs one measurement, and prints it as JSON.
import { median, type Measurement, type Outcome, type Runs, type Work } from "./measure.js";
import { peakMB, processorSeconds } from "./usage.js";

const { work, runs, warmsUp = runs > 1 }: { work: Work } & Runs = JSON.parse(process.argv[2]);
const [module, name, ...args] = work;
const run: (...args: unknown[]) => Promise<Outcome> = (await import(`./work/${module}.js`))[name];

let outcome = warmsUp ? await run(...args) : {};
const times: number[] = [];
const before = processorSeconds();
while (times.length < runs) {
  const start = performance.now();
  outcome = await run(...args);
  times.push((performance.now() - start) / 1000);
}
console.log(
  JSON.stringify({
    seconds: median(times),
    peakMB: peakMB(),
    busyCores: (processorSeconds() - before) / times.reduce((sum, seconds) => sum + seconds),
    outcome,
  } satisfies Measurement),
);

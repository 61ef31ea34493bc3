// Runs one measurement, and prints it as JSON.
import { readFileSync } from "node:fs";
import { median, type Measurement, type Outcome, type Work } from "./measure.js";

/** On Linux, `maxRSS` starts at the size of the parent process. */
function peakKiB(): number {
  if (process.platform !== "linux") return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))![1]);
}

const { work, runs }: { work: Work; runs: number } = JSON.parse(process.argv[2]);
const [module, name, ...args] = work;
const run: (...args: unknown[]) => Promise<Outcome> = (await import(`./work/${module}.js`))[name];

let outcome = runs > 1 ? await run(...args) : {};
const times: number[] = [];
const before = process.cpuUsage();
while (times.length < runs) {
  const start = performance.now();
  outcome = await run(...args);
  times.push((performance.now() - start) / 1000);
}
const { user, system } = process.cpuUsage(before);
console.log(
  JSON.stringify({
    seconds: median(times),
    peakMB: (peakKiB() * 1024) / 1e6,
    busyCores: (user + system) / 1e6 / times.reduce((sum, seconds) => sum + seconds),
    outcome,
  } satisfies Measurement),
);

import { deepStrictEqual } from "node:assert";
import { MB } from "./files.js";
import type { Measurement } from "./measure.js";

/** Prints a measurement's rate over some input, and passes it on. */
export function rate(label: string, bytes: number, measurement: Measurement): Measurement {
  const memory = measurement.peakMB ? `, peak ${measurement.peakMB.toFixed(0)} MB` : "";
  console.log(
    `  ${label.padEnd(58)} ${(bytes / MB / measurement.seconds).toFixed(1).padStart(8)} MB/s  (${measurement.seconds.toFixed(3)} s${memory})`,
  );
  return measurement;
}

export function atLeast(label: string, value: number, target: number): void {
  verdict(label, value, value >= target, `at least ${target}`);
}

export function atMost(label: string, value: number, target: number): void {
  verdict(label, value, value <= target, `at most ${target}`);
}

/** How many times faster `ours` is. Both must have found the same in whatever they both counted. */
export function speedup(ours: Measurement, theirs: Measurement): number {
  const shared = Object.keys(theirs.outcome).filter((key) => key in ours.outcome);
  if (shared.length === 0) throw new Error("The two measurements have no outcome to compare.");
  deepStrictEqual(
    shared.map((key) => [key, ours.outcome[key]]),
    shared.map((key) => [key, theirs.outcome[key]]),
  );
  return theirs.seconds / ours.seconds;
}

/** Checks that streaming stays under 400 MB, and grows by no more than a quarter at ten times the input. */
export function flatMemory(label: string, once: Measurement, tenTimes: Measurement): void {
  atMost(`${label}: peak MB at ten times the input`, tenTimes.peakMB, 400);
  atMost(`${label}: peak at ten times / peak at once`, tenTimes.peakMB / once.peakMB, 1.25);
}

function verdict(label: string, value: number, met: boolean, target: string): void {
  console.log(`  ${label.padEnd(58)} ${value.toFixed(2).padStart(8)}       ${met ? "met" : "MISSED"}: ${target}`);
}

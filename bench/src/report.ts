// Gathers results into Markdown tables. Each is also told on standard error as it comes.
import { deepStrictEqual } from "node:assert";
import type { Panel } from "./chart.js";
import { MB } from "./files.js";
import type { Measurement } from "./measure.js";

export interface Rate extends Measurement {
  readonly label: string;
  readonly mbPerSecond: number;
}

type Row = readonly string[];

const rates: Row[] = [];
const ratios: Row[] = [];
export const panels: Panel[] = [];

/** Reports a measurement's rate over some input. */
export function rate(label: string, bytes: number, measurement: Measurement): Rate {
  const { seconds, peakMB, busyCores } = measurement;
  const mbPerSecond = bytes / MB / seconds;
  add(rates, [label, ...[bytes / MB, seconds, mbPerSecond, busyCores, peakMB].map((n) => (n ? figure(n) : ""))]);
  return { ...measurement, label, mbPerSecond };
}

/** Reports a figure that has no target. */
export function note(label: string, value: number): void {
  add(ratios, [label, figure(value), "", ""]);
}

export function notMeasured(label: string, reason: string): void {
  add(ratios, [label, "", "", `**not measured**: ${reason}`]);
}

export function atLeast(label: string, value: number, target: number): void {
  add(ratios, [label, figure(value), `at least ${target}`, value >= target ? "met" : "**missed**"]);
}

export function atMost(label: string, value: number, target: number): void {
  add(ratios, [label, figure(value), `at most ${target}`, value <= target ? "met" : "**missed**"]);
}

/** Throws unless both found the same in whatever they both counted. */
export function agree(
  { outcome: ours }: Pick<Measurement, "outcome">,
  { outcome: theirs }: Pick<Measurement, "outcome">,
): void {
  const shared = Object.keys(theirs).filter((key) => key in ours);
  if (shared.length === 0) throw new Error("The two measurements have no outcome to compare.");
  deepStrictEqual(
    shared.map((key) => [key, ours[key]]),
    shared.map((key) => [key, theirs[key]]),
  );
}

/** How many times faster `ours` is, on the same input. The two must agree. */
export function speedup(ours: Measurement, theirs: Measurement): number {
  agree(ours, theirs);
  return theirs.seconds / ours.seconds;
}

/** How many times higher our rate is, where the inputs differ in size. */
export function rateRatio(ours: Rate, theirs: Rate): number {
  return ours.mbPerSecond / theirs.mbPerSecond;
}

/** Checks that streaming stays under 400 MB, and grows by no more than a quarter at ten times the input. */
export function flatMemory(label: string, once: Measurement, tenTimes: Measurement): void {
  atMost(`${label}, ten times the input: peak MB`, tenTimes.peakMB!, 400);
  atMost(`${label}, ten times the input: growth in memory`, tenTimes.peakMB! / once.peakMB!, 1.25);
}

/** Checks that ten times the input takes no more than twelve times as long, in flat memory. */
export function scaling(label: string, once: Measurement, tenTimes: Measurement): void {
  if ("rows" in once.outcome) agree({ outcome: { rows: 10 * once.outcome.rows } }, tenTimes);
  atMost(`${label}, ten times the input: growth in time`, tenTimes.seconds / once.seconds, 12);
  flatMemory(label, once, tenTimes);
}

/** The tables of what has been reported since the last call. */
export function takeTables(): string {
  return [
    table(
      ["Work", "Input, MB", "Seconds", "MB/s", "Busy cores", "Peak memory, MB"],
      ["---", "--:", "--:", "--:", "--:", "--:"],
      rates,
    ),
    table(["Comparison", "Result", "Target", "Verdict"], ["---", "--:", "---", "---"], ratios),
  ]
    .filter(Boolean)
    .join("\n\n");
}

function table(header: Row, alignment: Row, rows: Row[]): string {
  if (rows.length === 0) return "";
  return [header, alignment, ...rows.splice(0)].map((row) => `| ${row.join(" | ")} |`).join("\n");
}

function add(rows: Row[], row: Row): void {
  rows.push(row);
  console.error(`  ${row.filter(Boolean).join("; ")}`);
}

function figure(value: number): string {
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

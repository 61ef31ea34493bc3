// LEEF and syslog beside CEF, CEF beside an earlier build, and what `convert` pays to find late keys.
import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { leefLines, syslogLines } from "../data/logs.js";
import { CACHE, generated, MB } from "../files.js";
import { inTurns, measure, measureCommand, median, type Measurement } from "../measure.js";
import { atLeast, atMost, notMeasured, rate, rateRatio, speedup } from "../report.js";
import { cefFile, scanCef } from "./cef.js";

const HEADRACE = join(import.meta.dirname, "../../../bin/headrace.js");
/** A few percent are less than a machine's drift, so they are taken from many pairs of runs, each pair side by side. */
const PAIRS = 21;

export async function prepare(): Promise<Record<"cef" | "leef" | "rfc3164" | "rfc5424", string>> {
  return {
    cef: await cefFile(),
    leef: await generated("events.leef", 200 * MB, leefLines()),
    rfc3164: await generated("rfc3164.log", 200 * MB, syslogLines(3164)),
    rfc5424: await generated("rfc5424.log", 200 * MB, syslogLines(5424)),
  };
}

export default async function logs(): Promise<void> {
  const files = await prepare();
  const scan = (format: string, path: string, sum?: string): Measurement =>
    measure(["headrace", "scan", { format, path, workers: 0, sum }]);
  const turns = inTurns({
    cef: () => scanCef(files.cef, 0),
    leef: () => scan("leef", files.leef, "dstPort"),
    rfc3164: () => scan("syslog", files.rfc3164),
    rfc5424: () => scan("syslog", files.rfc5424, "syslogPriority"),
  });
  const cef = rate("CEF, one thread", statSync(files.cef).size, turns.cef);
  for (const [name, label] of [
    ["leef", "LEEF"],
    ["rfc3164", "Syslog, RFC 3164"],
    ["rfc5424", "Syslog, RFC 5424"],
  ] as const) {
    const ours = rate(`${label}, one thread`, statSync(files[name]).size, turns[name]);
    atLeast(`${label} / CEF`, rateRatio(ours, cef), 0.5);
  }
  besideBaseline(files.cef);
  for (const format of ["parquet", "jsonl", "arrow"]) keyScan(files.cef, format);
}

function besideBaseline(path: string): void {
  const label = "Time of CEF / in the baseline";
  const baseline = process.env.BENCH_BASELINE;
  if (baseline === undefined) return notMeasured(label, "set BENCH_BASELINE to a built checkout");
  const work = ["headrace", "scan", { format: "cef", path, workers: 0, sum: "dpt" }] as const;
  const ratios = Array.from({ length: PAIRS }, () => speedup(measure(work, 3, baseline), measure(work)));
  atMost(label, median(ratios), 1.05);
}

function keyScan(path: string, format: string): void {
  const target = join(CACHE, `out-${process.pid}.${format}`);
  const convert = (...flags: string[]): Measurement => {
    try {
      return measureCommand([process.execPath, HEADRACE, "convert", path, target, ...flags], "ignore");
    } finally {
      rmSync(target, { force: true });
    }
  };
  const { scanned, sampled } = inTurns({ scanned: convert, sampled: () => convert("-o", "maxRecords=10000") }, 5);
  atMost(`Time of convert to ${format}, with a key scan / without`, scanned.seconds / sampled.seconds, 1.2);
}

// The whole `headrace convert` command: its peak memory, and its time beside an earlier build.
import { statSync } from "node:fs";
import { join } from "node:path";
import { cefLines } from "../data/cef.js";
import { generated, MB, tenfold } from "../files.js";
import { CHECKOUT, inTurns, measureCommand, type Measurement } from "../measure.js";
import { nativeFormats, type Command } from "../peers.js";
import { agree, atLeast, atMost, notMeasured, rate } from "../report.js";
import { withScratch } from "../scratch.js";
import { cefFile, sparseCefFile } from "./cef.js";

const FORMATS = ["parquet", "jsonl", "csv", "arrow", "cef"];
const SITES = 2000;
const PRINT_PEAK = new URL("../peak.js", import.meta.url).href;

/** Each site's lines are spread over the whole file, so that no partition is done early. */
function* linesWithSites(): Generator<string> {
  let count = 0;
  for (const line of cefLines()) yield `${line.trimEnd()} site=s${count++ % SITES}\n`;
}

type Input = "whole" | "tenTimes" | "sparse" | "sites";

export async function prepare(): Promise<{ files: Record<Input, string>; peer: Command }> {
  const whole = await cefFile();
  const files = {
    whole,
    tenTimes: await tenfold("events-x10", whole),
    sparse: await sparseCefFile(),
    sites: await generated("sites-2000.cef", 50 * MB, linesWithSites()),
  };
  return { files, peer: await nativeFormats() };
}

function command(checkout: string, input: string, target: string): string[] {
  return [join(checkout, "bin/headrace.js"), "convert", input, target, "--format=cef", "--workers=2"];
}

function peakMB(input: string, format: string, ...flags: string[]): number {
  return withScratch((freshPath) => {
    const convert = [...command(CHECKOUT, input, freshPath("out")), `--to=${format}`, ...flags];
    return measureCommand([process.execPath, "--import", PRINT_PEAK, ...convert]).outcome.peakMB;
  });
}

function besideBaseline(input: string, peer: Command): void {
  const label = "CEF to Parquet / in the baseline";
  const baseline = process.env.BENCH_BASELINE;
  if (baseline === undefined) return notMeasured(label, "set BENCH_BASELINE to a built checkout");
  withScratch((freshPath) => {
    const written = new Map<string, string>();
    const convert = (name: string, checkout: string): Measurement => {
      written.set(name, freshPath(`${name}.parquet`));
      return measureCommand([process.execPath, ...command(checkout, input, written.get(name)!)], "ignore");
    };
    const { ours, theirs } = inTurns({
      ours: () => convert("ours", CHECKOUT),
      theirs: () => convert("theirs", baseline),
    });
    const total = (name: string): Measurement =>
      measureCommand([...peer, "total", "parquet", "dpt", written.get(name)!]);
    agree(total("ours"), total("theirs"));
    rate("`headrace convert`, CEF to Parquet", statSync(input).size, ours);
    rate("The same in the baseline", statSync(input).size, theirs);
    atLeast(label, theirs.seconds / ours.seconds, 2.5);
  });
}

export default async function convert(): Promise<void> {
  const { files, peer } = await prepare();
  besideBaseline(files.whole, peer);
  for (const format of FORMATS) {
    atMost(`To ${format}, 2 GB: peak MB`, peakMB(files.tenTimes, format), 300);
    atMost(`To ${format}, 2,000 sparse columns: peak MB`, peakMB(files.sparse, format), 400);
    atMost(`To ${format}, 2,000 partitions: peak MB`, peakMB(files.sites, format, "--partition-by=site"), 400);
  }
}

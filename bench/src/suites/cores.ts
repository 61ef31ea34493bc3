// What a second core adds: two workers, beside a process that is held to one core.
import { statSync } from "node:fs";
import { inTurns, measure, measureCommand, measurePinned, PINNED, type Measurement, type Work } from "../measure.js";
import { nativeFormats, type Command } from "../peers.js";
import { atLeast, notMeasured, rate, speedup } from "../report.js";
import { withScratch } from "../scratch.js";
import type { Read } from "../work/headrace.js";
import { berFile, berRead } from "./asn1.js";
import { cefFile } from "./cef.js";

const TARGET = 1.6;
/** After a warm-up. A conversion takes seconds, and a scan less than one. */
const RUNS = { scan: 3, conversion: 1 };

export async function prepare(): Promise<{ peer: Command; cef: Read; ber: Read }> {
  return {
    peer: await nativeFormats(),
    cef: { format: "cef", path: await cefFile(), sum: "dpt" },
    ber: berRead(await berFile()),
  };
}

type Sides = Record<"pinned" | "two", Measurement>;

function bothWays(read: Read, runs: number, workOf: (read: Read) => Work): Sides {
  return inTurns({
    pinned: () => measurePinned(workOf({ ...read, workers: 0 }), runs),
    two: () => measure(workOf({ ...read, workers: 2 }), { runs, warmsUp: true }),
  });
}

function report(label: string, { path }: Read, { pinned, two }: Sides): void {
  rate(`${label}, held to one core`, statSync(path).size, pinned);
  rate(`${label}, two workers`, statSync(path).size, two);
  atLeast(`${label}: two workers / one core`, speedup(two, pinned), TARGET);
}

function compareScans(label: string, read: Read): void {
  const sides = bothWays(read, RUNS.scan, (each) => ["headrace", "scan", each]);
  report(label, read, sides);
}

function compareConversions(label: string, read: Read, format: string, peer: Command): void {
  withScratch((freshPath) => {
    const written = new Map<number, string>();
    const { pinned, two } = bothWays(read, RUNS.conversion, (each) => {
      written.set(each.workers!, freshPath(`workers-${each.workers}`));
      return ["headrace", "write", each, format, written.get(each.workers!)];
    });
    const checked = (measurement: Measurement, workers: number): Measurement => ({
      ...measurement,
      outcome: measureCommand([...peer, "total", format, read.sum!, written.get(workers)!]).outcome,
    });
    report(label, read, { pinned: checked(pinned, 0), two: checked(two, 2) });
  });
}

export default async function cores(): Promise<void> {
  if (!PINNED) return notMeasured("Two workers / one core", "it needs Linux's taskset");
  const { peer, cef, ber } = await prepare();
  compareScans("Scan of CEF", cef);
  compareScans("Scan of BER", ber);
  compareConversions("CEF to Parquet", cef, "parquet", peer);
  compareConversions("BER to Parquet", ber, "parquet", peer);
  compareConversions("CEF to JSON Lines", cef, "json", peer);
}

import { appendFileSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { cached } from "../files.js";
import { inTurns, measure } from "../measure.js";
import { agree, atLeast, rate, rateRatio, scaling } from "../report.js";
import { cefFile, scanCef } from "./cef.js";

export async function prepare(): Promise<Record<"plain" | "gzipped" | "tenTimes", string>> {
  const plain = await cefFile();
  const gzipped = await cached("events.cef.gz", (path) => writeFileSync(path, gzipSync(readFileSync(plain))));
  const tenTimes = await cached("events-x10.cef.gz", (path) => {
    for (let member = 0; member < 10; member++) appendFileSync(path, readFileSync(gzipped));
  });
  return { plain, gzipped, tenTimes };
}

/** Rates are of inflated bytes. */
export default async function gzip(): Promise<void> {
  const { plain, gzipped, tenTimes } = await prepare();
  const { size } = statSync(plain);
  const turns = inTurns({ ours: () => scanCef(gzipped), bare: () => measure(["zlib", "inflate", gzipped]) });
  const ours = rate("Headrace, gzipped CEF, default workers", size, turns.ours);
  const bare = rate("zlib, inflating only", size, turns.bare);
  agree(ours, scanCef(plain, undefined, 1));
  agree(bare, { outcome: { bytes: size } });
  atLeast("Gzipped CEF / bare inflate", rateRatio(ours, bare), 0.7);
  scaling("Gzipped CEF", scanCef(gzipped, undefined, 1), scanCef(tenTimes, undefined, 1));
}

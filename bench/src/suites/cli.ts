import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { takeCefLines } from "../data/cef.js";
import { CACHE, cached } from "../files.js";
import { inTurns, measure, measureCommand, type Measurement, type Outcome } from "../measure.js";
import { agree, atLeast, atMost, note, rate, rateRatio } from "../report.js";
import { cefFile, cefPrefix } from "./cef.js";

const HEADRACE = join(import.meta.dirname, "../../../bin/headrace.js");
const STARTS = 31;

export async function prepare(): Promise<Record<"whole" | "prefix" | "tenLines", string>> {
  return {
    whole: await cefFile(),
    prefix: await cefPrefix(),
    tenLines: await cached("ten-lines.cef", (path) => writeFileSync(path, takeCefLines(10).join(""))),
  };
}

function headrace(...args: string[]): string {
  return execFileSync(process.execPath, [HEADRACE, ...args], { encoding: "utf8", maxBuffer: 1 << 28 });
}

/** The whole command, start-up included, with its output thrown away. */
function timeHeadrace(...args: string[]): Measurement {
  return measureCommand([process.execPath, HEADRACE, ...args], "ignore");
}

/** Either side's output. nsyslog-parser's has its keys in `fields`. */
function summary(jsonLines: string): { outcome: Outcome } {
  const rows = jsonLines
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  return {
    outcome: { rows: rows.length, sum: rows.reduce((sum, row) => sum + Number((row.fields ?? row).dpt ?? 0), 0) },
  };
}

function checkOutputs(path: string): void {
  const scratch = join(CACHE, `out-${process.pid}.jsonl`);
  try {
    measure(["nsyslog", "toJsonLines", path, scratch], 1);
    agree(summary(headrace("cat", "--to", "jsonl", path)), summary(readFileSync(scratch, "utf8")));
  } finally {
    rmSync(scratch, { force: true });
  }
}

export default async function cli(): Promise<void> {
  // Extra certificates slow every start of Node alike, which would flatter the ratio.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const { whole, prefix, tenLines } = await prepare();
  const { size } = statSync(whole);
  const cat = ["cat", "--to", "jsonl", whole];
  checkOutputs(prefix);
  const turns = inTurns({
    ours: () => timeHeadrace(...cat),
    theirs: () => measure(["nsyslog", "toJsonLines", prefix, devNull], 2),
    alone: () => timeHeadrace(...cat, "--workers", "0"),
  });
  const ours = rate("`headrace cat --to jsonl`", size, turns.ours);
  const alone = rate("`headrace cat --to jsonl --workers 0`", size, turns.alone);
  const theirs = rate("nsyslog-parser with `JSON.stringify`", statSync(prefix).size, turns.theirs);
  atLeast("`headrace cat` / nsyslog-parser", rateRatio(ours, theirs), 5);
  note("`headrace cat --workers 0` / nsyslog-parser", rateRatio(alone, theirs));

  agree({ outcome: { rows: Number(headrace("count", tenLines)) } }, { outcome: { rows: 10 } });
  const { count, node } = inTurns(
    {
      count: () => timeHeadrace("count", tenLines),
      node: () => measureCommand([process.execPath, "-e", "0"], "ignore"),
    },
    STARTS,
  );
  note("`headrace count` on ten lines, ms", 1000 * count.seconds);
  note("`node -e 0`, ms", 1000 * node.seconds);
  atMost("Time of `headrace count` / `node -e 0`", count.seconds / node.seconds, 4);
}

// The files that fixtures/survey.cjs reads, and what it must find in them.
import { execFileSync } from "node:child_process";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { folder } from "../../test/support.js";
import { addFixtures } from "./project.js";

export const COUNT = 40_000;
const SUM = (COUNT * (COUNT - 1)) / 2;
/** Blocks of 100 kB, so that there are enough of them for threads. */
const BZIP2 = "import bz2, sys; sys.stdout.buffer.write(bz2.compress(sys.stdin.buffer.read(), 1))";

const records = (record, count = COUNT) =>
  Buffer.concat(Array.from({ length: count }, (_, n) => Buffer.from(record(n))));
const event = (n) => `CEF:0|Millrace|Sluice|4.2|100|Allowed|2|rt=1710668487120 cnt=${n} msg=${"x".repeat(400)}\n`;
/** X.690 wants the fewest bytes, and the sign bit clear. */
const integer = (n) => (n < 0x80 ? [n] : n < 0x8000 ? [n >> 8, n & 0xff] : [0, n >> 8, n & 0xff]);
const call = (n) => [0x30, integer(n).length + 44, 2, integer(n).length, ...integer(n), 4, 40, ...Array(40).fill(1)];

const json = records((n) => `{"n":${n},"inner":{"n":${n}},"padding":"${"x".repeat(20)}"}\n`);
const data = folder({
  "events.cef": records(event),
  "some.cef": records(event, 4000),
  "calls.asn": "Calls DEFINITIONS ::= BEGIN Call ::= SEQUENCE { seconds INTEGER, cell OCTET STRING } END",
  "calls.ber": records(call),
  "n.csv": `n,padding\n${records((n) => `${n},${"x".repeat(40)}\n`)}`,
  "n.jsonl": json,
  "n.jsonl.gz": gzipSync(json),
  "n.jsonl.bz2": execFileSync("python3", ["-c", BZIP2], { input: json }),
  "n.zip": zipSync({ "n.jsonl": json }),
  "dos.csv": Buffer.from("name\ncaf\x82\n", "latin1"),
});

export const FILES_ANSWER = {
  onThreads: true,
  ...Object.fromEntries(
    ["cef", "asn1", "quenya", "json", "csv", "gzip", "bzip2", "zip", "bytes", "stream"].map((name) => [name, SUM]),
  ),
  tree: 7,
  encoded: [{ name: "café" }],
  firstTime: "2024-03-17T09:41:27.120Z",
  written: { json: SUM, arrow: SUM },
  plugins: {
    javaScript: { vendor: '"Millrace"', onMainThread: false },
    typeScript: { vendor: "Millrace", onMainThread: false },
  },
  mistakes: { isOurs: true, suggestion: "parquet", missing: "PATH_NOT_FOUND", onThread: "MALFORMED_RECORD" },
};
export const SQL_ANSWER = {
  sum: [{ sum: SUM }],
  params: [{ text: "name", seconds: 86_400 }],
  sorted: [{ n: 0 }, { n: 1 }],
  parquet: SUM,
};

/** Puts in a folder what the survey needs as it runs. */
export function addSurveyFiles(cwd) {
  symlinkSync(data, join(cwd, "data"), "junction");
  addFixtures(cwd, ["decoder.ts", "decoder.mjs"]);
  writeFileSync(join(cwd, "answers.json"), JSON.stringify({ files: FILES_ANSWER, sql: SQL_ANSWER }));
}

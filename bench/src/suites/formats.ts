// Writing and reading Parquet, JSON Lines and CSV, beside the fastest native library for each. All is processor time.
import { copyFileSync, statSync, writeFileSync } from "node:fs";
import { berRecords } from "../data/ber.js";
import { takeCefLines } from "../data/cef.js";
import { cached, scaled } from "../files.js";
import { inTurns, measureCommand, measureProcessor, type Measurement } from "../measure.js";
import { nativeFormats, type Command } from "../peers.js";
import { agree, atMost, rate } from "../report.js";
import { withScratch } from "../scratch.js";
import type { Read } from "../work/headrace.js";
import { berRead } from "./asn1.js";

const ROWS = scaled(300_000);

const FORMATS = {
  parquet: { name: "Parquet", writer: "pyarrow", reader: "pyarrow", options: {} },
  json: { name: "JSON Lines", writer: "Polars", reader: "DuckDB", options: {} },
  csv: { name: "CSV", writer: "Polars", reader: "DuckDB", options: { header: true, inferSchema: true } },
};

type Format = keyof typeof FORMATS;

/** Some rows, where Headrace scans them, and the same rows in each format. */
interface Table {
  readonly name: string;
  readonly source: Read;
  readonly files: Readonly<Record<Format | "arrow", string>>;
}

export async function prepare(): Promise<{ peer: Command; events: Table; calls: Table }> {
  const peer = await nativeFormats();
  const cef = await cached("events-300k.cef", (path) => writeFileSync(path, takeCefLines(ROWS).join("")));
  const ber = await cached("calls-300k.ber", (path) => {
    const records = berRecords();
    writeFileSync(path, Buffer.concat(Array.from({ length: ROWS }, () => records.next().value)));
  });
  return {
    peer,
    events: await tableOf("events", { format: "cef", path: cef, sum: "dpt", workers: 0 }, peer),
    calls: await tableOf("calls", berRead(ber, { workers: 0 }), peer),
  };
}

async function tableOf(name: string, source: Read, peer: Command): Promise<Table> {
  const copy = (format: string, write: (target: string) => unknown): Promise<string> =>
    cached(`${name}-300k.${format}`, (path) =>
      withScratch((freshPath) => {
        const target = freshPath(format);
        write(target);
        copyFileSync(target, path);
      }),
    );
  const ours = (format: string): Promise<string> => copy(format, (target) => timeWrite(source, format, target));
  const arrow = await ours("arrow");
  const parquet = await copy("parquet", (target) => measureCommand([...peer, "write", "parquet", arrow, target]));
  return { name, source, files: { arrow, parquet, json: await ours("json"), csv: await ours("csv") } };
}

function timeWrite(source: Read, format: string, target: string): Measurement {
  return measureProcessor(["headrace", "write", source, format, target]);
}

function compareWrites(peer: Command, { name, source, files }: Table, format: Format, target: number): void {
  withScratch((freshPath) => {
    const written = { ours: "", theirs: "" };
    const { scan, ours, theirs } = inTurns({
      scan: () => measureProcessor(["headrace", "scan", source]),
      ours: () => timeWrite(source, format, (written.ours = freshPath("ours"))),
      theirs: () => measureCommand([...peer, "write", format, files.arrow, (written.theirs = freshPath("theirs"))]),
    });
    for (const path of Object.values(written))
      agree(scan, measureCommand([...peer, "total", format, source.sum!, path]));

    const { writer } = FORMATS[format];
    const label = `Write ${name} as ${FORMATS[format].name}`;
    const { size } = statSync(source.path);
    const beyondScan = { ...ours, seconds: ours.seconds - scan.seconds };
    rate(`${label}, beyond the scan`, size, beyondScan);
    rate(`${label}, ${writer}`, size, theirs);
    atMost(`${label}: time / ${writer}`, beyondScan.seconds / theirs.seconds, target);
    if (format === "parquet")
      atMost(`${label}: size / ${writer}`, statSync(written.ours).size / statSync(written.theirs).size, 1.15);
  });
}

function compareReads(peer: Command, { name, source, files }: Table, format: Format, target: number): void {
  const { reader, options } = FORMATS[format];
  const path = files[format];
  const { ours, theirs } = inTurns({
    ours: () => measureProcessor(["headrace", "scan", { ...source, format, path, options }]),
    theirs: () => measureCommand([...peer, "read", format, source.sum!, path]),
  });
  agree(ours, theirs);
  const label = `Read ${name} from ${FORMATS[format].name}`;
  rate(label, statSync(path).size, ours);
  rate(`${label}, ${reader}`, statSync(path).size, theirs);
  atMost(`${label}: time / ${reader}`, ours.seconds / theirs.seconds, target);
}

export default async function formats(): Promise<void> {
  const { peer, events, calls } = await prepare();
  compareWrites(peer, events, "parquet", 1);
  compareWrites(peer, calls, "parquet", 1);
  // Polars writes neither the calls' bytes as JSON, nor their lists as CSV.
  compareWrites(peer, events, "json", 1);
  compareWrites(peer, events, "csv", 1.5);
  compareReads(peer, events, "csv", 1.5);
  compareReads(peer, calls, "json", 2.5);
  compareReads(peer, events, "parquet", 3);
  compareReads(peer, calls, "parquet", 3);
}

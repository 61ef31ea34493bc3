import { appendFileSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { berRecords } from "../data/ber.js";
import { cached, generated, MB, tenfold } from "../files.js";
import { inTurns, measure, measureCommand, type Measurement } from "../measure.js";
import { asn1c, asn1tools, erlang, RECORDS_SCHEMA, type Command } from "../peers.js";
import { agree, atLeast, note, panels, rate, rateRatio, scaling, speedup, type Rate } from "../report.js";
import type { Read } from "../work/headrace.js";

export const berFile = (): Promise<string> => generated("records.ber", 200 * MB, berRecords());

export function berRead(path: string, more: Partial<Read> = {}): Read {
  return {
    format: "asn1",
    path,
    sum: "session.duration",
    ...more,
    options: { schemaFilePath: RECORDS_SCHEMA, mainTag: "Record", flatten: true, ...more.options },
  };
}

function scan(path: string, more: Partial<Read>, runs?: number): Measurement {
  return measure(["headrace", "scan", berRead(path, more)], runs);
}

/** One value of indefinite length, whose list holds a file's records some number of times. */
function wrapped(records: string, copies: number): Promise<string> {
  return cached(`wrapper-x${copies}.ber`, (path) => {
    writeFileSync(path, Buffer.from("308080036d7363a180", "hex"));
    for (let copy = 0; copy < copies; copy++) appendFileSync(path, readFileSync(records));
    appendFileSync(path, Buffer.alloc(4));
  });
}

interface Inputs {
  readonly files: Readonly<Record<"whole" | "prefix" | "tenTimes" | "wrapper" | "wrapperTenTimes", string>>;
  readonly peers: Readonly<Record<"asn1c" | "erlang" | "asn1tools", Command>>;
}

export async function prepare(): Promise<Inputs> {
  const whole = await berFile();
  return {
    files: {
      whole,
      prefix: await generated("records-5mb.ber", 5 * MB, berRecords()),
      tenTimes: await tenfold("records-x10", whole),
      wrapper: await wrapped(whole, 1),
      wrapperTenTimes: await wrapped(whole, 10),
    },
    peers: { asn1c: await asn1c(), erlang: await erlang(), asn1tools: await asn1tools() },
  };
}

export default async function asn1(): Promise<void> {
  const { files, peers } = await prepare();
  const { size } = statSync(files.whole);
  const select = ["session.servedIMSI", "session.openingTime", "session.duration"];
  const turns = inTurns({
    c: () => measureCommand([...peers.asn1c, files.whole]),
    ours: () => scan(files.whole, { workers: 0 }),
    three: () => scan(files.whole, { workers: 0, select }),
    two: () => scan(files.whole, { workers: 2 }),
  });
  const ours = rate("Headrace, one thread", size, turns.ours);
  const three = rate("Headrace, one thread, three columns", size, turns.three);
  rate("Headrace, two workers", size, turns.two);

  const c = rate("asn1c (C)", size, turns.c);
  const beam = rate("asn1 (Erlang)", size, measureCommand([...peers.erlang, files.whole]));

  const expected = scan(files.prefix, { workers: 0 }, 1);
  const onPrefix = (label: string, measurement: Measurement): Rate => {
    agree(expected, measurement);
    return rate(label, statSync(files.prefix).size, measurement);
  };
  const python = onPrefix("asn1tools (Python)", measureCommand([...peers.asn1tools, files.prefix]));
  const js = onPrefix("asn1js (Node)", measure(["asn1js", "scan", files.prefix], 1));
  panels.push({ title: "ASN.1 BER, all columns, MB/s", bars: [ours, c, beam, python, js] });

  atLeast("One thread / asn1c", speedup(ours, c), 6);
  note("One thread / Erlang asn1", speedup(ours, beam));
  note("One thread / asn1tools", rateRatio(ours, python));
  atLeast("One thread / asn1js", rateRatio(ours, js), 75);
  atLeast("Three columns / all", speedup(three, ours), 2);

  scaling("Two workers", scan(files.whole, { workers: 2 }, 1), scan(files.tenTimes, { workers: 2 }, 1));
  const inWrapper = { workers: 2, options: { mainTag: "RecordFile", recordPath: "records" } };
  scaling("Records in one wrapper", scan(files.wrapper, inWrapper, 1), scan(files.wrapperTenTimes, inWrapper, 1));
}

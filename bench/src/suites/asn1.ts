import { appendFileSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { berRecords } from "../data/ber.js";
import { cached, generated, MB, tenfold } from "../files.js";
import { measure, measureCommand, type Measurement } from "../measure.js";
import { asn1c, RECORDS_SCHEMA } from "../peers.js";
import { atLeast, flatMemory, rate, speedup } from "../report.js";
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

/** One value of indefinite length, whose list holds a file's records some number of times. */
function wrapped(records: string, copies: number): Promise<string> {
  return cached(`wrapper-x${copies}.ber`, (path) => {
    writeFileSync(path, Buffer.from("308080036d7363a180", "hex"));
    for (let copy = 0; copy < copies; copy++) appendFileSync(path, readFileSync(records));
    appendFileSync(path, Buffer.alloc(4));
  });
}

export default async function asn1(): Promise<void> {
  const path = await berFile();
  const { size } = statSync(path);
  const scan = (read: Partial<Read>, runs?: number): Measurement =>
    measure(["headrace", "scan", berRead(read.path ?? path, read)], runs);

  const ours = rate("all columns, calling thread", size, scan({ workers: 0 }));
  const c = rate("asn1c", size, measureCommand([...(await asn1c()), path]));
  const three = rate(
    "three columns, calling thread",
    size,
    scan({ workers: 0, select: ["session.servedIMSI", "session.openingTime", "session.duration"] }),
  );
  const one = rate("all columns, one worker", size, scan({ workers: 1 }));
  const two = rate("all columns, two workers", size, scan({ workers: 2 }));
  const js = rate("asn1js", size, measure(["asn1js", "scan", path], 1));
  atLeast("one thread / asn1c", speedup(ours, c), 6);
  atLeast("one thread / asn1js", speedup(ours, js), 75);
  atLeast("two workers / one worker", speedup(two, one), 1.5);
  atLeast("three columns / all", speedup(three, ours), 2);

  flatMemory("records", scan({ workers: 2 }, 1), scan({ workers: 2, path: await tenfold("records-x10", path) }, 1));
  const inWrapper = async (copies: number): Promise<Measurement> =>
    scan(
      { workers: 2, path: await wrapped(path, copies), options: { mainTag: "RecordFile", recordPath: "records" } },
      1,
    );
  flatMemory("one wrapper", await inWrapper(1), await inWrapper(10));
}

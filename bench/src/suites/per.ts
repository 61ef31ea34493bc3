// Unaligned PER. The messages are run together, so each reader must decode one to find the next.
import { statSync } from "node:fs";
import { perMessages } from "../data/per.js";
import { generated, MB, tenfold } from "../files.js";
import { inTurns, measure, measureCommand, type Measurement } from "../measure.js";
import { asn1cForPer, pycrate, REPORTS_SCHEMA, type Command } from "../peers.js";
import { agree, atLeast, rate, rateRatio, scaling, speedup } from "../report.js";

interface Inputs {
  readonly files: Readonly<Record<"whole" | "prefix" | "tenTimes", string>>;
  readonly peers: Readonly<Record<"asn1c" | "pycrate", Command>>;
}

export async function prepare(): Promise<Inputs> {
  const whole = await generated("reports.per", 20 * MB, perMessages());
  return {
    files: {
      whole,
      prefix: await generated("reports-prefix.per", MB / 2, perMessages()),
      tenTimes: await tenfold("reports-x10", whole),
    },
    peers: { asn1c: await asn1cForPer(), pycrate: await pycrate() },
  };
}

function scan(path: string, workers: number, runs?: number): Measurement {
  const options = { schemaFilePath: REPORTS_SCHEMA, mainTag: "Report", encodingRules: "uper" };
  return measure(["headrace", "scan", { format: "asn1", path, sum: "sequence", workers, options }], runs);
}

export default async function per(): Promise<void> {
  const { files, peers } = await prepare();
  const { size } = statSync(files.whole);
  const turns = inTurns({ c: () => measureCommand([...peers.asn1c, files.whole]), ours: () => scan(files.whole, 0) });
  const ours = rate("Headrace, one thread", size, turns.ours);
  const c = rate("asn1c (C)", size, turns.c);
  const onPrefix = measureCommand([...peers.pycrate, files.prefix]);
  agree(scan(files.prefix, 0, 1), onPrefix);
  const python = rate("pycrate (Python)", statSync(files.prefix).size, onPrefix);

  atLeast("One thread / asn1c", speedup(ours, c), 1);
  atLeast("One thread / pycrate", rateRatio(ours, python), 30);
  scaling("Two workers", scan(files.whole, 2, 1), scan(files.tenTimes, 2, 1));
}

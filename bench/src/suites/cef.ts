import { statSync } from "node:fs";
import { cefLines } from "../data/cef.js";
import { generated, MB, tenfold } from "../files.js";
import { inTurns, measure, measureCommand, type Measurement } from "../measure.js";
import { liblognorm, pycef, vrl, type Command } from "../peers.js";
import { agree, atLeast, note, notMeasured, panels, rate, rateRatio, scaling, type Rate } from "../report.js";

export const cefFile = (): Promise<string> => generated("events.cef", 200 * MB, cefLines());

/** The start of that file, for slow readers. */
export const cefPrefix = (): Promise<string> => generated("events-20mb.cef", 20 * MB, cefLines());

export const sparseCefFile = (): Promise<string> => generated("sparse-2000.cef", 20 * MB, cefLines(2000));

export function scanCef(path: string, workers?: number, runs?: number): Measurement {
  return measure(["headrace", "scan", { format: "cef", path, workers, sum: "dpt" }], runs);
}

/** liblognorm refuses the 1.5% of lines that have a key with brackets, so its output is checked without them. */
function* linesWithoutBrackets(): Generator<string> {
  for (const line of cefLines()) if (!line.includes("[")) yield line;
}

interface Inputs {
  readonly files: Readonly<Record<"whole" | "prefix" | "plainKeys" | "tenTimes", string>>;
  readonly peers: { readonly liblognorm: Command; readonly pycef: Command; readonly vrl?: Command };
}

export async function prepare(): Promise<Inputs> {
  const whole = await cefFile();
  return {
    files: {
      whole,
      prefix: await cefPrefix(),
      plainKeys: await generated("plain-keys.cef", 2 * MB, linesWithoutBrackets()),
      tenTimes: await tenfold("events-x10", whole),
    },
    peers: { liblognorm: await liblognorm(), pycef: await pycef(), vrl: await vrl() },
  };
}

export default async function cef(): Promise<void> {
  const { files, peers } = await prepare();
  const { size } = statSync(files.whole);
  const turns = inTurns({
    lognorm: () => measureCommand([...peers.liblognorm, files.whole]),
    ours: () => scanCef(files.whole, 0),
    nsyslog: () => measure(["nsyslog", "scan", files.prefix], 2),
    two: () => scanCef(files.whole, 2),
  });
  const ours = rate("Headrace, one thread", size, turns.ours);
  rate("Headrace, two workers", size, turns.two);

  const lognorm = rate("liblognorm (C)", size, turns.lognorm);
  agree(scanCef(files.plainKeys, 0, 1), measureCommand([...peers.liblognorm, files.plainKeys]));

  const expected = scanCef(files.prefix, 0, 1);
  const onPrefix = (label: string, measurement: Measurement): Rate => {
    agree(expected, measurement);
    return rate(label, statSync(files.prefix).size, measurement);
  };
  const vector = peers.vrl && onPrefix("Vector parse_cef (Rust)", measureCommand([...peers.vrl, files.prefix]));
  const nsyslog = onPrefix("nsyslog-parser (Node)", turns.nsyslog);
  const python = onPrefix("pycef (Python)", measureCommand([...peers.pycef, files.prefix]));
  panels.push({
    title: "CEF, all columns, MB/s",
    bars: [ours, lognorm, vector, nsyslog, python].filter((bar) => bar !== undefined),
  });

  atLeast("One thread / liblognorm", rateRatio(ours, lognorm), 5);
  if (vector) atLeast("One thread / Vector parse_cef", rateRatio(ours, vector), 5);
  else notMeasured("One thread / Vector parse_cef", "building it needs cargo");
  atLeast("One thread / nsyslog-parser", rateRatio(ours, nsyslog), 40);
  note("One thread / pycef", rateRatio(ours, python));
  scaling("Two workers", scanCef(files.whole, 2, 1), scanCef(files.tenTimes, 2, 1));
}

// Awkward shapes of CEF input: many small files, and many sparse keys.
import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cefLines, takeCefLines } from "../data/cef.js";
import { cached, generated, MB, scaled, tenfold } from "../files.js";
import { inTurns, measure, type Measurement } from "../measure.js";
import { agree, atLeast, atMost, rate, rateRatio, scaling, speedup } from "../report.js";
import { cefPrefix, scanCef, sparseCefFile } from "./cef.js";

const LINES_PER_FILE = 10;
/** A cliff is a rate under this share of the ordinary one. */
const CLIFF = 0.1;

function smallFiles(name: string, count: number): Promise<string> {
  return cached(name, (directory) => {
    mkdirSync(directory);
    const lines = takeCefLines(count * LINES_PER_FILE);
    for (let file = 0; file < count; file++) {
      const text = lines.slice(file * LINES_PER_FILE, (file + 1) * LINES_PER_FILE).join("");
      writeFileSync(join(directory, `${file}.cef`), text);
    }
  });
}

type Input = "thousand" | "tenThousand" | "joined" | "ordinary" | "fewerKeys" | "sparse" | "sparseTenTimes";

export async function prepare(): Promise<Record<Input, string>> {
  const files = scaled(1000);
  const sparse = await sparseCefFile();
  return {
    thousand: await smallFiles("small-1000", files),
    tenThousand: await smallFiles("small-10000", 10 * files),
    joined: await cached("small-joined.cef", (path) =>
      writeFileSync(path, takeCefLines(10 * files * LINES_PER_FILE).join("")),
    ),
    ordinary: await cefPrefix(),
    fewerKeys: await generated("sparse-200.cef", 20 * MB, cefLines(200)),
    sparse,
    sparseTenTimes: await tenfold("sparse-2000-x10", sparse),
  };
}

export default async function shapes(): Promise<void> {
  const files = await prepare();
  const once = (path: string): Measurement => scanCef(path, undefined, 1);
  const turns = inTurns({
    joined: () => scanCef(files.joined),
    small: () => scanCef(files.tenThousand),
    ordinary: () => scanCef(files.ordinary),
    fewer: () => scanCef(files.fewerKeys),
    sparse: () => scanCef(files.sparse),
  });

  const joined = rate("100,000 lines in one file", statSync(files.joined).size, turns.joined);
  const small = rate("The same in 10,000 files", statSync(files.joined).size, turns.small);
  atLeast("10,000 files / one file", speedup(small, joined), CLIFF);
  scaling("1,000 files", once(files.thousand), once(files.tenThousand));

  const ordinary = rate("The ordinary feed", statSync(files.ordinary).size, turns.ordinary);
  const fewer = rate("With 200 sparse keys", statSync(files.fewerKeys).size, turns.fewer);
  const sparse = rate("With 2,000 sparse keys", statSync(files.sparse).size, turns.sparse);
  agree(sparse, measure(["nsyslog", "scan", files.sparse], 1));
  atLeast("2,000 sparse keys / the ordinary feed", rateRatio(sparse, ordinary), CLIFF);
  atMost("Time with 2,000 sparse keys / with 200", sparse.seconds / fewer.seconds, 12);
  scaling("2,000 sparse keys", once(files.sparse), once(files.sparseTenTimes));
}

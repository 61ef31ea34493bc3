import { statSync } from "node:fs";
import { cefLines } from "../data/cef.js";
import { generated, MB, tenfold } from "../files.js";
import { measure, type Measurement } from "../measure.js";
import { atLeast, flatMemory, rate, speedup } from "../report.js";

export const cefFile = (): Promise<string> => generated("events.cef", 200 * MB, cefLines());

export default async function cef(): Promise<void> {
  const path = await cefFile();
  const { size } = statSync(path);
  const scan = (workers: number, input = path, runs?: number): Measurement =>
    measure(["headrace", "scan", { format: "cef", path: input, workers, sum: "dpt" }], runs);

  const ours = rate("all columns, calling thread", size, scan(0));
  const one = rate("all columns, one worker", size, scan(1));
  const two = rate("all columns, two workers", size, scan(2));
  const nsyslog = rate("nsyslog-parser", size, measure(["nsyslog", "scan", path], 1));
  atLeast("one thread / nsyslog-parser", speedup(ours, nsyslog), 25);
  atLeast("two workers / one worker", speedup(two, one), 1.5);
  flatMemory("two workers", scan(2, path, 1), scan(2, await tenfold("events-x10", path), 1));
}

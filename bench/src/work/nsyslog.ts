import { createReadStream } from "node:fs";
import { createRequire } from "node:module";
import type { Outcome } from "../measure.js";

const parse: (line: string) => { fields?: Record<string, string> } = createRequire(import.meta.url)("nsyslog-parser");

/** Parses each line into an object of strings. */
export async function scan(path: string): Promise<Outcome> {
  let [rows, sum, rest] = [0, 0, ""];
  for await (const chunk of createReadStream(path, { encoding: "utf8", highWaterMark: 1 << 20 })) {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop()!;
    for (const line of lines) {
      sum += Number(parse(line).fields?.dpt ?? 0);
      rows++;
    }
  }
  return { rows, sum };
}

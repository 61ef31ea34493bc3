import { closeSync, createReadStream, openSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Outcome } from "../measure.js";

type Strings = Record<string, string>;

const parse: (line: string) => { cef?: Strings; fields?: Strings } = createRequire(import.meta.url)("nsyslog-parser");

async function* batchesOfLines(path: string): AsyncGenerator<string[]> {
  let rest = "";
  for await (const chunk of createReadStream(path, { encoding: "utf8", highWaterMark: 1 << 20 })) {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop()!;
    yield lines;
  }
}

/** Parses each line into an object of strings. */
export async function scan(path: string): Promise<Outcome> {
  let [rows, sum] = [0, 0];
  for await (const lines of batchesOfLines(path)) {
    for (const line of lines) sum += Number(parse(line).fields?.dpt ?? 0);
    rows += lines.length;
  }
  return { rows, sum };
}

/** Writes each line's header and keys as JSON. */
export async function toJsonLines(path: string, output: string): Promise<Outcome> {
  const file = openSync(output, "w");
  for await (const lines of batchesOfLines(path)) {
    let text = "";
    for (const line of lines) {
      const { cef, fields } = parse(line);
      // The raw text of the keys would double the output.
      text += `${JSON.stringify({ header: { ...cef, extension: undefined }, fields })}\n`;
    }
    writeFileSync(file, text);
  }
  closeSync(file);
  return {};
}

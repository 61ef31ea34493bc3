import { lineBlocks, recordBytes, recordCount, type FileInput, type FileOptions, type Host } from "@headrace/core";
import { parseFields } from "./parse.js";

export interface Line {
  readonly text: string;
  /** Where it starts in its file. */
  readonly offset: number;
  /** Those of the last `#Fields` line so far. */
  readonly fields: readonly string[] | undefined;
}

/** Walks a whole file from the top, which is the only way to know the fields of a line. */
export async function* linesOf(input: FileInput, options: FileOptions, host: Host): AsyncGenerator<Line> {
  let fields: string[] | undefined;
  for await (const block of lineBlocks(input, options, host)) {
    for (let record = 0; record < recordCount(block); record++) {
      const text = recordBytes(block, record).toString();
      fields = parseFields(text) ?? fields;
      yield { text, offset: block.offsetOf(record), fields };
    }
  }
}

import { isUtf8 } from "node:buffer";
import {
  recordCount,
  textBlocks,
  type FileInput,
  type Host,
  type RecordBlock,
  type Split,
  type TextFramer,
} from "@headrace/core";
import type { CsvOptions } from "./options.js";
import { readPreamble, type FileLayout, type Preamble } from "./preamble.js";
import { findRecords } from "./records.js";

export interface CsvBlock extends RecordBlock {
  readonly file: string;
  readonly layout: FileLayout;
}

export interface CsvReading {
  readonly options: CsvOptions;
  /** Those of a user's schema. A first row that has them is a header. */
  readonly givenNames: readonly string[];
  /** By file, what inference made of the top of each stream. The action has more of it, and must not judge anew. */
  readonly preambles?: Readonly<Record<string, Preamble>>;
}

export async function* csvBlocks(
  input: FileInput,
  { options, givenNames, preambles }: CsvReading,
  host: Host,
  onContext?: (context: Preamble) => void,
): AsyncGenerator<CsvBlock> {
  const { file } = input;
  if (input.records) return yield* cellBlocks(input.records, file, options);
  let context = (input.context as Preamble | undefined) ?? (input.stream && preambles?.[file]);
  let hasBegun = false;
  let skip = 0;
  const framer: TextFramer = (bytes, atEnd, offset) => {
    if (!hasBegun) {
      context ??= readPreamble(bytes, atEnd, options, file, givenNames);
      if (!context) return { consumed: 0, bounds: [] };
      onContext?.(context);
      reportGuesses(context, file, host);
      hasBegun = true;
      skip = context.skipped;
    }
    const { consumed, bounds } = findRecords(bytes, atEnd, context!.layout.dialect, options);
    const skipped = bounds.subarray(0, 2 * skip);
    skip -= skipped.length / 2;
    const endsWithHeader = skipped.length > 0 && skip === 0 && context!.layout.hasHeader;
    if (endsWithHeader && !isUtf8(bytes.subarray(skipped.at(-2), skipped.at(-1)))) {
      host.report("legacy-encoding", () => ({
        file,
        offset: offset + skipped.at(-2)!,
        message: "the header is not UTF-8, and was read as Windows-1252",
        remedy: "Set the encoding option to the file's code page.",
      }));
    }
    return { consumed, bounds: bounds.subarray(skipped.length) };
  };
  for await (const block of textBlocks(input, options, host, framer)) yield { ...block, file, layout: context!.layout };
}

/**
 * The cells of a column have no header. The first of them tell the separator and the width, as the top of a file does.
 */
async function* cellBlocks(
  records: AsyncIterable<RecordBlock>,
  file: string,
  options: CsvOptions,
): AsyncGenerator<CsvBlock> {
  let layout: FileLayout | undefined;
  for await (const block of records) {
    layout ??= readPreamble(Buffer.from(block.bytes), true, { ...options, header: false }, file, [])!.layout;
    yield { ...block, file, layout };
  }
}

/** Passes over the whole file, since only what comes before a line break tells whether it is inside quotes. */
export async function* csvSplits(
  input: FileInput,
  size: number,
  reading: CsvReading,
  host: Host,
): AsyncGenerator<Split> {
  let split: Split = { start: 0 };

  for await (const block of csvBlocks(input, reading, host, (context) => (split = { start: 0, context }))) {
    for (let record = 0; record < recordCount(block); record++) {
      const start = block.offsetOf(record);
      if (start - split.start < size) continue;
      yield { ...split, end: start };
      split = { start, context: { layout: block.layout, skipped: 0, titles: 0 } };
    }
  }
  yield split;
}

function reportGuesses({ titles, doubt }: Preamble, file: string, host: Host): void {
  if (titles > 0) {
    host.report("skipped-title", () => ({
      file,
      message: "what stands above the header was taken for a title, and skipped",
      remedy: "Set skipRows to say how many records to skip.",
    }));
  }
  if (doubt !== undefined)
    host.report("odd-header", () => ({
      file,
      message: doubt,
      remedy: "Say which it is with header=true or header=false.",
    }));
}

// A line means nothing without the `#Fields` line before it, which may lie in a split that another thread reads. So
// the fields travel: from `split` to `frame` as a split's context, and from `frame` to the decoder on each block.
import { decodeRecords, lineBlocks } from "@headrace/core";
import type { BlockDecoder, FileInput, FormatScan, FileOptions, Host, RecordBlock, Split } from "@headrace/core";
import { linesOf } from "./lines.js";
import { isDirective, parseEntry, parseFields } from "./parse.js";

type Scan = FormatScan<FileOptions>;

/** How far the reading of one split has come. */
interface State {
  fields: readonly string[] | undefined;
}

interface LogBlock extends RecordBlock {
  readonly state: State;
}

/** Runs in your program, for each large file. It cuts between lines, and notes the fields at each cut. */
export async function* split(input: FileInput, size: number, scan: Scan, host: Host): AsyncGenerator<Split> {
  let current: Split = { start: 0 };
  for await (const { offset, fields } of linesOf(input, scan.options, host)) {
    if (offset - current.start < size) continue;
    yield { ...current, end: offset };
    current = fields ? { start: offset, context: fields } : { start: offset };
  }
  yield current;
}

/** Runs in a task, for each split or whole file. Each gets a new state, so no file inherits another's fields. */
export async function* frame(input: FileInput, scan: Scan, host: Host): AsyncGenerator<LogBlock> {
  const state: State = { fields: input.context as string[] | undefined };
  for await (const block of lineBlocks(input, scan.options, host)) yield { ...block, state };
}

/** One decoder serves all the files of a task, and gets their blocks in order. */
export function createDecoder(scan: Scan): BlockDecoder {
  let state: State;
  const lines = decodeRecords(scan, (record) => {
    const line = record.toString();
    state.fields = parseFields(line) ?? state.fields;
    // Null gives no row, and an exception marks the line as malformed.
    return isDirective(line) ? null : parseEntry(line, state.fields);
  });
  // Unlike `lines`, this is not `joinable`: a block that core made of several files would have no state.
  return {
    decode(block, notes) {
      state = (block as LogBlock).state;
      return lines.decode(block, notes);
    },
  };
}

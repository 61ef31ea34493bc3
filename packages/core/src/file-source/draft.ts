// For a format with two decoders: a fast one for usual records, and a general one that knows every rule.
import type { Batch } from "../columns/batch.js";
import { concatRuns, type BatchRun } from "../columns/concat.js";
import type { RecordBlock } from "../files/blocks.js";
import { DecoderFailure } from "./decode-records.js";
import type { BlockDecoder, RecordNotes } from "./format.js";

/** What a fast decoder made of `count` records of a block, from `first`. */
export interface Draft {
  readonly first: number;
  readonly count: number;
  /** A row for each of them. Without it, all are odd. */
  readonly batch?: Batch;
  /** In order, the rows whose records are left to the general decoder. They may hold anything. */
  readonly odd?: readonly number[];
}

/**
 * The rows of a draft, with those of its odd records from `general`, which must be `joinable`.
 *
 * @example
 * decode: (block, notes) => finishDraft(decodeUsualRecords(block), general, block, notes)
 */
export function* finishDraft(
  { first, count, batch: draft, odd = [] }: Draft,
  general: BlockDecoder,
  block: RecordBlock,
  notes: RecordNotes,
): Generator<Batch> {
  if (!draft) return yield* decodeSome(general, block, notes, count, (index) => first + index);
  if (odd.length === 0) return yield draft;
  let row = 0;
  let oddDone = 0;
  for (const batch of decodeSome(general, block, notes, odd.length, (index) => first + odd[index])) {
    const runs: BatchRun[] = [];
    for (let index = 0; index < batch.numRows; index++) {
      const oddRow = odd[oddDone++];
      addRun(runs, { batch: draft, start: row, end: oddRow });
      addRun(runs, { batch, start: index, end: index + 1 });
      row = oddRow + 1;
    }
    const end = odd[oddDone] ?? count;
    addRun(runs, { batch: draft, start: row, end });
    row = end;
    yield concatRuns(batch.schema, runs);
  }
}

function addRun(runs: BatchRun[], run: BatchRun): void {
  if (run.start === run.end) return;
  const last = runs.at(-1);
  if (last?.batch === run.batch) runs[runs.length - 1] = { ...last, end: run.end };
  else runs.push(run);
}

/** Decodes `count` of a block's records as a block of their own. Notes and errors speak of the whole block. */
function* decodeSome(
  decoder: BlockDecoder,
  block: RecordBlock,
  notes: RecordNotes,
  count: number,
  recordOf: (index: number) => number,
): Generator<Batch> {
  const all = block.bounds();
  const bounds: number[] = [];
  for (let index = 0; index < count; index++) bounds.push(all[2 * recordOf(index)], all[2 * recordOf(index) + 1]);
  const part: RecordBlock = {
    bytes: block.bytes,
    bounds: () => bounds,
    offsetOf: (index) => block.offsetOf(recordOf(index)),
  };
  try {
    yield* decoder.decode(part, {
      malformed: (index, cause, exception) => notes.malformed(recordOf(index), cause, exception),
      skip: (index) => notes.skip(recordOf(index)),
      lost: (index, kind, describe) => notes.lost(recordOf(index), kind, describe),
      doubt: (index, kind, describe, times) => notes.doubt?.(recordOf(index), kind, describe, times),
      originOf: (index) => notes.originOf!(recordOf(index)),
    });
  } catch (error) {
    throw error instanceof DecoderFailure ? new DecoderFailure(recordOf(error.record), error.cause) : error;
  }
}

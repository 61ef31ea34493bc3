import { asBuffer, KIB } from "../support/bytes.js";
import { HeadraceError, type Place } from "../support/errors.js";

/** Large enough to make the work per block negligible, and small enough to stay in the processor's cache. */
export const BLOCK_BYTES = 768 * KIB;

/**
 * Whole records, side by side in memory. A decoder may keep or slice the bytes, unless its format sets `borrowsBytes`.
 * It must not change them.
 */
export interface RecordBlock {
  readonly bytes: Uint8Array;
  /** For each record in turn, where it starts and where it ends in `bytes`. */
  bounds(): ArrayLike<number>;
  /** Where a record starts in its file. */
  offsetOf(record: number): number;
  /** A record's line number, where that is known. */
  lineOf?(record: number): number | undefined;
  /** If set, the block is one range of bytes in which no record could be found, and this is why. */
  readonly damage?: string;
}

/** A block whose bytes stand at `offset` in their file. */
export function recordBlock(bytes: Uint8Array, offset: number, findBounds: () => ArrayLike<number>): RecordBlock {
  let found: ArrayLike<number> | undefined;
  const bounds = (): ArrayLike<number> => (found ??= findBounds());
  return { bytes, bounds, offsetOf: (record) => offset + bounds()[2 * record] };
}

/** How many records a block holds. */
export function recordCount(block: RecordBlock): number {
  return block.bounds().length / 2;
}

/** One record of a block, by its index. It is a slice, and not a copy. */
export function recordBytes(block: RecordBlock, record: number): Buffer {
  const bounds = block.bounds();
  return asBuffer(block.bytes).subarray(bounds[2 * record], bounds[2 * record + 1]);
}

export function recordPlace(file: string, block: RecordBlock, record: number): Place {
  const line = block.lineOf?.(record);
  return { file, offset: block.offsetOf(record), ...(line !== undefined && { line }) };
}

export function recordTooLong(place: Place, limit: number): HeadraceError {
  return new HeadraceError(
    "LIMIT_EXCEEDED",
    `a record is longer than ${limit} bytes. Check the format, or raise maxRecordBytes.`,
    { place },
  );
}

/** `load` answers this, as any `CORRUPT_FILE` at the end of a sample, by trying again with more of the stream. */
export function sampleTooShort(file: string): HeadraceError {
  return new HeadraceError("CORRUPT_FILE", "the stream's sample holds no whole record.", { place: { file } });
}

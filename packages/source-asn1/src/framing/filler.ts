// Records that were zeroed look just like filler. Unless the user says that a file has filler, a run of it counts as
// such only where the start of the file gives reason to expect it.

/** The sizes of blocks are powers of two from this, unless several blocks show another. */
const SECTOR_BYTES = 512;
/** A smaller block would have shown within the bytes that are learned from. */
export const LEARNED_BYTES = 64 << 10;
/** No run that is expected is longer. */
export const MAX_FILLER_BYTES = 2 * LEARNED_BYTES;
const LEAST_GAPS = 3;
/** Damage seldom writes `ff`, so a few of those prove nothing. */
const SHORT_FF_BYTES = 16;

export const ODD_FILLER_CAUSE = "these bytes are all 00 or ff, and no filler is expected here without framing=blocks";

/** Offsets in a file. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** How a file uses filler. Plain JSON. */
export interface FillerHabit {
  /** A run of up to this many bytes could not hide a record, or is what usually follows one. */
  readonly gapBytes: number;
  /** Filler ends at the offsets `origin + n * size`. */
  readonly block?: { readonly origin: number; readonly size: number };
}

export interface Run extends Span {
  readonly firstByte: number;
  readonly endsFile: boolean;
}

/** `records` are a file's first ones, and `gaps` the runs of filler after them. `origins` are where blocks may start. */
export function learnFiller(records: readonly Span[], gaps: readonly Span[], origins: readonly number[]): FillerHabit {
  const shortest = records.reduce((least, record) => Math.min(least, lengthOf(record)), Infinity);
  // Later records may be somewhat shorter than the first.
  const tooShort = records.length === 0 ? 0 : Math.floor(0.75 * shortest);
  const lengths = gaps.map(lengthOf).sort((a, b) => a - b);
  const isUsual = gaps.length >= LEAST_GAPS && 2 * gaps.length > records.length;
  const usual = isUsual ? Math.min(lengths.at(-1)!, 4 * lengths[lengths.length >> 1]) : 0;
  const end = Math.max(records.at(-1)?.end ?? 0, gaps.at(-1)?.end ?? 0);
  const [block] = origins.flatMap((origin) => blockOf(gaps, origin, Math.min(end, origin + LEARNED_BYTES)) ?? []);
  return { gapBytes: Math.min(MAX_FILLER_BYTES, Math.max(tooShort, usual)), block };
}

export function isExpected({ gapBytes, block }: FillerHabit, run: Run): boolean {
  const length = lengthOf(run);
  if (length <= gapBytes) return true;
  if (run.firstByte !== 0 && (run.endsFile || length <= SHORT_FF_BYTES)) return true;
  // The last block may stop short.
  if (block && length < block.size && (run.endsFile || (run.end - block.origin) % block.size === 0)) return true;
  const alignment = powerOfTwoIn(run.end);
  return alignment >= (run.endsFile ? SECTOR_BYTES : LEARNED_BYTES) && length < Math.min(alignment, MAX_FILLER_BYTES);
}

/** The smallest size at which most blocks end in filler. */
function blockOf(gaps: readonly Span[], origin: number, end: number): FillerHabit["block"] {
  const ends = gaps.map((gap) => gap.end - origin);
  const sizes = new Set(ends.map((gapEnd, index) => gapEnd - (ends[index - 1] ?? 0)));
  const size = [...sizes]
    .sort((a, b) => a - b)
    .find((candidate) => {
      const filled = ends.filter((gapEnd) => gapEnd % candidate === 0).length;
      const isUsualSize = candidate >= SECTOR_BYTES && powerOfTwoIn(candidate) === candidate;
      return filled >= (isUsualSize ? 1 : LEAST_GAPS) && 2 * filled > Math.floor((end - origin) / candidate);
    });
  return size === undefined ? undefined : { origin, size };
}

/** The largest power of two that divides a number. */
function powerOfTwoIn(number: number): number {
  let power = 1;
  while (number > 0 && number % (2 * power) === 0) power *= 2;
  return power;
}

function lengthOf({ start, end }: Span): number {
  return end - start;
}

import type { FilePartition, FileScan, Piece } from "../file-source/state.js";
import type { Scan } from "../plugin/contracts.js";
import type { AnyIterable } from "../support/async.js";
import { MIB } from "../support/bytes.js";

/** The input of one task. Less than the first is not worth files of its own. */
const LEAST_BYTES = 16 * MIB;
const MOST_BYTES = 1024 * MIB;

/** Joins the partitions of a file source into a few of equal size, as many for each thread. The order stays. */
export function joinSplits(
  partitions: AnyIterable<unknown>,
  scan: Scan,
  totalBytes: number | undefined,
  workers: number,
): AnyIterable<unknown> {
  if (!totalBytes || (scan as FileScan).state.options.partitions !== undefined) return partitions;
  const threads = Math.max(1, workers);
  const wanted = threads * Math.ceil(totalBytes / (threads * MOST_BYTES));
  const count = Math.max(1, Math.min(wanted, Math.floor(totalBytes / LEAST_BYTES)));
  return inShares(partitions as AnyIterable<FilePartition>, totalBytes / count);
}

/** A piece belongs to the share of the input that holds its middle. */
async function* inShares(partitions: AnyIterable<FilePartition>, shareBytes: number): AsyncGenerator<FilePartition> {
  let pieces: Piece[] = [];
  let position = 0;
  let share = 0;
  for await (const partition of partitions) {
    for (const piece of partition) {
      const size = (piece.split.end ?? piece.file.size) - piece.split.start;
      const ownShare = Math.floor((position + size / 2) / shareBytes);
      if (ownShare > share && pieces.length > 0) {
        yield pieces;
        pieces = [];
      }
      pieces.push(piece);
      position += size;
      share = ownShare;
    }
  }
  if (pieces.length > 0) yield pieces;
}

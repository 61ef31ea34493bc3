import { recordPlace, type RecordBlock } from "../files/blocks.js";
import type { Place } from "../support/errors.js";

/** A block, and the files that its records came from. */
export interface SourcedBlock {
  readonly block: RecordBlock;
  readonly files: readonly string[];
  /** For each record, its place in `files`. Absent when there is one file. */
  readonly fileIndexes?: readonly number[];
  /** The text of each directory column. */
  readonly directories: readonly (string | null)[];
}

export function fileOf({ files, fileIndexes }: SourcedBlock, record: number): string {
  return files[fileIndexes?.[record] ?? 0];
}

export function placeOf(source: SourcedBlock, record: number): Place {
  return recordPlace(fileOf(source, record), source.block, record);
}

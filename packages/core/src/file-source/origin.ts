import { recordPlace, type RecordBlock } from "../files/blocks.js";
import type { Split } from "../files/input.js";
import type { RecordOrigin } from "../plugin/contracts.js";
import type { Place } from "../support/errors.js";

const WHOLE_FILE: Split = Object.freeze({ start: 0 });

/** A block, and the files that its records came from. */
export interface SourcedBlock {
  readonly block: RecordBlock;
  readonly files: readonly string[];
  /** For each record, its place in `files`. Absent when there is one file. */
  readonly fileIndexes?: readonly number[];
  /** Absent where every file is whole, as those that are joined are. */
  readonly split?: Split;
  /** Set when the records are the cells of a column. */
  readonly isColumn?: boolean;
  /** The text of each directory column. */
  readonly directories: readonly (string | null)[];
}

export function fileOf({ files, fileIndexes }: SourcedBlock, record: number): string {
  return files[fileIndexes?.[record] ?? 0];
}

export function originOf(source: SourcedBlock, record: number): RecordOrigin {
  // A cell's offset is its row in a batch, which depends on how the source happened to be cut.
  const offset = source.isColumn ? 0 : source.block.offsetOf(record);
  return { file: fileOf(source, record), offset, split: source.split ?? WHOLE_FILE };
}

export function placeOf(source: SourcedBlock, record: number): Place {
  return recordPlace(fileOf(source, record), source.block, record);
}

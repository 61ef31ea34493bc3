import type { Batch } from "../columns/batch.js";
import type { Options } from "../plugin/options.js";
import type { Schema } from "../schema/types.js";

/** How batches become bytes. Plain JSON. */
export interface Encoding {
  readonly provider: string;
  /** The writer's own, core's, and the store's. */
  readonly options: Options;
  /** Of the files, so without the columns that partition them. */
  readonly schema: Schema;
  readonly codec?: string;
  /** Of the file, before compression, for a codec that names what it holds. */
  readonly fileName?: string;
  /** Set if somebody waits for each batch, which a codec should then not hold back. */
  readonly isLive?: boolean;
}

/** Part files, in a job's staging directory. */
export interface FilesSink extends Encoding {
  readonly kind: "files";
  readonly staging: string;
  readonly jobId: string;
  readonly extension: string;
  readonly partitionBy: readonly string[];
  /** The writer's `partFileBytes`. */
  readonly fileBytes?: number;
}

/** Encoded batches, sent back to be joined into one stream. */
export interface BytesSink extends Encoding {
  readonly kind: "bytes";
}

/** What an encoder's `parts` make of the batches, sent back to be joined into one file. */
export interface PartsSink extends Encoding {
  readonly kind: "parts";
}

/** What a task does with its rows, in place of sending them back. */
export type Sink = FilesSink | BytesSink | PartsSink;

/** What one attempt at a task wrote. */
export interface Written {
  readonly task: number;
  /** Below the staging directory. */
  readonly directory: string;
  /** Relative to `directory`, and later to the target. */
  readonly files: readonly string[];
}

export interface SinkOutput {
  readonly bytes?: Uint8Array;
  readonly part?: object;
  /** All the rows of a task that has too few for a part. */
  readonly batches?: readonly Batch[];
  readonly written?: Written;
}

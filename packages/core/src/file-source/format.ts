import type { Batch } from "../columns/batch.js";
import type { Misfit } from "../columns/build.js";
import type { RecordBlock } from "../files/blocks.js";
import type { FileInput, Split } from "../files/input.js";
import type { Condition, DataSourceProvider, Host, LoadRequest, RecordOrigin } from "../plugin/contracts.js";
import type { Options } from "../plugin/options.js";
import type { Problem } from "../plugin/report.js";
import type { Static, TObject } from "../plugin/typebox.js";
import type { Schema } from "../schema/types.js";
import type { AnyIterable, Awaitable } from "../support/async.js";
import type { FileOptions } from "./options.js";

/** A format whose records lie in files. It says where records are and what they mean; core does the rest. */
export interface FileFormat<O extends TObject = TObject, State = unknown> extends Pick<
  DataSourceProvider<O>,
  "name" | "aliases" | "description" | "options" | "recognise" | "writer"
> {
  /** Whether the raw form of a record is bytes. By default it is text. */
  readonly binary?: boolean;
  /**
   * Promises that neither the framing nor the decoder keeps a block's bytes, or a slice of them, once the next block is
   * asked for. Their memory is then used again, which makes a fast reader faster.
   */
  readonly borrowsBytes?: boolean;
  /** Settles options that depend on each other, or on the format's name. */
  resolveOptions?(request: LoadRequest<FileOptions & Static<O>>): FileOptions & Static<O>;
  /** The columns of the records: fixed, or found from the files. A user's schema replaces them. */
  readonly schema:
    Schema | string | ((request: InferRequest<FileOptions & Static<O>>, host: Host) => Awaitable<Inferred<State>>);
  /**
   * Cuts a large, uncompressed file into splits of about `size` bytes. By default lines are cut anywhere, and files
   * with their own `frame` are not cut.
   */
  split?(
    input: FileInput,
    size: number,
    scan: FormatScan<FileOptions & Static<O>, State>,
    host: Host,
  ): AnyIterable<Split>;
  /** Finds the records that a split owns. By default each line is one. */
  frame?(input: FileInput, scan: FormatScan<FileOptions & Static<O>, State>, host: Host): AsyncIterable<RecordBlock>;
  /** Called once in each task. `decodeRecords` builds one from a function of a single record. */
  createDecoder(scan: FormatScan<FileOptions & Static<O>, State>, host: Host): Awaitable<BlockDecoder>;
}

/** What a format's `schema` function is given. */
export interface InferRequest<O> extends LoadRequest<O> {
  /** Opens the files in order, each whole. Stop when you have seen enough. */
  inputs(): AsyncIterable<FileInput>;
  /** Set by `df.parse`. The records are then the cells of a column, and the one input has them as `records`. */
  readonly isColumn?: boolean;
}

/** What a format's `schema` function found. */
export interface Inferred<State> {
  readonly schema: Schema;
  /** Set when `schema` was made from the user's, and should stand in its place. */
  readonly replacesSchema?: boolean;
  /** JSON, for every task. */
  readonly state?: State;
  /** Adds `_corrupt_record`, unless the user named such a column or chose a mode that keeps no malformed rows. */
  readonly hasMalformed?: boolean;
  /** Doubts about the schema. Every action reports them. */
  readonly problems?: readonly Problem[];
  /** Kinds of problem that the user asked not to be warned of. */
  readonly muted?: readonly string[];
}

/** One action's demand on a format. */
export interface FormatScan<O = FileOptions & Options, State = unknown> {
  readonly options: O;
  /** What the `schema` function gave as `state`. */
  readonly state: State;
  /** The columns of the records, without those that core adds. */
  readonly schema: Schema;
  /** Set if the user gave no schema. */
  readonly isInferred?: boolean;
  /** The part of the schema that is wanted. A decoder may give more. */
  readonly columns: Schema;
  /** Set if the corrupt record column is wanted. Which records are malformed must then not depend on `columns`. */
  readonly wantsCorrupt?: boolean;
  /** Conditions on `columns` that every wanted row meets. A hint: core applies them again. */
  readonly filters?: readonly Condition[];
}

/** Turns blocks of records into columns. One serves all the files of a task, and gets their blocks in order. */
export interface BlockDecoder {
  /**
   * Set if it needs nothing of a block but its bytes and bounds. Core then joins the blocks of small files, with a
   * line feed between them. An exception from `decode` is put down to the first of those files. `df.parse` gives it
   * many cells in a block, where otherwise each goes through the format's `frame` as a file of its own.
   */
  readonly joinable?: boolean;
  /** Yields one row for each record, in order. A record's notes must be made before its row is yielded. */
  decode(block: RecordBlock, notes: RecordNotes): Iterable<Batch>;
  close?(): void;
}

/** Where a decoder says what was wrong with a record, by its index in the block. Core applies the mode and reports. */
export interface RecordNotes {
  /** The record is broken. Its row holds whatever parsed. An `exception` is kept for those who debug. */
  malformed(record: number, cause: string, exception?: unknown): void;
  /** The record should give no row, and that is no problem. */
  skip(record: number): void;
  /** A value is missing from the record's row or, for `changed-value`, not as it was written. `describe` runs only if the details are wanted. */
  lost(record: number, kind: LossKind, describe: () => Loss): void;
  /**
   * Nothing is missing from the record's row, but it may not be what the sender meant. With a `count`, the record stands
   * for that many such cases. Core always offers this; it is optional for those who call a decoder themselves.
   */
  doubt?(record: number, kind: string, describe: () => Pick<Problem, "message" | "remedy">, count?: number): void;
  /** The record's file, offset and split. Core always offers this too. */
  originOf?(record: number): RecordOrigin;
}

export type LossKind = "bad-value" | "unknown-field" | "duplicate-field" | "changed-value";

/** A value that a row lacks, as `RecordNotes.lost` describes it. */
export interface Loss extends Omit<Misfit, "row"> {
  /** Replace the usual wording. */
  readonly message?: string;
  readonly remedy?: string;
}

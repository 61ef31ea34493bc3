import type { Batch } from "../columns/batch.js";
import type { Schema } from "../schema/types.js";
import type { AnyIterable, Awaitable } from "../support/async.js";
import type { Host } from "./contracts.js";
import type { Static, TObject } from "./typebox.js";

/** Lets a format be written. It makes bytes; core names the files, compresses them and commits them, on any store. */
export interface FormatWriter<O extends TObject = TObject> {
  /** Such as `.csv`. Part files get the first. */
  readonly extensions: readonly string[];
  readonly options?: O;
  /** Whether every batch encodes by itself, so that tasks can encode parts of one file side by side. */
  readonly joinable?: boolean;
  /**
   * Asks for few, large part files in place of one for each split. A task then reads many splits, and starts another
   * file when one has this many bytes.
   */
  readonly partFileBytes?: number;
  /** Called for each file, and once beforehand: it should throw if the format cannot hold the schema. */
  createEncoder(schema: Schema, options: Static<O>, host: Host): Awaitable<Encoder>;
}

/** Makes the bytes of one file. It gives up the buffers that it returns. */
export interface Encoder {
  /**
   * Promises that it copies what it needs of each batch before it goes on, and that no two results share a buffer, with
   * each other or with a batch. Their memory is then freed at once.
   */
  readonly borrowsBatches?: boolean;
  start?(): Uint8Array;
  encode(batch: Batch): Awaitable<Uint8Array>;
  /** Gives the bytes of the rows that it holds back, to free their memory. More rows may follow. */
  flush?(): Awaitable<Uint8Array>;
  /** Lets tasks share the work on one file, in a format that is not `joinable`. */
  readonly parts?: {
    /** A task whose batches have fewer bytes in all makes no part. Its rows go to the file's own `encode`. */
    readonly leastBytes?: number;
    /** Called in each task, on an encoder that serves nothing else. The parts must be fit for `structuredClone`. */
    make(batches: AsyncIterable<Batch>): AsyncIterable<object>;
    /** Called on the file's own encoder, with the parts of all tasks in order. */
    join(part: object): Awaitable<Uint8Array>;
  };
  finish?(): AnyIterable<Uint8Array>;
  /** Always called last, also when the file is abandoned. */
  close?(): Awaitable<void>;
}

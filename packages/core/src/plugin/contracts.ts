import type { Batch } from "../columns/batch.js";
import type { FieldPath } from "../schema/paths.js";
import type { Schema } from "../schema/types.js";
import type { AnyIterable, Awaitable } from "../support/async.js";
import type { Options } from "./options.js";
import type { Problem } from "./report.js";
import type { Store } from "./store.js";
import type { Static, TObject } from "./typebox.js";
import type { FormatWriter } from "./writer.js";

/** The version of these contracts. A provider, store or codec states the one it was written for. */
export const API_VERSION = 1;

/**
 * Gives bytes a meaning. The first two duties run where the user's program does. The third may run on any thread or
 * machine, so all that it needs must be in the state and the partition, and those must survive JSON.
 */
export interface DataSourceProvider<
  O extends TObject = TObject,
  State = unknown,
  Partition = unknown,
  Inventory = unknown,
> {
  readonly apiVersion: 1;
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly description?: string;
  /** Made with `Type.Object`. It gives the options' types, checks and help. */
  readonly options?: O;
  /** Whether a file looks like this format, from its name and first bytes, both without any compression. */
  recognise?(name: string, head: Uint8Array): boolean;
  /** Hands a read or a write on to another format, before its options are checked. Naming itself keeps the work. */
  delegate?(request: Omit<LoadRequest, "schema">): Omit<LoadRequest, "schema">;
  /** Called once, by `load`. */
  inferSchema(request: LoadRequest<Static<O>>, host: Host): Awaitable<Relation<State, Inventory>>;
  /** Called for each action, with the `inventory` that `inferSchema` gave. */
  planPartitions(scan: Scan<Static<O>, State>, host: Host, inventory: Inventory): Awaitable<Partitions<Partition>>;
  /** Called in each task. A batch has the columns of `scan.schema`, or at least those of `scan.columns`. */
  readPartition(partition: Partition, scan: Scan<Static<O>, State>, host: Host): AnyIterable<Batch>;
  /** Lets the format be written. */
  readonly writer?: FormatWriter;
}

/** What the user asked `load` for. */
export interface LoadRequest<O = Options> {
  /** The provider's name or alias that the user chose, as the provider spells it. */
  readonly format: string;
  readonly paths: readonly string[];
  /** Checked, with defaults filled in. */
  readonly options: O;
  /** The user's schema, if one was given. */
  readonly schema?: Schema;
}

/** What a provider learned at `load`. */
export interface Relation<State = unknown, Inventory = unknown> {
  readonly schema: Schema;
  /** Goes to every task. */
  readonly state?: State;
  /** Goes to `planPartitions` alone, so it may be large: a list of files, say. */
  readonly inventory?: Inventory;
  /** Doubts about the schema. Every action reports them. */
  readonly problems?: readonly Problem[];
  /** Kinds of problem that the user asked not to be warned of. An `onReport` handler still gets them. */
  readonly muted?: readonly string[];
}

/**
 * One action's demand on a source. `columns`, `filters` and `limit` are pushed down as hints: core applies each of
 * them again, so a provider that returns every row and column is still correct.
 */
export interface Scan<O = Options, State = unknown> {
  readonly options: O;
  readonly state: State;
  readonly schema: Schema;
  /** The part of the schema that is used, down to nested fields. It is empty for a count. */
  readonly columns: Schema;
  /** Conditions that every wanted row meets. */
  readonly filters: readonly Condition[];
  /** No more rows than this are wanted. */
  readonly limit?: number;
}

/** The parts of a scan, each of which becomes one task. */
export interface Partitions<Partition = unknown> {
  /** In row order. The first may be read while later ones are still being planned. */
  readonly partitions: AnyIterable<Partition>;
  /** What reading them all will add up to in `host.progress`. Small inputs start no threads. */
  readonly totalBytes?: number;
}

export type Comparison =
  "eq" | "ne" | "lt" | "lte" | "gt" | "gte" | "in" | "startsWith" | "endsWith" | "contains" | "isNull";

/** A filter as JSON. Operands are text: exact digits, ISO 8601 times, hex for bytes. */
export type Condition =
  | { readonly op: "and" | "or"; readonly conditions: readonly Condition[] }
  | { readonly op: "not"; readonly condition: Condition }
  | { readonly op: Comparison; readonly path: FieldPath; readonly operands: readonly string[] };

/** What core lends a provider for the length of one call. */
export interface Host {
  /** Aborts when the action is cancelled or needs no more rows. */
  readonly signal: AbortSignal;
  /** The bytes that a partition should aim for. */
  readonly splitSize: number;
  /** How many threads the action may keep busy. */
  readonly workers: number;
  /** The store that serves a path, opened with the user's options. Core closes it. */
  store(path: string): Promise<Store>;
  /** All that are registered. */
  codecs(): Promise<readonly Codec[]>;
  /** Pins a registered decoder's or a module's name, so that any runner finds the same code. */
  resolve(name: string): Promise<string>;
  /** Loads what `resolve` pinned. */
  load(resolved: string): Promise<unknown>;
  /** Counts a problem. `describe` runs at once, but only for the first few of a kind. */
  report(kind: string, describe: () => Omit<Problem, "kind">, count?: number): void;
  /** Adds to the bytes that the action has read. */
  progress(bytes: number): void;
}

/**
 * Decompresses files. The chunks that it is given are its own to keep or slice, but not to change. It gives up those
 * that it yields, so it must not fill one again.
 */
export interface Codec {
  readonly apiVersion: 1;
  readonly name: string;
  /** Such as `.gz`. */
  readonly extensions: readonly string[];
  /** Whether a file that starts with these bytes is in this codec's format. */
  matches(head: Uint8Array): boolean;
  /** The files within: one for a compressed stream, many for an archive. Must throw on input that is cut short. */
  unpack(file: PackedFile): AnyIterable<UnpackedFile>;
  /** `name` is what an archive should call the one file in it, such as `calls.csv`. */
  pack?(bytes: AsyncIterable<Uint8Array>, name?: string): AsyncIterable<Uint8Array>;
}

/** A compressed file, as a codec gets it. */
export interface PackedFile {
  /** The whole file, once. */
  readonly bytes: AsyncIterable<Uint8Array>;
  /** Absent for a file within an archive. */
  readonly seekable?: { readonly size: number; read(start: number, end: number): AsyncIterable<Uint8Array> };
  /** How many threads the codec may use. */
  readonly threads: number;
}

/** One file that a codec found within another. */
export interface UnpackedFile {
  /** The name within an archive. */
  readonly name?: string;
  readonly bytes: AsyncIterable<Uint8Array>;
}

/** Where a record was found. For `df.parse` each cell is a file of its own, which has the column's description as its name. */
export interface RecordOrigin {
  /** As in the column `_file`. A file within an archive is `archive.zip!/name`. */
  readonly file: string;
  /** Where the record starts in that file, after decompression. */
  readonly offset: number;
  /** The split that owns the record, as the format's `split` gave it. A file that was not cut has `{ start: 0 }`. */
  readonly split: { readonly start: number; readonly end?: number; readonly context?: unknown };
}

/**
 * Replaces a file source's decoding, and keeps its framing.
 *
 * @example
 * export default { schema: "size int", decode: (record) => [record.length] } satisfies CustomDecoder;
 */
export interface CustomDecoder {
  /** Needed only to register the decoder. */
  readonly name?: string;
  /** Used when the reader is given no schema. */
  readonly schema?: Schema | string;
  /** Set it for `decode` to be given each record's `origin`. */
  readonly wantsOrigin?: boolean;
  /**
   * Returns values in schema order, or by name, or null to skip the record. An exception fails the action.
   * The record is a copy, which it may keep.
   */
  decode(record: Uint8Array, schema: Schema, origin?: RecordOrigin): readonly unknown[] | object | null;
}

import type { Host } from "../plugin/contracts.js";
import type { FileStatus, Store } from "../plugin/store.js";
import { gather, readAhead } from "../support/async.js";
import { isLineBreak, KIB, MIB } from "../support/bytes.js";
import { throwIfCancelled } from "../support/errors.js";
import type { RecordBlock } from "./blocks.js";
import { fileChanged } from "./changed.js";
import { allowReuse, givenAway } from "./chunks.js";
import { LocalStore } from "./local/store.js";

export const HEAD_BYTES = 64 * KIB;
/** What is asked for first when a record runs past its split. */
const OVERRUN_BYTES = 16 * KIB;
const MAX_OVERRUN_BYTES = 64 * MIB;

/** A range of a file. It owns the records whose first byte it holds, and reads on to finish the last. */
export interface Split {
  readonly start: number;
  /** Absent for the last split, which runs to the end of the file. */
  readonly end?: number;
  /** Whatever the format needs to start here, as JSON. */
  readonly context?: unknown;
}

/** Whether the first bytes of a file are enough to judge it by. */
export type HeadTest = (head: Uint8Array) => boolean;

/** Where the reading of a stream stands. */
export interface StreamState {
  /** Whether the last chunk was an empty one, which says that no more bytes are at hand. */
  readonly isPaused: boolean;
  /** Whether the bytes have ended only because the stream's sample does, perhaps within a record. */
  readonly isCut: boolean;
}

/** The bytes of one split, after decompression. */
export interface FileInput {
  /** For messages. A file within an archive is `archive.zip!/name`. */
  readonly file: string;
  /** Unknown for streams and compressed files, which are never split and can be read only once. */
  readonly size?: number;
  /** When the stored file last changed, in milliseconds since 1970, if its store tells. */
  readonly modified?: number;
  readonly start: number;
  /** Infinity for the last split. */
  readonly end: number;
  readonly context?: unknown;
  /**
   * Set when the input stands for a column that `df.parse` samples: a record for each cell. `head` and `read` then give
   * the cells joined, with line feeds if they are text.
   */
  readonly records?: AsyncIterable<RecordBlock>;
  /** Set for a stream. Its chunks include an empty one at each pause, when the whole records so far should go on. */
  readonly stream?: StreamState;
  /**
   * The first 64 KiB of the file, whichever split this is. A slow stream gives less once `isEnough` accepts that: by
   * default a line of text, or 8 other bytes.
   */
  head(isEnough?: HeadTest): Promise<Uint8Array>;
  /**
   * The bytes from `from`, by default `start`, to the end of the file. Those past `end` are fetched on demand. The
   * chunks are the caller's to keep or slice, but not to change.
   */
  read(from?: number): AsyncIterable<Uint8Array>;
  /**
   * Just the bytes from `start` up to `end`, wherever they lie in the file, in one request to its store. It may be
   * called many times, and at once. Streams and compressed files lack it.
   *
   * @example
   * for await (const chunk of input.readRange(input.size - 8, input.size)) tail.push(chunk);
   */
  readonly readRange?: (start: number, end: number) => AsyncIterable<Uint8Array>;
}

/** An input as a format gets it. If that keeps none of its bytes, their memory is used again. */
export function inputFor({ borrowsBytes }: { readonly borrowsBytes?: boolean }, input: FileInput): FileInput {
  if (!borrowsBytes) return input;
  const { file, size, modified, start, end, context, stream, readRange } = input;
  const read = (from?: number): AsyncIterable<Uint8Array> => allowReuse(input.read(from));
  const head = (isEnough?: HeadTest): Promise<Uint8Array> => input.head(isEnough);
  return { file, size, modified, start, end, context, stream, head, read, readRange };
}

/** A split of a file's bytes as they are stored. */
export class PlainInput implements FileInput {
  readonly file: string;
  readonly size: number;
  readonly modified: number | undefined;
  readonly start: number;
  readonly end: number;
  readonly context: unknown;
  readonly #store: Store;
  readonly #status: FileStatus;
  readonly #host: Host;
  /** How far the host has been told of progress. */
  #counted: number;
  #head: Promise<Uint8Array> | undefined;
  #lastByte: number | undefined;

  constructor(store: Store, status: FileStatus, { start, end = Infinity, context }: Split, host: Host) {
    this.file = status.path;
    this.size = status.size;
    this.modified = status.modified;
    this.start = this.#counted = start;
    this.end = end;
    this.context = context;
    this.#store = store;
    this.#status = status;
    this.#host = host;
  }

  head(): Promise<Uint8Array> {
    return (this.#head ??= gather(this.range(0, HEAD_BYTES)).then((all) => Buffer.concat(all)));
  }

  async *read(from = this.start): AsyncGenerator<Uint8Array> {
    let overrun = OVERRUN_BYTES;
    for (let to = Math.max(from, this.end) + overrun; ; to += overrun) {
      for await (const chunk of readAhead(this.range(from, to))) {
        throwIfCancelled(this.#host.signal);
        this.#countUpTo(Math.min((from += chunk.length), this.end));
        yield chunk;
      }
      if (from < to) return;
      overrun = Math.min(4 * overrun, MAX_OVERRUN_BYTES);
    }
  }

  readonly readRange = (start: number, end: number): AsyncIterable<Uint8Array> =>
    this.#counting(this.range(start, end));

  /** Bytes of the file as it was listed, on any store: none that were added later, and an error if some have gone. */
  async *range(start: number, end: number): AsyncGenerator<Uint8Array> {
    // A store that cannot know a file's size gives 0.
    const stop = this.size === 0 ? end : Math.min(end, this.size);
    let position = start;
    if (start >= stop) return;
    const chunks = this.#store.read(this.#status, start, stop);
    // Another store may pass on the local one's chunks, and keep them too.
    for await (const chunk of this.#store instanceof LocalStore ? chunks : givenAway(chunks)) {
      position += chunk.length;
      if (position === this.size && chunk.length > 0) this.#lastByte = chunk[chunk.length - 1];
      yield chunk;
    }
    if (position < Math.min(stop, this.size)) throw fileChanged(this.file, `cut short of its ${this.size} bytes`);
  }

  /** Whether the file was listed in the middle of a line, which has grown since. It is known once the end is read. */
  async endsInGrowingLine(): Promise<boolean> {
    if (this.#lastByte === undefined || isLineBreak(this.#lastByte)) return false;
    const now = await this.#store.stat(this.file);
    if (!now || now.size <= this.size) return false;
    try {
      // This fails if the longer file is another one. In UTF-16 a line break is two bytes.
      const [before] = Buffer.concat(await gather(this.range(Math.max(0, this.size - 2), this.size)));
      const [next] = Buffer.concat(await gather(this.#store.read(now, this.size, this.size + 1)));
      return !isLineBreak(next) && !(isLineBreak(before) && this.#lastByte === 0);
    } catch {
      return false;
    }
  }

  /** A format may finish a split without reading all of it this way. */
  countAll(): void {
    this.#countUpTo(Math.min(this.end, this.size));
  }

  /** Ranges come in any order, so their progress is their length. */
  async *#counting(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      throwIfCancelled(this.#host.signal);
      this.#countUpTo(Math.min(this.#counted + chunk.length, this.end, this.size));
      yield chunk;
    }
  }

  #countUpTo(position: number): void {
    if (position <= this.#counted) return;
    this.#host.progress(position - this.#counted);
    this.#counted = position;
  }
}

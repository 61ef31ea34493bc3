import type { Codec, Host, PackedFile } from "../plugin/contracts.js";
import type { FileStatus, Store } from "../plugin/store.js";
import { peek, readAhead, type AnyIterable } from "../support/async.js";
import { KIB, MIB } from "../support/bytes.js";
import { explained, HeadraceError, throwIfCancelled } from "../support/errors.js";
import { detectCodec } from "./codecs/detect.js";

const HEAD_BYTES = 64 * KIB;
/** What is asked for first when a record runs past its split. */
const OVERRUN_BYTES = 16 * KIB;
const MAX_NESTING = 4;
/** Any archive may unpack to this much, plus its size times a ratio that one layer of gzip or zip cannot reach. */
const FREE_EXPANSION_BYTES = 256 * MIB;
const MAX_EXPANSION_RATIO = 10_000;

/** A range of a file. It owns the records whose first byte it holds, and reads on to finish the last. */
export interface Split {
  readonly start: number;
  /** Absent for the last split, which runs to the end of the file. */
  readonly end?: number;
  /** Whatever the format needs to start here, as JSON. */
  readonly context?: unknown;
}

/** The bytes of one split, after decompression. */
export interface FileInput {
  /** For messages. A file within an archive is `archive.zip!/name`. */
  readonly file: string;
  /** Unknown for compressed files, which are never split and can be read only once. */
  readonly size?: number;
  readonly start: number;
  /** Infinity for the last split. */
  readonly end: number;
  readonly context?: unknown;
  /** The first 64 KiB of the file, whichever split this is. */
  head(): Promise<Uint8Array>;
  /** The bytes from `from`, by default `start`, to the end of the file. Those past `end` are fetched on demand. */
  read(from?: number): AsyncIterable<Uint8Array>;
}

export interface InputOptions {
  readonly compression?: string;
  /** How many threads a codec may use. */
  readonly threads?: number;
}

/** Opens a split of a plain file or, for a whole file that is compressed, each file within. */
export async function* openInputs(
  file: FileStatus,
  split: Split,
  host: Host,
  options: InputOptions,
): AsyncGenerator<FileInput> {
  const store = await host.store(file.path);
  const input = plainInput(store, file, split, host);
  if (split.start > 0 || split.end !== undefined) return yield input;
  const seekable = { size: file.size, read: (start: number, end: number) => store.read(file, start, end) };
  const codecs = await host.codecs();
  const metered = expansionMeter(file);

  async function* unpack(
    name: string,
    stream: AsyncIterable<Uint8Array>,
    depth: number,
    detectBy: string,
  ): AsyncGenerator<FileInput> {
    const [head, bytes] = await peekHead(stream);
    try {
      const codec = detectCodec(detectBy, head, codecs, depth === 0 ? options.compression : "auto");
      if (!codec) return yield streamInput(name, head, bytes, depth === 0 ? input : undefined);
      if (depth === MAX_NESTING)
        throw new HeadraceError("LIMIT_EXCEEDED", `archives may nest up to ${MAX_NESTING} deep.`, {
          place: { file: name },
        });
      const packed: PackedFile = { bytes, seekable: depth === 0 ? seekable : undefined, threads: options.threads ?? 0 };
      for await (const inner of guarded(codec.unpack(packed), codec, name, host)) {
        const innerName = inner.name === undefined ? name : `${name}!/${inner.name}`;
        // A space keeps the outer file's extension from being held against its contents.
        yield* unpack(
          innerName,
          metered(guarded(inner.bytes, codec, innerName, host)),
          depth + 1,
          inner.name === undefined ? `${name} ` : innerName,
        );
      }
    } finally {
      await bytes.return!();
    }
  }
  yield* unpack(file.path, input.read(), 0, file.path);
}

/** A split of a file's bytes as they are stored. */
export function plainInput(
  store: Store,
  file: FileStatus,
  { start, end = Infinity, context }: Split,
  host: Host,
): FileInput {
  let counted = start;
  let head: Promise<Uint8Array> | undefined;

  async function* range(from: number, to: number): AsyncGenerator<Uint8Array, number> {
    for await (const chunk of readAhead(store.read(file, from, to))) {
      throwIfCancelled(host.signal);
      from += chunk.length;
      if (from > counted && counted < end) host.progress(-counted + (counted = Math.min(from, end)));
      yield chunk;
    }
    return from;
  }

  return {
    file: file.path,
    size: file.size,
    start,
    end,
    context,
    head: () => (head ??= concat(store.read(file, 0, HEAD_BYTES))),
    async *read(from = start) {
      for (
        let overrun = OVERRUN_BYTES, to = Math.max(from, end) + overrun;
        ;
        overrun = Math.min(4 * overrun, 64 * MIB), to += overrun
      ) {
        from = yield* range(from, to);
        if (from < to) return;
      }
    },
  };
}

/** A whole file whose stream is already open. A plain one can be read again. */
function streamInput(file: string, head: Uint8Array, bytes: AsyncIterable<Uint8Array>, plain?: FileInput): FileInput {
  let used = false;
  return {
    file,
    size: plain?.size,
    start: 0,
    end: Infinity,
    context: plain?.context,
    head: async () => head,
    read(from = 0) {
      const fresh = !used && from === 0;
      used = true;
      if (fresh) return bytes;
      if (plain) return plain.read(from);
      throw new HeadraceError("PLUGIN_FAILED", "a compressed file can be read only once, from its start.", {
        place: { file },
      });
    },
  };
}

async function peekHead(stream: AsyncIterable<Uint8Array>): Promise<[Uint8Array, AsyncIterableIterator<Uint8Array>]> {
  const lengthOf = (chunks: readonly Uint8Array[]): number => chunks.reduce((sum, { length }) => sum + length, 0);
  const [chunks, again] = await peek(stream, (seen) => lengthOf(seen) >= HEAD_BYTES);
  return [Buffer.concat(chunks, Math.min(HEAD_BYTES, lengthOf(chunks))), again];
}

async function concat(stream: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of stream) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Counts what all the layers and entries of one archive unpack to. */
function expansionMeter({ path, size }: FileStatus): (bytes: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array> {
  const limit = FREE_EXPANSION_BYTES + MAX_EXPANSION_RATIO * size;
  let total = 0;
  return async function* (bytes) {
    for await (const chunk of bytes) {
      if ((total += chunk.length) > limit) {
        throw new HeadraceError(
          "LIMIT_EXCEEDED",
          `this archive of ${size} bytes unpacks to more than ${limit}. If you trust it, unpack it first.`,
          { place: { file: path } },
        );
      }
      yield chunk;
    }
  };
}

/** Names the file in a codec's errors, and lets cancelling interrupt it. */
async function* guarded<T>(items: AnyIterable<T>, codec: Codec, file: string, host: Host): AsyncGenerator<T> {
  try {
    for await (const item of items) {
      throwIfCancelled(host.signal);
      yield item;
    }
  } catch (error) {
    throw explained(error, "CORRUPT_FILE", `the ${codec.name} data is cut short or damaged, so fetch the file again`, {
      file,
    });
  }
}

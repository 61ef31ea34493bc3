import type { Codec, Host, PackedFile } from "../plugin/contracts.js";
import type { FileStatus, Store } from "../plugin/store.js";
import { peek, type AnyIterable } from "../support/async.js";
import { MIB } from "../support/bytes.js";
import { explained, HeadraceError, throwIfCancelled } from "../support/errors.js";
import { detectCodec } from "./codecs/detect.js";
import { HEAD_BYTES, PlainInput, type FileInput, type Split } from "./input.js";

const MAX_NESTING = 4;
/** Any archive may unpack to this much, plus its size times a ratio that one layer of gzip or zip cannot reach. */
const FREE_EXPANSION_BYTES = 256 * MIB;
const MAX_EXPANSION_RATIO = 10_000;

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
  const input = new PlainInput(store, file, split, host);
  if (split.start > 0 || split.end !== undefined) yield input;
  else yield* openWhole(input, store, file, host, options);
  input.countAll();
}

async function* openWhole(
  input: FileInput,
  store: Store,
  file: FileStatus,
  host: Host,
  { compression, threads = 0 }: InputOptions,
): AsyncGenerator<FileInput> {
  const codecs = await host.codecs();
  const [head, bytes] = await peekHead(input.read());
  try {
    const codec = detectCodec(file.path, head, codecs, compression);
    if (!codec) return yield streamInput(file.path, head, bytes, input);
    const seekable = { size: file.size, read: (start: number, end: number) => store.read(file, start, end) };
    yield* new Archive(file, codecs, host).unpack(file.path, codec, { bytes, seekable, threads }, 1);
  } finally {
    await bytes.return!();
  }
}

/** A compressed file, with all its layers and entries. */
class Archive {
  readonly #file: FileStatus;
  readonly #codecs: readonly Codec[];
  readonly #host: Host;
  #unpackedBytes = 0;

  constructor(file: FileStatus, codecs: readonly Codec[], host: Host) {
    this.#file = file;
    this.#codecs = codecs;
    this.#host = host;
  }

  async *unpack(outerName: string, codec: Codec, packed: PackedFile, depth: number): AsyncGenerator<FileInput> {
    if (depth > MAX_NESTING) {
      const place = { file: outerName };
      throw new HeadraceError("LIMIT_EXCEEDED", `archives may nest up to ${MAX_NESTING} deep.`, { place });
    }
    for await (const entry of this.#guarded(codec.unpack(packed), codec, outerName)) {
      const name = entry.name === undefined ? outerName : `${outerName}!/${entry.name}`;
      const [head, bytes] = await peekHead(this.#metered(this.#guarded(entry.bytes, codec, name)));
      try {
        // A space keeps the outer file's extension from being held against its contents.
        const inner = detectCodec(entry.name === undefined ? `${name} ` : name, head, this.#codecs);
        if (inner) yield* this.unpack(name, inner, { bytes, threads: packed.threads }, depth + 1);
        else yield streamInput(name, head, bytes);
      } finally {
        await bytes.return!();
      }
    }
  }

  async *#metered(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    const { path, size } = this.#file;
    const limit = FREE_EXPANSION_BYTES + MAX_EXPANSION_RATIO * size;
    for await (const chunk of bytes) {
      if ((this.#unpackedBytes += chunk.length) > limit) {
        throw new HeadraceError(
          "LIMIT_EXCEEDED",
          `this archive of ${size} bytes unpacks to more than ${limit}. If you trust it, unpack it first.`,
          { place: { file: path } },
        );
      }
      yield chunk;
    }
  }

  /** Names the file in a codec's errors, and lets cancelling interrupt it. */
  async *#guarded<T>(items: AnyIterable<T>, codec: Codec, file: string): AsyncGenerator<T> {
    try {
      for await (const item of items) {
        throwIfCancelled(this.#host.signal);
        yield item;
      }
    } catch (error) {
      const cause = `the ${codec.name} data is cut short or damaged, so fetch the file again`;
      throw explained(error, "CORRUPT_FILE", cause, { file });
    }
  }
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
  const [chunks, again] = await peek(stream, (seen) => totalLength(seen) >= HEAD_BYTES);
  return [Buffer.concat(chunks, Math.min(HEAD_BYTES, totalLength(chunks))), again];
}

function totalLength(chunks: readonly Uint8Array[]): number {
  return chunks.reduce((sum, { length }) => sum + length, 0);
}

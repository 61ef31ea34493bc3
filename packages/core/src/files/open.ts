import type { Codec, Host, PackedFile } from "../plugin/contracts.js";
import type { FileStatus } from "../plugin/store.js";
import { peek, type AnyIterable } from "../support/async.js";
import { MIB } from "../support/bytes.js";
import { explained, HeadraceError, throwIfCancelled } from "../support/errors.js";
import { givenAway } from "./chunks.js";
import { detectCodec } from "./codecs/detect.js";
import { HEAD_BYTES, PlainInput, type FileInput, type Split } from "./input.js";
import { skippedFile } from "./listing.js";
import { baseName } from "./names.js";

const MAX_NESTING = 4;
/** Any archive may unpack to this much, plus its size times a ratio that one layer of gzip or zip cannot reach. */
const FREE_EXPANSION_BYTES = 256 * MIB;
const MAX_EXPANSION_RATIO = 10_000;

export interface InputOptions {
  readonly compression?: string;
  /** How many threads a codec may use. */
  readonly threads?: number;
  /** Set for text, where a last line that was listed half-written looks like a whole one. */
  readonly isText?: boolean;
  /** Whether an entry of an archive is not data, by its name in lower case. */
  readonly isStray?: (name: string) => boolean;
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
  let isPlain = true;
  const isWhole = split.start === 0 && split.end === undefined;
  for await (const opened of isWhole ? openWhole(input, file, host, options) : [input]) {
    isPlain = opened.size !== undefined;
    yield opened;
  }
  input.countAll();
  if (options.isText && isPlain && split.end === undefined && (await input.endsInGrowingLine())) {
    host.report("growing-file", () => ({
      file: file.path,
      offset: file.size,
      message: "the file was listed while its last line was being written, so that line was read in part",
      remedy: "Load it again to get the rest.",
    }));
  }
}

async function* openWhole(
  input: PlainInput,
  file: FileStatus,
  host: Host,
  { compression, threads = 0, isStray }: InputOptions,
): AsyncGenerator<FileInput> {
  const codecs = await host.codecs();
  const [head, bytes] = await peekHead(input.read());
  try {
    const codec = detectCodec(file.path, head, codecs, compression);
    if (!codec) return yield streamInput(file, head, bytes, input);
    const seekable = { size: file.size, read: (start: number, end: number) => givenAway(input.range(start, end)) };
    const packed = { bytes: givenAway(bytes), seekable, threads };
    yield* new Archive(file, codecs, host, isStray).unpack(file.path, codec, packed, 1);
  } finally {
    await bytes.return!();
  }
}

/** A compressed file, with all its layers and entries. */
class Archive {
  readonly #file: FileStatus;
  readonly #codecs: readonly Codec[];
  readonly #host: Host;
  readonly #isStray: InputOptions["isStray"];
  #unpackedBytes = 0;

  constructor(file: FileStatus, codecs: readonly Codec[], host: Host, isStray: InputOptions["isStray"]) {
    this.#isStray = isStray;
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
        else if (entry.name !== undefined && this.#isStray?.(baseName(name).toLowerCase()))
          await this.#skip(name, bytes);
        else yield streamInput({ path: name, modified: this.#file.modified }, head, bytes);
      } finally {
        await bytes.return!();
      }
    }
  }

  /** A codec that streams may not find the next entry until this one has been read. */
  async #skip(file: string, bytes: AsyncIterator<Uint8Array>): Promise<void> {
    while (!(await bytes.next()).done);
    const { kind, ...problem } = skippedFile(file, "by its name this is not data");
    this.#host.report(kind, () => problem);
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
function streamInput(
  { path: file, modified }: Pick<FileStatus, "path" | "modified">,
  head: Uint8Array,
  bytes: AsyncIterable<Uint8Array>,
  plain?: FileInput,
): FileInput {
  let used = false;
  return {
    file,
    size: plain?.size,
    modified,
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

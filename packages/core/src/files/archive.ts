import type { Codec, Host, PackedFile } from "../plugin/contracts.js";
import type { AnyIterable } from "../support/async.js";
import { MIB } from "../support/bytes.js";
import { explained, HeadraceError, messageOf, throwIfCancelled } from "../support/errors.js";
import { detectCodec } from "./codecs/detect.js";
import type { FileInput } from "./input.js";
import { skippedFile } from "./listing.js";
import { baseName } from "./names.js";
import type { Opened } from "./opened.js";

/** What a codec says of a sound file that it cannot unpack. */
const UNSUPPORTED = /unsupported compression method|is encrypted/;
const MAX_NESTING = 4;
/** Any archive may unpack to this much, plus its size times a ratio that one layer of gzip or zip cannot reach. */
const FREE_EXPANSION_BYTES = 256 * MIB;
const MAX_EXPANSION_RATIO = 10_000;

/** The stored file or the stream that holds an archive. */
export interface Container {
  readonly path: string;
  readonly modified?: number;
  /** Of a stream, the bytes so far. */
  size(): number;
  open(bytes: AsyncIterable<Uint8Array>, isEntry: boolean): Promise<Opened>;
}

type StrayTest = (name: string) => boolean;

/** A compressed file, with all its layers and entries. */
export class Archive {
  readonly #file: Container;
  readonly #codecs: readonly Codec[];
  readonly #host: Host;
  readonly #isStray: StrayTest | undefined;
  #unpackedBytes = 0;

  constructor(file: Container, codecs: readonly Codec[], host: Host, isStray: StrayTest | undefined) {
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
      const unpacked = this.#metered(this.#guarded(entry.bytes, codec, name));
      const opened = await this.#file.open(unpacked, name !== this.#file.path);
      const { head, bytes } = opened;
      try {
        // A space keeps the outer file's extension from being held against its contents.
        const inner = detectCodec(entry.name === undefined ? `${name} ` : name, head, this.#codecs);
        if (inner) yield* this.unpack(name, inner, { bytes, threads: packed.threads }, depth + 1);
        else if (entry.name !== undefined && this.#isStray?.(baseName(name).toLowerCase()))
          await this.#skip(name, bytes);
        else yield opened.asInput(name, this.#file.modified);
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
    for await (const chunk of bytes) {
      const size = this.#file.size();
      const limit = FREE_EXPANSION_BYTES + MAX_EXPANSION_RATIO * size;
      if ((this.#unpackedBytes += chunk.length) > limit) {
        throw new HeadraceError(
          "LIMIT_EXCEEDED",
          `this archive of ${size} bytes unpacks to more than ${limit}. If you trust it, unpack it first.`,
          { place: { file: this.#file.path } },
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
      const cause = UNSUPPORTED.test(messageOf(error))
        ? `this ${codec.name} file cannot be read as it is, so unpack it first`
        : `the ${codec.name} data is cut short or damaged, so fetch the file again`;
      throw explained(error, "CORRUPT_FILE", cause, { file });
    }
  }
}

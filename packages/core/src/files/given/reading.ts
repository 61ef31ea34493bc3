import type { Host } from "../../plugin/contracts.js";
import type { Container } from "../archive.js";
import type { FileInput } from "../input.js";
import type { Opened } from "../opened.js";
import { Layer } from "./layer.js";
import { LiveBytes } from "./live-bytes.js";
import type { GivenStream } from "./stream.js";

/** One reading of a stream by a file source: of its sample, or of all of it by the action. */
export class StreamReading implements Container {
  readonly path: string;
  readonly #stream: GivenStream;
  readonly #host: Host;
  readonly #stop = new AbortController();
  #bytesRead = 0;
  /** Whether a codec or a format has met the end of the sample. */
  #isOver = false;

  constructor(stream: GivenStream, host: Host) {
    this.path = stream.path;
    this.#stream = stream;
    this.#host = host;
  }

  size(): number {
    return this.#bytesRead;
  }

  /** The inputs that `unpack` finds in the stream. Any read that still waits ends with them. */
  async *inputs(unpack: (opened: Opened) => AsyncIterable<FileInput>): AsyncGenerator<FileInput> {
    let opened: Opened | undefined;
    let hasInput = false;
    try {
      opened = await this.#layer(this.#chunks(), () => this.#stream.isCut, false);
      for await (const input of unpack(opened)) {
        hasInput = true;
        yield input;
        if (this.#isOver) return;
      }
    } catch (error) {
      // An archive's sample may end between two entries.
      if (!this.#isOver || !hasInput) throw error;
    } finally {
      this.#stop.abort();
      await opened?.bytes.return!();
    }
  }

  /** An archive's entries start anywhere in the stream, so only whole heads make them independent of its timing. */
  open(bytes: AsyncIterable<Uint8Array>, isEntry: boolean): Promise<Opened> {
    return this.#layer(bytes, () => this.#isOver, isEntry && this.#stream.isClaimed);
  }

  /** `endsEarly` tells, once the bytes have ended, whether more would follow but for the sample. */
  async #layer(bytes: AsyncIterable<Uint8Array>, endsEarly: () => boolean, needsWholeHead: boolean): Promise<Opened> {
    const stream = this.#stream;
    let isCut = false;
    const chunks = stream.isClaimed
      ? new LiveBytes(bytes, () => stream.isWaiting)
      : this.#sampled(bytes, endsEarly, () => (isCut = true));
    const layer = new Layer(this.path, chunks, () => isCut, needsWholeHead);
    try {
      await layer.peek();
      return layer;
    } catch (error) {
      await layer.bytes.return!();
      throw error;
    }
  }

  async *#chunks(): AsyncGenerator<Uint8Array> {
    const signal = AbortSignal.any([this.#host.signal, this.#stop.signal]);
    for await (const chunk of this.#stream.read(0, Infinity, signal)) {
      this.#bytesRead += chunk.length;
      this.#host.progress(chunk.length);
      yield chunk;
    }
  }

  /** A sample that is cut ends in a pause, so that all its whole records are seen before its end is. */
  async *#sampled(
    bytes: AsyncIterable<Uint8Array>,
    endsEarly: () => boolean,
    onCut: () => void,
  ): AsyncGenerator<Uint8Array> {
    const stream = this.#stream;
    let length = 0;
    let isFull = false;
    try {
      for await (const chunk of bytes) {
        if (chunk.length > 0) yield chunk;
        length += chunk.length;
        // What is unpacked has the same limit as what is held, or inference could take many seconds.
        isFull = stream.isCut && length > stream.sampleBytes;
        if (isFull) break;
      }
      if (!isFull && !endsEarly()) return;
    } catch (error) {
      // A codec takes the end of a sample for damage. If it is, the action will find that too.
      if (!this.#isOver) throw error;
    }
    yield new Uint8Array(0);
    stream.noteSampleEnd(isFull);
    this.#isOver = true;
    onCut();
  }
}

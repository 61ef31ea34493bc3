import { MIB } from "../../support/bytes.js";
import { HeadraceError, throwIfCancelled } from "../../support/errors.js";
import { CHUNK_BYTES } from "../chunks.js";
import { HEAD_BYTES } from "../input.js";
import { Feed } from "./feed.js";
import { Sample } from "./sample.js";
import type { ChunkSource } from "./sources.js";

const SAMPLE_BYTES = 8 * MIB;
/** A sample grows to this for a format that can make nothing of less, as Parquet cannot. */
export const MAX_SAMPLE_BYTES = 256 * MIB;
/** Enough to unpack a whole head from. */
const OPENING_BYTES = 2 * HEAD_BYTES;

/**
 * A stream that `load` was given. Until an action claims it, every reading is of its sample, which is held. That
 * action reads the sample and goes on with the rest, of which nothing is held.
 */
export class GivenStream {
  readonly path: string;
  /** Aborts once the stream has been let go. */
  readonly released: AbortSignal;
  readonly #release = new AbortController();
  readonly #feed: Feed;
  /** Absent once the action has read past it. */
  #sample: Sample | undefined;
  #sampleBytes = SAMPLE_BYTES;
  #isClaimed = false;
  #wasOpened = false;
  /** Set when inference has wanted more than the sample, to what had ended that. */
  #sampleEnd: "full" | "paused" | undefined;

  /** `patienceMillis` is how long the stream may keep its sample waiting. */
  constructor(path: string, source: ChunkSource, patienceMillis?: number) {
    this.path = path;
    this.released = this.#release.signal;
    this.#feed = new Feed(path, source);
    this.#sample = new Sample(this.#feed, patienceMillis);
  }

  /** Known if the sample holds the whole stream. */
  get size(): number | undefined {
    return this.#feed.isDone ? this.#sample?.length : undefined;
  }

  /** Whether a reading would end where the sample does, with more of the stream to come. */
  get isCut(): boolean {
    return !this.#isClaimed && !this.#feed.isDone;
  }

  get isClaimed(): boolean {
    return this.#isClaimed;
  }

  /** How much the sample may hold for now. */
  get sampleBytes(): number {
    return this.#sampleBytes;
  }

  /** Whether inference has wanted more than the largest sample. */
  get isOutgrown(): boolean {
    return this.#sampleEnd === "full" && this.#sampleBytes === MAX_SAMPLE_BYTES;
  }

  get isWaiting(): boolean {
    return this.#feed.isWaiting;
  }

  /** Whether the action has asked for any bytes. */
  get wasOpened(): boolean {
    return this.#wasOpened;
  }

  /** Makes the stream an action's, which must `release` it. */
  claim(): void {
    this.#checkUnread();
    this.#isClaimed = true;
  }

  startSampling(): void {
    this.#checkUnread();
    this.#sampleEnd = undefined;
  }

  /** Says that a reader has asked for more than the sample. It may have filled it by unpacking what is held. */
  noteSampleEnd(isFull: boolean): void {
    this.#sampleEnd = isFull || this.#sample?.length === this.#sampleBytes ? "full" : "paused";
  }

  release(): void {
    this.#sample = undefined;
    this.#feed.close(new HeadraceError("CANCELLED", "the stream was closed.", { place: { file: this.path } }));
    this.#release.abort();
  }

  /** Resolves when the sample is full, or the stream has ended or kept it waiting too long. */
  async fillSample(signal: AbortSignal): Promise<void> {
    await this.#sample?.fill(this.#isClaimed ? OPENING_BYTES : this.#sampleBytes, signal);
  }

  /** Lets the next reading of the sample have more, if the last wanted that. False if it did not, or there is no room. */
  extendSample(): boolean {
    if (this.#sampleEnd === undefined || this.isOutgrown) return false;
    if (this.#sampleEnd === "full") this.#sampleBytes = Math.min(4 * this.#sampleBytes, MAX_SAMPLE_BYTES);
    else this.#sample?.renewPatience();
    return true;
  }

  async *read(start: number, end: number, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    const isAction = this.#isClaimed;
    this.#wasOpened = isAction;
    await this.fillSample(signal);
    let position = 0;
    while (position < Math.min(end, this.#held(signal).length)) {
      const chunk = this.#held(signal).slice(position, Math.min(end, position + CHUNK_BYTES));
      position += chunk.length;
      if (position > start) yield Buffer.from(tailFrom(start, chunk, position));
    }
    if (!isAction || position >= end || this.#feed.isDone) return;

    this.#sample = undefined;
    while (position < end && !this.#feed.isDone) {
      await this.#feed.wait(signal);
      throwIfCancelled(signal);
      const chunk = this.#feed.take(Math.min(CHUNK_BYTES, end - position));
      position += chunk.length;
      if (position > start && chunk.length > 0) yield Buffer.from(tailFrom(start, chunk, position));
    }
  }

  #checkUnread(): void {
    if (this.#isClaimed) {
      throw this.#misuse(
        "a stream can be read only once, and an action or a scan has read this one. To read it again, load a Buffer " +
          "or a file in its place, or keep the rows of one collect().",
      );
    }
    if (this.released.aborted) throw this.#misuse("this stream was closed with its context. Give load a new one.");
  }

  #held(signal: AbortSignal): Sample {
    throwIfCancelled(signal);
    throwIfCancelled(this.released);
    if (this.#sample) return this.#sample;
    throw this.#misuse("this format reads its input in several parts, and a stream has one. Load a Buffer or a file.");
  }

  #misuse(message: string): HeadraceError {
    return new HeadraceError("INVALID_ARGUMENT", message, { place: { file: this.path } });
  }
}

/** The part from `start` on, of a chunk that ends at `end`. */
function tailFrom(start: number, chunk: Uint8Array, end: number): Uint8Array {
  return chunk.subarray(Math.max(0, start - (end - chunk.length)));
}

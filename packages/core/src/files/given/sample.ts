import { throwIfCancelled } from "../../support/errors.js";
import type { Feed } from "./feed.js";

/** With the time that inference takes, this leaves the first row well within a second. */
const PATIENCE_MILLIS = 400;
/** Waiting is counted in ticks, so that a busy event loop does not pass for a slow stream. */
const TICK_MILLIS = 20;

/** The start of a stream, held in one piece however small its chunks were. */
export class Sample {
  length = 0;
  readonly #feed: Feed;
  #bytes = Buffer.alloc(0);
  #patienceMillis: number;
  /** Patience runs from the first byte beyond these. */
  #awaitedAfter = 0;

  constructor(feed: Feed, patienceMillis = PATIENCE_MILLIS) {
    this.#feed = feed;
    this.#patienceMillis = patienceMillis;
  }

  slice(start: number, end: number): Buffer {
    return this.#bytes.subarray(start, Math.min(end, this.length));
  }

  renewPatience(): void {
    this.#patienceMillis = PATIENCE_MILLIS;
    this.#awaitedAfter = this.length;
  }

  /** Takes bytes until it has `size`, or the stream ends, or patience does. */
  async fill(size: number, signal: AbortSignal): Promise<void> {
    while (this.length === this.#awaitedAfter && this.#hasRoom(size)) {
      await this.#take(size, signal);
      throwIfCancelled(signal);
    }
    if (this.#patienceMillis <= 0 || !this.#hasRoom(size)) return;
    const stop = new AbortController();
    const giveUp = (): void => stop.abort();
    const clock = setInterval(() => (this.#patienceMillis -= TICK_MILLIS) <= 0 && giveUp(), TICK_MILLIS);
    signal.addEventListener("abort", giveUp);
    try {
      while (this.#hasRoom(size) && !stop.signal.aborted && !signal.aborted) await this.#take(size, stop.signal);
    } finally {
      clearInterval(clock);
      signal.removeEventListener("abort", giveUp);
    }
  }

  #hasRoom(size: number): boolean {
    return this.length < size && !this.#feed.isDone;
  }

  async #take(size: number, signal: AbortSignal): Promise<void> {
    await this.#feed.wait(signal);
    const chunk = this.#feed.take(Math.max(0, size - this.length));
    const needed = this.length + chunk.length;
    if (needed > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], Math.min(2 * needed, size));
    this.length += chunk.copy(this.#bytes, this.length);
  }
}

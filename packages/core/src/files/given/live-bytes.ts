import { handled, Wakeup } from "../../support/async.js";

/** How long bytes may wait for more to join them. */
const PAUSE_MILLIS = 20;
const PAUSE = new Uint8Array(0);

/**
 * Puts an empty chunk wherever bytes have come and the stream keeps the next waiting. It goes by the clock, since
 * nothing of ours would pass through a codec. Nothing waits for its `return`, which a silent stream may hold up.
 */
export class LiveBytes implements AsyncIterableIterator<Uint8Array> {
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #isStarved: () => boolean;
  readonly #wakeup = new Wakeup();
  #pending: Promise<IteratorResult<Uint8Array>> | undefined;
  #hasArrived = false;
  /** When the first bytes since the last pause came. */
  #since: number | undefined;

  constructor(chunks: AsyncIterable<Uint8Array>, isStarved: () => boolean) {
    this.#chunks = chunks[Symbol.asyncIterator]();
    this.#isStarved = isStarved;
  }

  async next(): Promise<IteratorResult<Uint8Array>> {
    for (;;) {
      const pending = (this.#pending ??= this.#pull());
      if (await this.#pauses()) return { value: PAUSE };
      this.#pending = undefined;
      const item = await pending;
      if (item.done) return item;
      if (item.value.length === 0) continue;
      this.#since ??= performance.now();
      return item;
    }
  }

  async return(): Promise<IteratorResult<Uint8Array>> {
    void handled(Promise.resolve(this.#chunks.return?.()));
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #pull(): Promise<IteratorResult<Uint8Array>> {
    this.#hasArrived = false;
    return handled(
      this.#chunks.next().finally(() => {
        this.#hasArrived = true;
        this.#wakeup.notify();
      }),
    );
  }

  /** Waits for the next chunk or a pause, and says whether the pause came first. */
  async #pauses(): Promise<boolean> {
    while (!this.#hasArrived) {
      const left = this.#since === undefined ? undefined : this.#since + PAUSE_MILLIS - performance.now();
      const timer = left === undefined ? undefined : setTimeout(() => this.#wakeup.notify(), Math.max(1, left));
      await this.#wakeup.wait();
      clearTimeout(timer);
      if (this.#hasArrived || !this.#isStarved()) continue;
      this.#since = undefined;
      return true;
    }
    return false;
  }
}

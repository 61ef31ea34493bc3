import { createHash } from "node:crypto";

/** Choices that depend only on a name, so that any case can be made again by itself. */
export class Random {
  #state;

  constructor(name) {
    this.#state = createHash("sha256").update(name).digest().readInt32LE() || 1;
  }

  /** A whole number from 0 up to, but not including, the bound. */
  below(bound) {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return Math.floor(((this.#state >>> 0) / 2 ** 32) * bound);
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  oneIn(count) {
    return this.below(count) === 0;
  }

  /** Each option is left out two times in three, or else takes one of its listed values. */
  options(choices) {
    const kept = Object.entries(choices).filter(() => this.oneIn(3));
    return Object.fromEntries(kept.map(([name, values]) => [name, this.pick(values)]));
  }
}

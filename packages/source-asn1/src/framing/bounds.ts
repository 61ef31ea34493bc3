const FIRST_CAPACITY = 256;

/** Gathers the starts and ends of records. Its memory is used again for each block, so a scan leaves little garbage. */
export class Bounds {
  #numbers = new Int32Array(FIRST_CAPACITY);
  /** The number of records. */
  count = 0;

  add(start: number, end: number): void {
    const at = 2 * this.count++;
    if (at === this.#numbers.length) this.#grow();
    this.#numbers[at] = start;
    this.#numbers[at + 1] = end;
  }

  endOf(record: number): number {
    return this.#numbers[2 * record + 1];
  }

  /** Gives the starts and ends in turn, and begins anew. */
  take(): Int32Array {
    const taken = this.#numbers.slice(0, 2 * this.count);
    this.count = 0;
    return taken;
  }

  #grow(): void {
    const larger = new Int32Array(2 * this.#numbers.length);
    larger.set(this.#numbers);
    this.#numbers = larger;
  }
}

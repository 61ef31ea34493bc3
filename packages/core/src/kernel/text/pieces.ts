/** Room that is never written costs no memory, and a guess that falls short costs a copy. */
const MARGIN = 1.125;
/** A few long rows at the start of a batch say little of the rest. */
const MAX_GUESS = 64 << 20;

/** Joins the pieces of a batch's text in a buffer of its own, whose size is guessed from the rows so far. */
export class Pieces {
  readonly #rowCount: number;
  #buffer = Buffer.allocUnsafeSlow(0);
  #length = 0;

  constructor(rowCount: number) {
    this.#rowCount = rowCount;
  }

  get bytes(): Uint8Array {
    return this.#buffer.subarray(0, this.#length);
  }

  /** With this piece, `rows` of the batch are done. */
  add(piece: Uint8Array, rows: number): void {
    const length = this.#length + piece.length;
    if (length > this.#buffer.length) {
      const rest = Math.ceil((MARGIN * length * (this.#rowCount - rows)) / rows);
      const larger = Buffer.allocUnsafeSlow(length + Math.min(rest, Math.max(length, MAX_GUESS)));
      larger.set(this.bytes);
      this.#buffer = larger;
    }
    this.#buffer.set(piece, this.#length);
    this.#length = length;
  }
}

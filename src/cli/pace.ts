/** With the start of the command and inference, this leaves the first row within a second. */
const PATIENCE_MILLIS = 600;
/** A download or a decompressor may stall for longer, and then seldom at the end of a line. */
const BULK_PATIENCE_MILLIS = 5000;
/** A pipe that brings this much within the patience is taken for a file on its way. */
const BULK_BYTES = 64 << 10;
const LF = 0x0a;

/** Tells a live pipe, such as `tail -f` writes to, from one that is going to end. Only time can. */
export class Pace {
  readonly #waitsForBulk: boolean;
  #bytes = 0;
  #bytesAtMark = 0;
  #markedAt: number | undefined;
  #endsLine = false;

  /** With a schema there is nothing to gain by waiting for the end of a pipe, however fast it is. */
  constructor(hasSchema: boolean) {
    this.#waitsForBulk = !hasSchema;
  }

  add(chunk: Uint8Array): void {
    this.#bytes += chunk.length;
    this.#endsLine = chunk.at(-1) === LF;
    const isBulk = this.#waitsForBulk && this.#bytes - this.#bytesAtMark >= BULK_BYTES;
    if (this.#markedAt !== undefined && !isBulk) return;
    this.#markedAt = performance.now();
    this.#bytesAtMark = this.#bytes;
  }

  /** How much longer the pipe may keep us waiting. Undefined before its first byte. */
  get millisLeft(): number | undefined {
    const hasStalled = this.#waitsForBulk && this.#bytes >= BULK_BYTES && !this.#endsLine;
    const patience = hasStalled ? BULK_PATIENCE_MILLIS : PATIENCE_MILLIS;
    return this.#markedAt === undefined ? undefined : this.#markedAt + patience - performance.now();
  }
}

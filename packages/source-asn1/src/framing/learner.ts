import { detectFraming } from "./detect.js";
import { LEARNED_BYTES } from "./filler.js";
import type { FramingOptions, Position } from "./plan.js";

/** A file's habits are learned from its start. A slow stream is read before all of that has come, so this keeps it. */
export class Learner {
  readonly #file: string;
  readonly #options: FramingOptions;
  readonly #wanted: number;
  #head = Buffer.alloc(0);
  #learnedBytes = 0;

  constructor(file: string, options: FramingOptions) {
    this.#file = file;
    this.#options = options;
    this.#wanted = options.fileHeaderBytes + LEARNED_BYTES;
  }

  get wantsMore(): boolean {
    return this.#head.length < this.#wanted;
  }

  async *watch(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      if (this.wantsMore)
        this.#head = Buffer.concat([this.#head, chunk], Math.min(this.#wanted, this.#head.length + chunk.length));
      yield chunk;
    }
  }

  /** The habits by all that has come. Undefined if nothing has since the last call. */
  relearn(): Pick<Position, "learned" | "filler"> | undefined {
    if (this.#learnedBytes === this.#head.length) return undefined;
    this.#learnedBytes = this.#head.length;
    const { learned, filler } = detectFraming(this.#file, this.#head, this.#options).position;
    return { learned, filler };
  }
}

import { asBuffer, isLineBreak } from "../../support/bytes.js";
import { sampleTooShort } from "../blocks.js";
import { isText } from "../codecs/detect.js";
import { HEAD_BYTES, type FileInput, type HeadTest, type StreamState } from "../input.js";
import { readOnce, type Opened } from "../opened.js";

/** No codec of ours has longer magic bytes, and a binary format's seldom are. */
const MAGIC_BYTES = 8;

/** A stream's bytes, as they come or as a codec unpacks them. Among them an empty chunk stands for a pause. */
export class Layer implements Opened, StreamState {
  isPaused = false;
  head: Uint8Array = new Uint8Array(0);
  readonly #file: string;
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #isCut: () => boolean;
  readonly #needsWholeHead: boolean;
  /** Those that were read for the head, and are still to be handed on. */
  readonly #peeked: Uint8Array[] = [];
  #peekedBytes = 0;
  #isPeekPaused = false;
  #isReading = false;

  /** `isCut` tells whether the chunks have ended only because a sample does. */
  constructor(file: string, chunks: AsyncIterable<Uint8Array>, isCut: () => boolean, needsWholeHead: boolean) {
    this.#file = file;
    this.#chunks = chunks[Symbol.asyncIterator]();
    this.#isCut = isCut;
    this.#needsWholeHead = needsWholeHead;
  }

  get isCut(): boolean {
    return this.#isCut();
  }

  get bytes(): AsyncIterableIterator<Uint8Array> {
    return this.#iterator(async () => {
      for (;;) {
        const item = await this.#next();
        if (item.done || item.value.length > 0) return item;
      }
    });
  }

  asInput(file: string, modified: number | undefined): FileInput {
    return {
      file,
      modified,
      start: 0,
      end: Infinity,
      stream: this,
      head: (isEnough = holdsLineOrMagic) => this.peek(isEnough),
      read: readOnce(
        file,
        this.#iterator(() => this.#next()),
      ),
    };
  }

  /** Reads on until the head is whole, or the stream pauses after enough of it. It stays as it is once reading begins. */
  async peek(isEnough: HeadTest = tellsCodec): Promise<Uint8Array> {
    while (!this.#isReading && this.#peekedBytes < HEAD_BYTES) {
      if (this.#isPeekPaused && !this.#needsWholeHead && isEnough(this.#joinHead())) break;
      const { done, value } = await this.#chunks.next();
      this.#isPeekPaused = !done && value.length === 0;
      if (done && this.isCut) throw sampleTooShort(this.#file);
      if (done) break;
      if (value.length > 0) this.#peeked.push(value);
      this.#peekedBytes += value.length;
    }
    return this.#isReading ? this.head : this.#joinHead();
  }

  #joinHead(): Uint8Array {
    if (this.#peeked.length > 1) this.#peeked.push(Buffer.concat(this.#peeked.splice(0)));
    return (this.head = this.#peeked[0]?.subarray(0, HEAD_BYTES) ?? this.head);
  }

  async #next(): Promise<IteratorResult<Uint8Array>> {
    if (!this.#isReading && this.#isPeekPaused) this.#peeked.push(new Uint8Array(0));
    this.#isReading = true;
    const peeked = this.#peeked.shift();
    const item = peeked ? { value: peeked } : await this.#chunks.next();
    this.isPaused = !item.done && item.value.length === 0;
    return item;
  }

  #iterator(next: () => Promise<IteratorResult<Uint8Array>>): AsyncIterableIterator<Uint8Array> {
    const iterator: AsyncIterableIterator<Uint8Array> = {
      next,
      return: () => this.#chunks.return!(),
      [Symbol.asyncIterator]: () => iterator,
    };
    return iterator;
  }
}

/** Magic bytes that read as text, as those of bzip2 do, are no longer than 10, and hold no line break. */
function tellsCodec(head: Uint8Array): boolean {
  return isText(head) ? head.length >= 10 || head.some(isLineBreak) : head.length >= 4;
}

function holdsLineOrMagic(head: Uint8Array): boolean {
  return isText(head) ? /\S[^\r\n]{0,1024}[\r\n]/.test(asBuffer(head).toString("latin1")) : head.length >= MAGIC_BYTES;
}

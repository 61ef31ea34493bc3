import { handled, Wakeup } from "../support/async.js";
import type { Content } from "./encode.js";

/** Hands contents, one at a time, to a write that pulls them. */
export class PartFile {
  /** How many bytes the store has been given. */
  length = 0;
  readonly #writing: Promise<void>;
  readonly #offered = new Wakeup();
  readonly #taken = new Wakeup();
  #next: Content | "end" | "abandon" | undefined;
  #settled = false;

  constructor(
    encode: (body: AsyncIterable<Content>) => AsyncIterable<Uint8Array>,
    write: (bytes: AsyncIterable<Uint8Array>) => Promise<void>,
  ) {
    this.#writing = handled(
      write(this.#counted(encode(this.#body()))).finally(() => {
        this.#settled = true;
        this.#taken.notify();
      }),
    );
  }

  async add(content: Content): Promise<void> {
    this.#offer(content);
    while (this.#next === content && !this.#settled) await this.#taken.wait();
    if (this.#settled) await this.#writing;
  }

  end(): Promise<void> {
    this.#offer("end");
    return this.#writing;
  }

  abandon(): Promise<void> {
    this.#offer("abandon");
    return this.#writing;
  }

  #offer(next: Content | "end" | "abandon"): void {
    this.#next = next;
    this.#offered.notify();
  }

  async *#body(): AsyncGenerator<Content> {
    for (;;) {
      while (this.#next === undefined) await this.#offered.wait();
      if (this.#next === "end") return;
      if (this.#next === "abandon") throw new Error("the task failed");
      yield this.#take(this.#next);
    }
  }

  #take(content: Content): Content {
    this.#next = undefined;
    this.#taken.notify();
    return content;
  }

  async *#counted(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of bytes) {
      this.length += chunk.length;
      if (chunk.length > 0) yield chunk;
    }
  }
}

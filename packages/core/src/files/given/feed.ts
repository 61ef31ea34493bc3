import { asBuffer } from "../../support/bytes.js";
import { explained, HeadraceError } from "../../support/errors.js";
import type { ChunkSource } from "./sources.js";

const NO_BYTES: Buffer = Buffer.alloc(0);

/** A source's bytes, checked, with one read under way at most. A reader may give up waiting, and nothing is lost. */
export class Feed {
  readonly #file: string;
  readonly #source: ChunkSource;
  readonly #waiters = new Set<() => void>();
  #unread = NO_BYTES;
  /** The first half of a surrogate pair that ended a chunk of text. */
  #half = "";
  #isPulling = false;
  #hasEnded = false;
  #failure: HeadraceError | undefined;

  constructor(file: string, source: ChunkSource) {
    this.#file = file;
    this.#source = source;
  }

  /** Whether the stream has ended, and all its bytes were taken. */
  get isDone(): boolean {
    return this.#hasEnded && this.#unread.length === 0;
  }

  /** Whether a read has been asked for, and nothing has come yet. */
  get isWaiting(): boolean {
    return this.#isPulling;
  }

  /** Resolves when there are bytes to take, or the stream has ended, or the signal has aborted. */
  async wait(signal: AbortSignal): Promise<void> {
    while (this.#unread.length === 0 && !this.#hasEnded && !this.#failure && !signal.aborted) {
      const { promise, resolve } = withResolver();
      this.#waiters.add(resolve);
      signal.addEventListener("abort", resolve);
      if (!this.#isPulling) void this.#pull();
      await promise;
      signal.removeEventListener("abort", resolve);
      this.#waiters.delete(resolve);
    }
    if (this.#failure) throw this.#failure;
  }

  /** Up to so many of the bytes that have come. They are valid until the next `wait`: a source may use them again. */
  take(most: number): Buffer {
    const bytes = this.#unread.subarray(0, most);
    this.#unread = bytes.length === this.#unread.length ? NO_BYTES : this.#unread.subarray(most);
    return bytes;
  }

  /** Lets the source go. Whoever waits for it, now or later, gets the error. */
  close(error: HeadraceError): void {
    if (this.#failure) return;
    this.#failure = error;
    this.#unread = NO_BYTES;
    if (!this.#hasEnded) this.#source.release();
    this.#wakeAll();
  }

  async #pull(): Promise<void> {
    this.#isPulling = true;
    try {
      const { done = false, value } = await this.#source.next();
      this.#unread = done ? Buffer.from(this.#half) : this.#bytesOf(value);
      this.#hasEnded = done;
    } catch (error) {
      this.close(explained(error, "IO_FAILED", "the stream failed before its end", { file: this.#file }));
    }
    this.#isPulling = false;
    this.#wakeAll();
  }

  #bytesOf(chunk: unknown): Buffer {
    const bytes = bytesIn(chunk);
    if (bytes) return asBuffer(bytes);
    if (typeof chunk === "string" && this.#source.mayGiveText) {
      const text = this.#half + chunk;
      this.#half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
      return Buffer.from(this.#half ? text.slice(0, -1) : text);
    }
    const message =
      typeof chunk === "string"
        ? "a chunk of this iterable is a string, and must be bytes. Yield Buffer.from(text), with its line breaks."
        : `a chunk of this stream is of type ${typeof chunk}, and must be bytes. For rows, use createDataFrame.`;
    throw new HeadraceError("INVALID_ARGUMENT", message, { place: { file: this.#file } });
  }

  #wakeAll(): void {
    for (const wake of this.#waiters) wake();
  }
}

/** The bytes of a buffer or a view. It goes by shape, since under Jest they may come from another realm. */
export function bytesIn(value: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  const isBuffer = /^\[object (?:Shared)?ArrayBuffer]$/.test(Object.prototype.toString.call(value));
  return isBuffer ? new Uint8Array(value as ArrayBuffer) : undefined;
}

function withResolver(): { readonly promise: Promise<void>; readonly resolve: () => void } {
  let resolve!: () => void;
  const promise = new Promise<void>((settle) => (resolve = settle));
  return { promise, resolve };
}

import { allocateChunk, CHUNK_BYTES, mayReuse, prependToChunk, recycleChunk } from "./chunks.js";

const NO_BYTES = Buffer.alloc(0);

/**
 * A view of a byte stream that grows at its end and is consumed from its start. Bytes that it has shown never change,
 * unless it reads the `FileInput` of a format that sets `borrowsBytes`: then its memory is used over and over.
 */
export class ByteWindow {
  /** Where `bytes` starts in the stream. */
  offset: number;
  /** Whether the stream has nothing beyond `bytes`. */
  atEnd = false;
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #reuses: boolean;
  #unread: Uint8Array = NO_BYTES;
  #buffer: Buffer = NO_BYTES;
  #start = 0;
  #end = 0;
  /** Whether the last chunk was empty. */
  #isPaused = false;
  /** The offset at which `fillOrPause` last returned. */
  #offered = -1;

  constructor(chunks: AsyncIterable<Uint8Array>, offset = 0) {
    this.#chunks = chunks[Symbol.asyncIterator]();
    this.#reuses = mayReuse(chunks);
    this.offset = offset;
  }

  /** With `borrowsBytes`, valid until the next `fill`. */
  get bytes(): Buffer {
    return this.#buffer.subarray(this.#start, this.#end);
  }

  get length(): number {
    return this.#end - this.#start;
  }

  /** Reads on until there are at least `size` bytes, or the stream ends. */
  async fill(size: number): Promise<void> {
    while (this.length < size && (this.#unread.length > 0 || (await this.#pull()))) this.#takeUnread(size);
  }

  /**
   * As `fill`, but it also returns when a stream pauses, so that the records so far need not wait for more. It waits
   * again once a call finds nothing consumed since the last.
   *
   * @example
   * await window.fillOrPause(BLOCK_BYTES);
   * window.consume(wholeRecordBytes(window.bytes));
   */
  async fillOrPause(size: number): Promise<void> {
    const hasNews = this.#isPaused && this.length > 0 && this.offset !== this.#offered;
    this.#offered = this.offset;
    if (hasNews) return;
    while (this.length < size && (this.#unread.length > 0 || (await this.#pull()))) {
      if (this.#isPaused && this.length > 0) return;
      this.#takeUnread(size);
    }
  }

  /** Drops bytes that the window holds. */
  consume(count: number): void {
    this.#start += count;
    this.offset += count;
  }

  /** Drops bytes, whether or not the window holds them yet. Gives false if the stream ends first. */
  async skip(count: number): Promise<boolean> {
    const target = this.offset + count;
    this.consume(Math.min(count, this.length));
    while (this.offset < target && (this.#unread.length > 0 || (await this.#pull()))) {
      const dropped = Math.min(this.#unread.length, target - this.offset);
      this.#unread = this.#unread.subarray(dropped);
      this.offset += dropped;
    }
    return this.offset === target;
  }

  async close(): Promise<void> {
    if (this.#reuses) [this.#unread, this.#buffer].forEach(recycleChunk);
    this.#unread = this.#buffer = NO_BYTES;
    this.#start = this.#end = 0;
    await this.#chunks.return?.();
  }

  async #pull(): Promise<boolean> {
    if (this.#reuses) recycleChunk(this.#unread);
    this.#unread = NO_BYTES;
    const next = this.atEnd ? undefined : await this.#chunks.next();
    if (!next || next.done) this.atEnd = true;
    else this.#unread = next.value;
    this.#isPaused = !this.atEnd && this.#unread.length === 0;
    return !this.atEnd;
  }

  #takeUnread(size: number): void {
    if (this.#reuses && size > CHUNK_BYTES / 2 && this.#takeWholeChunk()) return;
    const count = Math.min(this.#unread.length, size - this.length);
    this.#makeRoom(count, size);
    this.#buffer.set(this.#unread.subarray(0, count), this.#end);
    this.#end += count;
    this.#unread = this.#unread.subarray(count);
  }

  /** Moves the few bytes that are left to the chunk, which spares copying the chunk to them. */
  #takeWholeChunk(): boolean {
    const joined = prependToChunk(this.bytes, this.#unread);
    if (!joined) return false;
    recycleChunk(this.#buffer);
    this.#buffer = joined;
    this.#unread = NO_BYTES;
    [this.#start, this.#end] = [0, joined.length];
    return true;
  }

  #makeRoom(count: number, size: number): void {
    if (this.#end + count <= this.#buffer.length) return;
    const { bytes } = this;
    const needed = bytes.length + count;
    // Twice the need keeps copying linear, but a window never outgrows what it was asked for.
    const capacity = Math.min(2 * needed, size);
    if (!this.#reuses) this.#buffer = Buffer.allocUnsafe(capacity);
    else if (needed > this.#buffer.length) this.#buffer = allocateChunk(capacity);
    bytes.copy(this.#buffer);
    [this.#start, this.#end] = [0, bytes.length];
  }
}

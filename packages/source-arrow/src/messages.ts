import { ByteWindow, type FileInput } from "@headrace/core";
import { unreadable, Unsupported } from "./errors.js";
import { checkFooter, footerBatchCount, headerBytes, MessageKind, readHeader, rowsInMessages } from "./metadata.js";

export const FILE_MAGIC = Buffer.from("ARROW1\0\0");
export const END_OF_STREAM = Buffer.from("ffffffff00000000", "hex");

const MAX_MESSAGE_BYTES = 2 ** 31 - 1;
const MAX_FOOTER_BYTES = 64 << 20;
/** Some writers pad the magic to this many bytes. */
const MAX_MAGIC_BYTES = 64;

export interface Message {
  readonly kind: number;
  readonly offset: number;
  readonly bytes: Buffer;
  /** As the headers of its batches state them. */
  readonly rows: number;
}

/** Says that batches may be missing after those that were read. */
export interface Damage {
  readonly offset: number;
  readonly cause: string;
}

/**
 * The messages of a stream, or of a file, which holds a stream. Arrow JS writes files whose schema is only in the
 * footer: each is one message.
 */
export async function* messagesOf(input: FileInput): AsyncGenerator<Message | Damage> {
  const reader = new MessageReader(input);
  let hasRows = false;
  try {
    for await (const message of reader.messages()) {
      hasRows ||= "rows" in message && message.rows > 0;
      yield message;
    }
  } catch (error) {
    // A stream's sample may end anywhere.
    if (hasRows && input.stream?.isCut) return;
    throw unreadable(error, input.file, reader.window.offset);
  } finally {
    await reader.window.close();
  }
}

class MessageReader {
  readonly window: ByteWindow;
  readonly #maxBytes: number;

  constructor(input: FileInput) {
    this.window = new ByteWindow(input.read());
    this.#maxBytes = Math.min(MAX_MESSAGE_BYTES, input.size ?? Infinity);
  }

  async *messages(): AsyncGenerator<Message | Damage> {
    const { window } = this;
    const isFile = await this.#skipMagic();
    let count = 0;
    let batchCount = 0;
    for (let size = await this.#nextHeaderBytes(); size > END_OF_STREAM.length; size = await this.#nextHeaderBytes()) {
      const { kind, bodyBytes, rows } = readHeader(await this.#need(size));
      if (isFile && count === 0 && kind !== MessageKind.schema) return yield await this.#wholeFile();
      if ((kind === MessageKind.schema) !== (count === 0)) throw new RangeError("the schema is not the first message");
      const total = size + bodyBytes;
      const copy = new Uint8Array((await this.#need(total)).subarray(0, total));
      yield { kind, offset: window.offset, bytes: Buffer.from(copy.buffer), rows };
      window.consume(total);
      count++;
      if (kind === MessageKind.batch) batchCount++;
    }
    if (count === 0 && !isFile) throw new RangeError("there is no schema");
    if (count === 0) return yield await this.#wholeFile();
    const { offset } = window;
    const cause = await (isFile ? this.#checkFileEnd(batchCount) : this.#checkStreamEnd());
    if (cause !== undefined) yield { offset, cause };
  }

  /** Says whether this is the file format. */
  async #skipMagic(): Promise<boolean> {
    const { window } = this;
    const start = await this.#need(FILE_MAGIC.length);
    if (start.toString("latin1", 0, 4) === "FEA1") throw new Unsupported("version 1 of Feather");
    if (!start.subarray(0, FILE_MAGIC.length).equals(FILE_MAGIC)) return false;
    window.consume(FILE_MAGIC.length);
    while (window.offset < MAX_MAGIC_BYTES && (await this.#need(8)).readUInt32LE(0) === 0) window.consume(4);
    return true;
  }

  /** At the end of the messages, the size of their end marker: 8 bytes, 4 before Arrow 0.15, or none. */
  async #nextHeaderBytes(): Promise<number> {
    await this.window.fill(END_OF_STREAM.length);
    return this.window.length === 0 ? 0 : headerBytes(this.window.bytes);
  }

  async #wholeFile(): Promise<Message> {
    const { window } = this;
    await window.fill(MAX_MESSAGE_BYTES);
    const bytes = Buffer.concat([FILE_MAGIC, Buffer.alloc(window.offset - FILE_MAGIC.length), window.bytes]);
    checkFooter(bytes);
    return { kind: MessageKind.wholeFile, offset: 0, bytes, rows: rowsInMessages(window.bytes) };
  }

  /** A header that was zeroed looks like an end marker, and only what follows tells them apart. */
  async #checkStreamEnd(): Promise<string | undefined> {
    const { window } = this;
    await window.fill(2 * END_OF_STREAM.length);
    if (window.length === 0) return "the stream has no end marker, so it may be cut short";
    return window.length < 2 * END_OF_STREAM.length ? undefined : "more data follows the end of the stream";
  }

  async #checkFileEnd(batchCount: number): Promise<string | undefined> {
    const { window } = this;
    await window.fill(MAX_FOOTER_BYTES);
    const listed = window.atEnd ? footerBatchCount(window.bytes) : undefined;
    if (listed === undefined) return "the file's footer is missing or damaged, so it may be cut short";
    return listed === batchCount ? undefined : `the footer lists ${listed} batches, and ${batchCount} were found`;
  }

  async #need(size: number): Promise<Buffer> {
    if (size <= this.#maxBytes) await this.window.fill(size);
    if (this.window.length < size) throw new RangeError("the file ends within a message");
    return this.window.bytes;
  }
}

import { ByteWindow, HeadraceError, type FileInput } from "@headrace/core";
import { checkFooter, headerBytes, MessageKind, readHeader } from "./metadata.js";

export const FILE_MAGIC = Buffer.from("ARROW1\0\0");
export const END_OF_STREAM = Buffer.from("ffffffff00000000", "hex");

const MAX_MESSAGE_BYTES = 2 ** 31 - 1;

export interface Message {
  readonly kind: number;
  readonly offset: number;
  readonly bytes: Buffer;
}

/**
 * The messages of a stream, or of a file, which holds a stream. Arrow JS writes files whose schema is only in the
 * footer: each is one message.
 */
export async function* messagesOf(input: FileInput): AsyncGenerator<Message> {
  const window = new ByteWindow(input.read());
  const corrupt = (cause?: unknown): HeadraceError =>
    new HeadraceError("CORRUPT_FILE", "this is not Arrow IPC, or it is cut short or damaged.", {
      place: { file: input.file, offset: window.offset },
      cause,
    });
  const need = async (size: number): Promise<Buffer> => {
    if (size <= Math.min(MAX_MESSAGE_BYTES, input.size ?? Infinity)) await window.fill(size);
    if (window.length < size) throw corrupt();
    return window.bytes;
  };
  try {
    const isFile = (await need(8)).subarray(0, 8).equals(FILE_MAGIC);
    let started = false;
    if (isFile) window.consume(8);
    // Some writers pad the magic to 64 bytes.
    while (isFile && window.offset < 64 && (await need(8)).readUInt32LE(0) === 0) window.consume(4);
    for (let size = headerBytes(await need(8)); size > 8; size = headerBytes(await need(8))) {
      const { kind, bodyBytes } = readHeader(await need(size));
      if (isFile && !started && kind !== MessageKind.schema) {
        await window.fill(MAX_MESSAGE_BYTES);
        const bytes = Buffer.concat([FILE_MAGIC, Buffer.alloc(window.offset - FILE_MAGIC.length), window.bytes]);
        checkFooter(bytes);
        return yield { kind: MessageKind.wholeFile, offset: 0, bytes };
      }
      started = true;
      const total = size + bodyBytes;
      const copy = new Uint8Array((await need(total)).subarray(0, total));
      yield { kind, offset: window.offset, bytes: Buffer.from(copy.buffer) };
      window.consume(total);
    }
  } catch (error) {
    throw error instanceof RangeError ? corrupt(error) : error;
  } finally {
    await window.close();
  }
}

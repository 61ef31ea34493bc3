// The framing of Arrow IPC: just enough of its FlatBuffers to find where each message ends.
import { ByteWindow, HeadraceError, type FileInput } from "@headrace/core";

export const FILE_MAGIC = Buffer.from("ARROW1\0\0");
export const END_OF_STREAM = Buffer.from("ffffffff00000000", "hex");
export const MessageKind = { schema: 1, dictionary: 2, batch: 3, wholeFile: -1 } as const;

const MAX_MESSAGE_BYTES = 2 ** 31 - 1;

/** Where a field of the FlatBuffers table at `table` is, or undefined if it has its default. */
export function fieldAt(bytes: Buffer, table: number, index: number): number | undefined {
  const layout = table - bytes.readInt32LE(table);
  const offset = 4 + 2 * index < bytes.readUInt16LE(layout) ? bytes.readUInt16LE(layout + 4 + 2 * index) : 0;
  return offset === 0 ? undefined : table + offset;
}

/** Follows the pointer at `at`. */
export function pointee(bytes: Buffer, at: number): number {
  return at + bytes.readUInt32LE(at);
}

/** The size of the prefix and metadata of the message at the start of `bytes`. Before 0.15 the prefix was shorter. */
export function headerBytes(bytes: Buffer): number {
  return bytes.readInt32LE(0) === -1 ? 8 + bytes.readUInt32LE(4) : 4 + bytes.readUInt32LE(0);
}

export interface Message {
  readonly kind: number;
  readonly offset: number;
  readonly bytes: Buffer;
}

/** The messages of a stream, or of a file, which holds a stream. Arrow JS writes files whose schema is only in the footer: each is one message. */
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
      const header = await need(size);
      const table = pointee(header, header.readInt32LE(0) === -1 ? 8 : 4);
      const [kind, body] = [fieldAt(header, table, 1), fieldAt(header, table, 3)];
      if (isFile && !started && header[kind ?? 0] !== MessageKind.schema) {
        await window.fill(MAX_MESSAGE_BYTES);
        return yield {
          kind: MessageKind.wholeFile,
          offset: 0,
          bytes: Buffer.concat([FILE_MAGIC, Buffer.alloc(window.offset - FILE_MAGIC.length), window.bytes]),
        };
      }
      started = true;
      const total = size + (body === undefined ? 0 : Number(header.readBigUInt64LE(body)));
      const message = { kind: kind === undefined ? 0 : header[kind], offset: window.offset };
      yield { ...message, bytes: Buffer.from(new Uint8Array((await need(total)).subarray(0, total)).buffer) };
      window.consume(total);
    }
  } catch (error) {
    throw error instanceof RangeError ? corrupt(error) : error;
  } finally {
    await window.close();
  }
}

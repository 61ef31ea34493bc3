import { batchFromRows, Type, type Batch, type FormatWriter, type Static } from "@headrace/core";
import { arrowTables } from "@headrace/core/arrow";
import { tableToIPC } from "@uwdata/flechette";
import { fieldAt, pointee } from "./flatbuffers.js";
import { END_OF_STREAM, FILE_MAGIC } from "./messages.js";
import { FOOTER_BLOCK_BYTES, headerBytes, TAIL_BYTES } from "./metadata.js";

const options = Type.Object({
  ipc: Type.Enum(["file", "stream"], {
    default: "file",
    description: "The file format, also called Feather, or the stream format.",
  }),
});

export type ArrowWriteOptions = Static<typeof options>;

/** Where a batch is in the file, and the sizes of its two parts. */
type Block = readonly [offset: number, header: number, body: number];

/** flechette encodes only whole tables, so each batch is encoded as one, and cut out of it. */
export const arrowWriter: FormatWriter<typeof options> = {
  extensions: [".arrow", ".feather", ".arrows"],
  options,
  createEncoder(schema, { ipc }) {
    const table = arrowTables(schema);
    const encode = (batches: Parameters<typeof table>[0], format: "file" | "stream"): Buffer => {
      const bytes = tableToIPC(table(batches), { format })!;
      return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    };
    const schemaMessage = encode([], "stream").subarray(0, -END_OF_STREAM.length);
    const blocks: Block[] = [];
    let offset = FILE_MAGIC.length + schemaMessage.length;
    const messageOf = (batch: Batch): Uint8Array =>
      encode([batch], "stream").subarray(schemaMessage.length, -END_OF_STREAM.length);
    const append = (bytes: Uint8Array): Uint8Array => {
      const header = headerBytes(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
      blocks.push([offset, header, bytes.length - header]);
      offset += bytes.length;
      return bytes;
    };
    return {
      borrowsBatches: true,
      start: () => Buffer.concat(ipc === "file" ? [FILE_MAGIC, schemaMessage] : [schemaMessage]),
      encode: (batch) => append(messageOf(batch)),
      parts: {
        async *make(batches) {
          for await (const batch of batches) yield messageOf(batch);
        },
        join: (message) => append(message as Uint8Array),
      },
      *finish() {
        yield Buffer.from(END_OF_STREAM);
        if (ipc === "file") yield footerWith(blocks, encode([batchFromRows(schema, [])], "file"));
      },
    };
  },
};

/** The footer and tail of `model`, a file of the same schema, with another list of batches put at the footer's end. */
function footerWith(blocks: readonly Block[], model: Buffer): Buffer {
  const tail = model.subarray(-TAIL_BYTES);
  const old = model.subarray(-TAIL_BYTES - tail.readUInt32LE(0), -TAIL_BYTES);
  // The blocks start at a multiple of 8, with their count in the 4 bytes before them.
  const first = Math.ceil((old.length + 4) / 8) * 8;
  const size = first + blocks.length * FOOTER_BLOCK_BYTES;
  const footer = Buffer.alloc(size + TAIL_BYTES);
  footer.set(old);
  const pointer = fieldAt(footer, pointee(footer, 0), 3)!;
  footer.writeUInt32LE(first - 4 - pointer, pointer);
  footer.writeUInt32LE(blocks.length, first - 4);
  blocks.forEach(([offset, header, body], index) => {
    const at = first + index * FOOTER_BLOCK_BYTES;
    footer.writeBigUInt64LE(BigInt(offset), at);
    footer.writeUInt32LE(header, at + 8);
    footer.writeBigUInt64LE(BigInt(body), at + 16);
  });
  footer.set(tail, size);
  footer.writeUInt32LE(size, size);
  return footer;
}

import { batchFromRows, Type, type FormatWriter, type Static } from "@headrace/core";
import { arrowTables } from "@headrace/core/arrow";
import { tableToIPC } from "@uwdata/flechette";
import { elementsAt, pointee } from "./flatbuffers.js";
import { END_OF_STREAM, FILE_MAGIC } from "./messages.js";
import { FOOTER_BLOCK_BYTES, headerBytes } from "./metadata.js";

const options = Type.Object({
  ipc: Type.Enum(["file", "stream"], {
    default: "file",
    description: "The file format, also called Feather, or the stream format.",
  }),
});

export type ArrowWriteOptions = Static<typeof options>;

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
    const blocks: (readonly [offset: number, header: number, body: number])[] = [];
    let offset = FILE_MAGIC.length + schemaMessage.length;
    return {
      start: () => Buffer.concat(ipc === "file" ? [FILE_MAGIC, schemaMessage] : [schemaMessage]),
      encode(batch) {
        const message = encode([batch], "stream").subarray(schemaMessage.length, -END_OF_STREAM.length);
        blocks.push([offset, headerBytes(message), message.length - headerBytes(message)]);
        offset += message.length;
        return message;
      },
      *finish() {
        yield Buffer.from(END_OF_STREAM);
        if (ipc === "stream") return;
        // The footer of a file with as many batches, all empty, and with its list of blocks then put right.
        const empty = encode(Array(blocks.length).fill(batchFromRows(schema, [])), "file");
        const footer = Buffer.from(empty.subarray(-10 - empty.readUInt32LE(empty.length - 10)));
        elementsAt(footer, pointee(footer, 0), 3, FOOTER_BLOCK_BYTES).forEach((at, index) => {
          const [start, header, body] = blocks[index];
          footer.writeBigUInt64LE(BigInt(start), at);
          footer.writeUInt32LE(header, at + 8);
          footer.writeBigUInt64LE(BigInt(body), at + 16);
        });
        yield footer;
      },
    };
  },
};

import { decodeBatches, defineFileSource, type DataSourceProvider, type FileOptions } from "@headrace/core";
import { arrowBlocks } from "./framing.js";
import { inferSchema } from "./infer.js";
import { arrowWriter, type ArrowWriteOptions } from "./writer.js";

export type { ArrowWriteOptions };

declare module "@headrace/core" {
  interface FormatOptions {
    arrow: FileOptions;
  }
  interface FormatWriteOptions {
    arrow: ArrowWriteOptions;
  }
}

const arrow: DataSourceProvider = defineFileSource({
  name: "arrow",
  description: "Apache Arrow IPC, as files or streams",
  binary: true,
  borrowsBytes: true,
  recognise: (name, head) =>
    /\.(arrows?|feather)$/.test(name) ||
    /^(4152524f5731|ffffffff....0000)/.test(Buffer.from(head.subarray(0, 8)).toString("hex")),
  schema: inferSchema,
  frame: (input, { columns }, host) => arrowBlocks(input, columns, host),
  createDecoder: decodeBatches,
  writer: arrowWriter,
});

export default arrow;

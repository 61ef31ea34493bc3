import { defineFileSource, type DataSourceProvider, type FileOptions } from "@headrace/core";
import { inferSchema } from "./infer.js";
import { createDecoder, frame, split } from "./read.js";

// Editors now complete read.format("w3c") and read.w3c(path).
declare module "@headrace/core" {
  interface FormatOptions {
    w3c: FileOptions;
  }
}

/** The W3C extended log format, in which a `#Fields` line names the values of the lines after it. */
const w3c: DataSourceProvider = defineFileSource({
  name: "w3c",
  description: "W3C extended logs, as IIS and CloudFront write them",
  recognise: (_name, head) => /^\uFEFF?#Fields:/m.test(Buffer.from(head).toString()),
  schema: inferSchema,
  split,
  frame,
  createDecoder,
});

export default w3c;

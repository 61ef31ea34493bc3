import { defineFileSource, type DataSourceProvider } from "@headrace/core";
import { createDecoder } from "./decoder.js";
import { jsonBlocks, jsonSplits } from "./framing.js";
import { inferSchema } from "./infer.js";
import { jsonOptions, type JsonOptions, type JsonWriteOptions } from "./options.js";
import { jsonWriter } from "./writer.js";

export type { JsonOptions, JsonWriteOptions };

declare module "@headrace/core" {
  interface FormatOptions {
    json: JsonOptions;
  }
  interface FormatWriteOptions {
    json: JsonWriteOptions;
  }
}

const json: DataSourceProvider = defineFileSource({
  name: "json",
  aliases: ["jsonl"],
  description: "JSON Lines, arrays of objects, and whole documents",
  options: jsonOptions,
  borrowsBytes: true,
  recognise: (name, head) =>
    /\.(jsonl?|ndjson)$/.test(name) || /^\s*(\[\s*)?\{\s*["}]/.test(new TextDecoder().decode(head.subarray(0, 1024))),
  schema: inferSchema,
  split: (input, size, { options }) => jsonSplits(input, size, options),
  frame: (input, { options }, host) => jsonBlocks(input, options, host),
  createDecoder,
  writer: jsonWriter,
});

export default json;

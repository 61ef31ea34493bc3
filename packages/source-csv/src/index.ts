import { defineFileSource, type DataSourceProvider } from "@headrace/core";
import { createDecoder } from "./decoder.js";
import { csvBlocks, csvSplits } from "./framing.js";
import { inferSchema } from "./infer.js";
import { csvOptions, type CsvOptions as ParsedOptions, type CsvWriteOptions } from "./options.js";
import { csvWriter } from "./writer.js";

export type { CsvWriteOptions };

/** `header` also takes `auto`, as text. */
export type CsvOptions = Omit<ParsedOptions, "header"> & { header: boolean };

declare module "@headrace/core" {
  interface FormatOptions {
    csv: CsvOptions;
  }
  interface FormatWriteOptions {
    csv: CsvWriteOptions;
  }
}

const csv: DataSourceProvider = defineFileSource({
  name: "csv",
  description: "Comma-separated values, and their kin",
  options: csvOptions,
  borrowsBytes: true,
  recognise: (name) => /\.[ct]sv$/.test(name),
  schema: inferSchema,
  split: (input, size, { options, state }, host) => csvSplits(input, size, { options, ...state }, host),
  frame: (input, { options, state }, host) => csvBlocks(input, { options, ...state }, host),
  createDecoder,
  writer: csvWriter,
});

export default csv;

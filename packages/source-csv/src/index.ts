import { defineFileSource, type DataSourceProvider } from "@headrace/core";
import { createDecoder } from "./decoder.js";
import { csvBlocks, csvSplits } from "./framing.js";
import { inferSchema } from "./infer.js";
import { csvOptions, type CsvOptions, type CsvWriteOptions } from "./options.js";
import { csvWriter } from "./writer.js";

export type { CsvOptions, CsvWriteOptions };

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
  recognise: (name) => /\.[ct]sv$/.test(name),
  schema: inferSchema,
  split: (input, size, { options }, host) => csvSplits(input, size, options, host),
  frame: (input, { options }, host) => csvBlocks(input, options, host),
  createDecoder,
  writer: csvWriter,
});

export default csv;

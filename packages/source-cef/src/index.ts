import { defineFileSource, type DataSourceProvider } from "@headrace/core";
import { createDecoder } from "./decoder.js";
import { cefBlocks, cefSplits } from "./framing.js";
import { inferSchema } from "./infer.js";
import { ANCHORMEN, cefOptions, resolveOptions, type CefOptions } from "./options.js";

import { cefWriter, type CefWriteOptions } from "./writer.js";

export type { CefOptions, CefWriteOptions };

declare module "@headrace/core" {
  interface FormatOptions {
    cef: CefOptions;
  }
  interface FormatWriteOptions {
    cef: CefWriteOptions;
  }
}

/** Tables that may well hold raw CEF in one of their columns. */
const OTHER_TABLES = /\.([ct]sv|jsonl?|ndjson|arrows?|feather|parquet)$/;

/** ArcSight's Common Event Format. */
const cef: DataSourceProvider = defineFileSource({
  name: "cef",
  aliases: ["com.bp.sds.cef", ANCHORMEN],
  description: "ArcSight Common Event Format logs, with or without syslog prefixes",
  options: cefOptions,
  borrowsBytes: true,
  recognise: (name, head) =>
    name.endsWith(".cef") ||
    (!OTHER_TABLES.test(name) && /^(?!\s*[{[]\s*["{\n])[^]*?CEF: *\d+\|/.test(Buffer.from(head).toString("latin1"))),
  resolveOptions,
  schema: inferSchema,
  split: (input, size, { options }) => cefSplits(input, size, options),
  frame: (input, { options }, host) => cefBlocks(input, options, host),
  createDecoder,
  writer: cefWriter,
});

export default cef;

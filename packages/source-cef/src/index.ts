import { defineFileSource, evenSplits, type DataSourceProvider } from "@headrace/core";
import { CefDecoder } from "./decoder.js";
import { frameRecords } from "./framing.js";
import { inferSchema } from "./infer.js";
import { ANCHORMEN, cefOptions, resolveOptions, type CefOptions } from "./options.js";

export type { CefOptions };

declare module "@headrace/core" {
  interface FormatOptions {
    cef: CefOptions;
  }
}

/** ArcSight's Common Event Format. */
const cef: DataSourceProvider = defineFileSource({
  name: "cef",
  aliases: ["com.bp.sds.cef", ANCHORMEN],
  description: "ArcSight Common Event Format logs, with or without syslog prefixes",
  options: cefOptions,
  recognise: (name, head) => name.endsWith(".cef") || /CEF: *\d+\|/.test(Buffer.from(head).toString("latin1")),
  resolveOptions,
  schema: inferSchema,
  split: (input, size, { options }) => (options.framing === "lines" ? evenSplits(input.size!, size) : [{ start: 0 }]),
  frame: (input, { options }, host) => frameRecords(input, options, host),
  createDecoder: (scan) => new CefDecoder(scan),
});

export default cef;

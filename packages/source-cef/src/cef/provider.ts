import { defineFileSource, type DataSourceProvider } from "@headrace/core";
import type { LogState } from "../columns.js";
import { createDecoder } from "../decoder.js";
import { logBlocks, logSplits } from "../framing.js";
import { inferSchema } from "../infer.js";
import type { Settings } from "../options.js";
import { hasMarker } from "../recognise.js";
import { cefDialect } from "./dictionary.js";
import { cefHeader } from "./header.js";
import { ANCHORMEN, cefOptions, isStrict, resolveOptions, type ParsedOptions } from "./options.js";
import { cefWriter } from "./writer.js";

const settingsOf = (options: ParsedOptions): Settings => ({ ...options, dialect: cefDialect });

/** ArcSight's Common Event Format. */
export const cef: DataSourceProvider = defineFileSource<typeof cefOptions, LogState>({
  name: "cef",
  aliases: ["com.bp.sds.cef", ANCHORMEN],
  description: "ArcSight Common Event Format logs, with or without syslog prefixes",
  options: cefOptions,
  borrowsBytes: true,
  recognise: (name, head) => name.endsWith(".cef") || hasMarker("CEF", name, head),
  resolveOptions,
  async schema(request, host) {
    const { format, options } = request;
    const header = cefHeader(format === ANCHORMEN);
    const inferred = await inferSchema(request, settingsOf(options), header, host, isStrict(request));
    return { ...inferred, muted: options["exception.log"] ? [] : ["malformed-record"] };
  },
  split: (input, size, { options }) => logSplits(input, size, settingsOf(options)),
  frame: (input, { options }, host) => logBlocks(input, settingsOf(options), host),
  createDecoder: (scan) => createDecoder(scan, settingsOf(scan.options)),
  writer: cefWriter,
});

import { Type, type FileOptions, type LoadRequest, type Static } from "@headrace/core";
import { DEFAULT_SAMPLE, logOptions, pairOptions, resolveLogOptions, resolveSample } from "../options.js";
import { cefDialect } from "./dictionary.js";

export const ANCHORMEN = "nl.anchormen.spark.cef.CefSource";

export const cefOptions = Type.Object({
  ...pairOptions.properties,
  pivotFields: Type.Boolean({
    default: false,
    description: "Turns each key with a label, such as cs1 and cs1Label, into one column named by the label.",
  }),
  foldKeys: Type.Boolean({
    default: false,
    description: "Reads dictionary keys in any case, and their full names, as the short key.",
  }),
  keyNames: Type.Optional(
    Type.Enum(["short", "full"], { description: "full names columns as the standard does: sourceAddress for src." }),
  ),
  unescape: Type.Boolean({
    default: true,
    description: "Decodes backslash escapes in values. Turn it off for senders that do not escape.",
  }),
  ...logOptions.properties,
  "ignore.exception": Type.Optional(
    Type.Boolean({ description: "true is mode=dropmalformed, and false is mode=failfast." }),
  ),
  "exception.log": Type.Boolean({ default: true, description: "Warns of malformed records." }),
  "exception.add.result": Type.Boolean({
    default: false,
    description: "Adds the column parse_exception, and keeps the rows that ignore.exception would drop.",
  }),
});

export type ParsedOptions = FileOptions & Static<typeof cefOptions>;

/** Programs may count on these three to have the type of a value, and not of one that may be missing. */
export type CefOptions = ParsedOptions & Required<Pick<ParsedOptions, "framing" | "epochUnit" | "year">>;

/** Fills in the defaults that depend on the format's name: those of the Spark library that had the name. */
export function resolveOptions({ format, options }: LoadRequest<ParsedOptions>): ParsedOptions {
  const anchormen = format === ANCHORMEN;
  const ignore = options["ignore.exception"] ?? (anchormen ? false : undefined);
  const lenient = ignore === undefined || options["exception.add.result"] ? "permissive" : "dropmalformed";
  return {
    ...resolveSample(resolveLogOptions(options, cefDialect), anchormen ? -1 : DEFAULT_SAMPLE),
    mode: options.mode ?? (ignore === false ? "failfast" : lenient),
    nullValue: options.nullValue ?? (anchormen ? undefined : "-"),
    "string.trim": options["string.trim"] ?? !anchormen,
  };
}

/** Anchormen's reader gives up on a line with a value that does not convert. `mode=permissive` is not its way. */
export function isStrict({ format, options }: LoadRequest<ParsedOptions>): boolean {
  return format === ANCHORMEN && (options.mode !== "permissive" || options["exception.add.result"]);
}

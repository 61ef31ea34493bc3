import { createContext } from "@headrace/core";
import { file, reading } from "../../../test/support.js";

export const ANCHORMEN = "nl.anchormen.spark.cef.CefSource";
export const HEADER = "CEF:0|Acme|Gate|2.4|17|Sample|4|";

const module = import.meta.resolve("@headrace/source-cef");
const plugins = [
  { kind: "provider", names: ["cef", "com.bp.sds.cef", ANCHORMEN], module },
  { kind: "provider", names: ["leef"], module: `${module}#leef` },
  { kind: "provider", names: ["syslog"], module: `${module}#syslog` },
];

export const read = reading((options) => createContext({ plugins, ...options }), "cef");

/** Reads lines that have the usual header and these extensions, and leaves the header out of the rows. */
export function readPairs(extensions, options, settings) {
  const path = file(extensions.map((pairs) => HEADER + pairs).join("\n"));
  return read(path, options, {
    then: (df) => df.drop(df.schema.fields.slice(0, settings?.schema ? 0 : 7).map(({ name }) => name)),
    ...settings,
  });
}

/** The message and the remedy of the first problem of a kind. */
export function wording({ examples }, kind) {
  const { message, remedy } = examples.find((example) => example.kind === kind);
  return `${message}. ${remedy}`;
}

/** An RFC 6587 stream. */
export const counted = (records) => records.map((record) => `${Buffer.byteLength(record)} ${record}`).join("");

import { createContext } from "@headrace/core";
import { file, gather, reading } from "../../../test/support.js";

const module = import.meta.resolve("@headrace/source-asn1");
const plugins = [["asn1", "asn1V1"], ["asn1-records"], ["asn1-dump"]].map((names) => ({
  kind: "provider",
  names,
  module,
}));

export const read = reading((options) => createContext({ plugins, ...options }), "asn1");

export const context = createContext({ plugins, workers: 0, onReport: () => undefined });

export const encoded = async (df, options) =>
  Buffer.concat(await gather(df.write.format("asn1").options(options).stream()));

/** The DER of the rows that a file is read as. */
export async function written(path, readOptions, writeOptions) {
  return encoded(await context.read.format("asn1").options(readOptions).load(path), writeOptions);
}

export const bytes = (...hex) => Buffer.from(hex.join("").replaceAll(" ", ""), "hex");
export const ascii = (text) => Buffer.from(text).toString("hex");

/** A value of definite length, in hex. */
export function tlv(tag, ...contents) {
  const { length } = bytes(...contents);
  return (
    tag +
    (length < 128 ? "" : "84") +
    length.toString(16).padStart(length < 128 ? 2 : 8, "0") +
    contents.join("").replaceAll(" ", "")
  );
}

export const indefinite = (tag, ...contents) => `${tag}80${contents.join("")}0000`;

export const moduleText = (body, tagging = "IMPLICIT") => `Test DEFINITIONS ${tagging} TAGS ::= BEGIN\n${body}\nEND\n`;

/** Reads hex with a module made of these assignments. */
export function decode(body, hex, options, { tagging, ...settings } = {}) {
  return read(file(bytes(hex)), { schemaFilePath: file(moduleText(body, tagging), "test.asn"), ...options }, settings);
}

/** A row as other decoders print it: hex for bytes, digits for large integers, and no absent members. */
export function plain(value) {
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (value instanceof Date) return value.toISOString().replace(".000", "");
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, member]) => (member === null ? [] : [[name, plain(member)]])),
  );
}

/** Our value in the form of an expected one, where the two differ only in how they are written. */
export function inFormOf(expected, value) {
  if (typeof value === "string" && (typeof expected === "number" || (typeof expected === "object" && expected)))
    return inFormOf(expected, JSON.parse(value));
  if (expected === null && value === true) return null;
  if (typeof value !== "object" || value === null || typeof expected !== "object" || expected === null) return value;
  if (Array.isArray(value)) return value.map((element, index) => inFormOf(expected[index], element));
  if ("hex" in expected && "bits" in expected) return { hex: value.bytes, bits: value.bits };
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, inFormOf(expected[name], member)]));
}

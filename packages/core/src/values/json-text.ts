import { asBuffer } from "../support/bytes.js";

/** A row value as JSON: longs are exact digits, times ISO 8601, bytes lowercase hex, NaN and infinities strings. */
export function jsonText(value: unknown): string {
  if (value === null || value === undefined) return "null";
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number" && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== "object" || value instanceof Date) return JSON.stringify(value) ?? "null";
  if (value instanceof Uint8Array) return `"${asBuffer(value).toString("hex")}"`;
  if (Array.isArray(value)) return `[${value.map(jsonText).join(",")}]`;
  const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  return `{${entries.map(([key, item]) => `${JSON.stringify(String(key))}:${jsonText(item)}`).join(",")}}`;
}

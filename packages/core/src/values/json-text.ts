import { asBuffer } from "../support/bytes.js";
import { isBytes, isDate, isMap } from "../support/realm.js";

/** A row value as JSON: longs are exact digits, times ISO 8601, bytes lowercase hex, NaN and infinities strings. */
export function jsonText(value: unknown): string {
  if (value === null || value === undefined) return "null";
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number" && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== "object" || isDate(value)) return JSON.stringify(value) ?? "null";
  if (isBytes(value)) return `"${asBuffer(value).toString("hex")}"`;
  if (Array.isArray(value)) return `[${value.map(jsonText).join(",")}]`;
  const entries: [unknown, unknown][] = isMap(value) ? [...value] : Object.entries(value);
  return `{${entries.map(([key, item]) => `${JSON.stringify(String(key))}:${jsonText(item)}`).join(",")}}`;
}

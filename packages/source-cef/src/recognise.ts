/** Tables that may well hold raw events in one of their columns. */
const OTHER_TABLES = /\.([ct]sv|jsonl?|ndjson|arrows?|feather|parquet)$/;
const JSON_START = /^\s*[{[]\s*["{\n]/;

/** Whether a file's first bytes have the marker of CEF or LEEF, and it is not some table or JSON. */
export function hasMarker(format: "CEF" | "LEEF", name: string, head: Uint8Array): boolean {
  if (OTHER_TABLES.test(name)) return false;
  const text = Buffer.from(head).toString("latin1");
  return !JSON_START.test(text) && new RegExp(`${format}: *\\d+(?:\\.\\d+)?\\|`).test(text);
}

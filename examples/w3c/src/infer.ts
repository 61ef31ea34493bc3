import { field } from "@headrace/core";
import type { FileOptions, Host, Inferred, InferRequest, ScalarType } from "@headrace/core";
import { linesOf, type Line } from "./lines.js";
import { columnsOf, DATETIME, isDirective, parseEntry, parseFields } from "./parse.js";

/** Other columns are text. Core converts each value to its column's type, and reports those that do not fit. */
const TYPES = new Map<string, ScalarType>([
  [DATETIME, "timestamp"],
  ["sc-status", "int"],
  ["sc-substatus", "int"],
  ["sc-win32-status", "long"],
  ["s-port", "int"],
  ["c-port", "int"],
  ["bytes", "long"],
  ["sc-bytes", "long"],
  ["cs-bytes", "long"],
  // IIS counts milliseconds, and CloudFront seconds with a fraction.
  ["time-taken", "double"],
]);

/** The columns of all `#Fields` lines. One may stand anywhere, so every file is read to its end. */
export async function inferSchema(request: InferRequest<FileOptions>, host: Host): Promise<Inferred<undefined>> {
  if (request.schema) return { schema: request.schema };
  const columns = new Set<string>();
  let hasMalformed = false;
  for await (const input of request.inputs()) {
    for await (const line of linesOf(input, request.options, host)) {
      for (const name of columnsOf(parseFields(line.text) ?? [])) columns.add(name);
      hasMalformed ||= isMalformed(line);
    }
  }
  const fields = [...columns].map((name) => field(name, TYPES.get(name) ?? "string"));
  // With `hasMalformed`, core adds a column that keeps the text of such lines.
  return { schema: { fields }, hasMalformed };
}

function isMalformed({ text, fields }: Line): boolean {
  try {
    if (!isDirective(text)) parseEntry(text, fields);
    return false;
  } catch {
    return true;
  }
}

// Does the job on standard input, and prints how it ended and the most memory that the process held.
import { json } from "node:stream/consumers";
import { createContext, quenya } from "headrace";

const { format = "csv", path, options = {}, schema, program, to } = await json(process.stdin);
const context = createContext({ workers: 0, onReport: () => undefined });
const outcome = {};
try {
  const reader = context.read.format(format).options(options);
  const df = await (schema ? reader.schema(schema) : reader).load(path);
  if (to) for await (const bytes of df.write.format(to).stream()) outcome.bytes = (outcome.bytes ?? 0) + bytes.length;
  outcome.rows = 0;
  for await (const { numRows } of (program ? quenya.execute(quenya.compile(program), df) : df).batches())
    outcome.rows += numRows;
} catch ({ code, message }) {
  Object.assign(outcome, { code, message: message.slice(-1000) });
}
console.log(JSON.stringify({ ...outcome, peakMiB: process.resourceUsage().maxRSS / 1024 }));

// An HTTP server that reads each upload as it arrives, compressed or not, and answers with what it held.
//
//     node examples/dist/upload.js 8080
//     curl --data-binary @examples/data/firewall.cef http://127.0.0.1:8080/
//     curl --data-binary @calls.csv.gz "http://127.0.0.1:8080/?format=csv"
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { HeadraceError, read } from "headrace";

/** A format's name may also be a module's, so a client chooses only among these. */
const FORMATS = ["cef", "leef", "syslog", "csv", "json", "arrow", "parquet"];

async function describeUpload(request: IncomingMessage): Promise<object> {
  const format = new URL(request.url!, "http://127.0.0.1").searchParams.get("format");
  if (format !== null && !FORMATS.includes(format))
    throw new HeadraceError("UNKNOWN_FORMAT", `The format must be one of ${FORMATS.join(", ")}.`);
  const reader = format === null ? read : read.format(format);
  const upload = await reader.defaults({ header: "auto", inferSchema: true }).load(request);
  // A stream serves one action. For more, load `await buffer(request)` from node:stream/consumers.
  return { columns: upload.schema.fields.map(({ name }) => name), rows: await upload.count() };
}

const server = createServer(async (request, response) => {
  response.setHeader("content-type", "application/json");
  try {
    response.end(JSON.stringify(await describeUpload(request)));
  } catch (error) {
    const isBadUpload = error instanceof HeadraceError;
    if (!isBadUpload) console.error(error);
    response.statusCode = isBadUpload ? 400 : 500;
    response.end(JSON.stringify({ error: isBadUpload ? error.message : "The upload could not be read." }));
  }
});

server.listen(Number(process.argv[2] ?? 8080), "127.0.0.1", () => {
  console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
});

// A syslog listener on loopback. It prints each message as a line of JSON when it arrives, whether its sender ends
// messages with line breaks or counts their bytes.
//
//     node examples/dist/syslog-listener.js 5514
//     logger --tcp --server 127.0.0.1 --port 5514 "the disk is full"
import { createServer, type AddressInfo, type Socket } from "node:net";
import { read } from "headrace";

async function printMessages(socket: Socket): Promise<void> {
  const messages = await read.syslog(socket);
  for await (const lines of messages.write.format("json").stream()) process.stdout.write(lines);
}

const server = createServer((socket) => {
  // A sender that breaks off costs only its own connection.
  printMessages(socket).catch((error: Error) => console.error(error.message));
});

server.listen(Number(process.argv[2] ?? 5514), "127.0.0.1", () => {
  console.log(`Listening on 127.0.0.1:${(server.address() as AddressInfo).port}`);
});

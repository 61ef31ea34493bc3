// A TCP proxy on loopback that limits each connection's downloads: `node throttle.js PORT BYTES_PER_SECOND`.
// It prints its own address, and stops when standard input closes.
import { connect, createServer, type AddressInfo } from "node:net";
import { setTimeout } from "node:timers/promises";

const [port, rate] = process.argv.slice(2).map(Number);

const server = createServer(async (client) => {
  const upstream = connect(port, "127.0.0.1");
  client.on("error", () => upstream.destroy()).pipe(upstream);
  let due = 0;
  try {
    for await (const chunk of upstream) {
      due = Math.max(due, performance.now() - 5) + (1000 * chunk.length) / rate;
      if (due > performance.now()) await setTimeout(due - performance.now());
      client.write(chunk);
    }
  } catch {
    // The client went away.
  }
  client.end();
});
server.listen(0, "127.0.0.1", () => console.log(`127.0.0.1:${(server.address() as AddressInfo).port}`));
process.stdin.resume().on("end", () => process.exit());

// The command and the examples, as processes that are fed while they run.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { BIN, example } from "../command.js";

const children = [];
const exampleProgram = (name) => fileURLToPath(new URL(`../../examples/dist/${name}.js`, import.meta.url));

function start(...args) {
  const child = spawn(process.execPath, args);
  children.push(child);
  return child;
}

/** A function that gives each next line of a child's output. */
function linesOf({ stdout }) {
  const lines = createInterface(stdout)[Symbol.asyncIterator]();
  return async () => (await lines.next()).value;
}

describe("programs that read streams", () => {
  afterEach(() => children.splice(0).forEach((child) => child.kill()));

  it("cat prints the rows of a pipe that stays open, and keeps going", async () => {
    const child = start(BIN, "cat", "-");
    const nextLine = linesOf(child);
    child.stdin.write('{"a":1}\n{"a":');
    expect(await nextLine()).to.equal('{"a":1}');
    child.stdin.write("2}\n");
    expect(await nextLine()).to.equal('{"a":2}');
    child.stdin.end('{"a":3}');
    expect(await nextLine()).to.equal('{"a":3}');
    expect(await once(child, "close")).to.eql([0, null]);
  });

  it("cat prints the rows of a busy log that never slows down", async () => {
    const child = start(BIN, "cat", "-n", "1", "-");
    child.stdin.on("error", () => undefined);
    const writing = setInterval(() => child.stdin.write('{"a":1}\n'.repeat(1000)), 20);
    try {
      expect(await linesOf(child)()).to.equal('{"a":1}');
    } finally {
      clearInterval(writing);
    }
  });

  it("cat says why a slow pipe lost a value, and loses none with --wait", async () => {
    const slowly = async (...flags) => {
      const child = start(BIN, "cat", "-", ...flags);
      const outputs = Promise.all([text(child.stdout), text(child.stderr)]);
      child.stdin.write('{"a":1}\n');
      await sleep(4000);
      child.stdin.end('{"b":2}\n');
      return outputs;
    };
    const [live, waited] = await Promise.all([slowly(), slowly("--wait")]);
    expect(live[1]).to.match(/unknown-field.*Give --wait/s);
    expect(waited).to.eql(['{"a":1,"b":null}\n{"a":null,"b":2}\n', ""]);
  });

  it("cat ends at its limit, though the pipe does not", async () => {
    const child = start(BIN, "cat", "-n", "1", "-");
    child.stdin.write('{"a":1}\n');
    expect(await Promise.all([text(child.stdout), once(child, "exit")])).to.eql(['{"a":1}\n', [0, null]]);
  });

  it("cat infers from all of a large pipe that stalls and then ends", async () => {
    const child = start(BIN, "cat", "-");
    const output = text(child.stdout);
    await new Promise((resolve) => child.stdin.write(`${`{"a":"${"x".repeat(1000)}"}\n`.repeat(9000)}{"b"`, resolve));
    await sleep(900);
    child.stdin.end(":1}\n");
    expect((await output).slice(-17)).to.equal('{"a":null,"b":1}\n');
  });

  it("the upload example answers good uploads and bad ones", async () => {
    const [url] = /http:.*/.exec(await linesOf(start(exampleProgram("upload"), "0"))());
    const post = async (query, body) => {
      const response = await fetch(url + query, { method: "POST", body });
      return [response.status, await response.json()];
    };
    expect(await post("?format=csv", gzipSync("a,b\n1,2\n3,4\n"))).to.eql([200, { columns: ["a", "b"], rows: 2 }]);
    const log = readFileSync(example("firewall.cef"), "utf8");
    expect((await post("", log))[1].rows).to.equal(log.match(/CEF:/g).length);
    const [status, { error }] = await post("", "no format\n".repeat(2_000_000));
    expect([status, error]).to.match(/^400,.*format cannot be told/);
    expect((await post("?format=./x.js", "a"))[0]).to.equal(400);
  });

  it("the syslog example prints messages while their senders stay connected", async () => {
    const nextLine = linesOf(start(exampleProgram("syslog-listener"), "0"));
    const port = Number(/\d+$/.exec(await nextLine()));
    const message = (words) => `<13>1 2024-03-01T00:00:00Z host app - - - ${words}`;
    for (const frame of [(record) => `${record}\n`, (record) => `${record.length} ${record}`]) {
      const socket = connect(port, "127.0.0.1");
      for (const words of ["first", "second"]) {
        socket.write(frame(message(words)));
        expect(Object.values(JSON.parse(await nextLine()))).to.include.members(["host", words]);
      }
      socket.destroy();
    }
  });
});

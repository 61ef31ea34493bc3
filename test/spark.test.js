// What can be shown without Spark. integration/spark has the rest.
import { chmodSync, existsSync } from "node:fs";
import { sparkRunner } from "@headrace/spark";
import { expect } from "chai";
import fc from "fast-check";
import { createContext } from "headrace";
import { example } from "./command.js";
import { failure, file, gather } from "./support.js";
import { frameStart, readFrames } from "../packages/spark/dist/protocol.js";

function script(text) {
  const path = file(`#!/bin/sh\n${text}\n`);
  chmodSync(path, 0o700);
  return path;
}

async function count(options, actionOptions) {
  const context = createContext({ runner: sparkRunner({ master: "local", ...options }) });
  try {
    return await (await context.read.cef(example("firewall.cef"))).count(actionOptions);
  } finally {
    await context.close();
  }
}

describe("sparkRunner", () => {
  it("needs a master", () => failure(() => sparkRunner({}), "INVALID_ARGUMENT", /needs a master/));

  it("says how to get spark-submit", () =>
    failure(count({ sparkSubmit: "/absent/spark-submit" }), "WORKER_FAILED", /Cannot run \/absent.*SPARK_HOME/));

  it("shows the end of the log if Spark stops", () =>
    failure(count({ sparkSubmit: script("echo no Java >&2; exit 3") }), "WORKER_FAILED", /exit code 3.*\nno Java$/));

  it("passes properties in a private file, which it removes", async () => {
    const log = [];
    const sparkSubmit = script('echo "$@"; echo "$6"; ls -l "$6"; cat "$6"');
    const conf = { "spark.authenticate.secret": "weir\\\né" };
    await failure(count({ sparkSubmit, conf, onLog: (line) => log.push(line) }), "WORKER_FAILED");
    const [command, path, listing, ...properties] = log;
    expect(command).to.include("--master local").and.not.include("weir");
    expect(listing).to.match(/^-rw-------/);
    expect(properties).to.include("spark.authenticate.secret=weir\\u005c\\u000a\\u00e9");
    expect(existsSync(path)).to.equal(false);
  });

  it("can be cancelled while Spark starts, and ends it on closing", async () => {
    const controller = new AbortController();
    let pid;
    const onLog = (line) => {
      pid = Number(line);
      controller.abort();
    };
    await failure(count({ sparkSubmit: script("echo $$; exec sleep 600"), onLog }, controller), "CANCELLED");
    expect(() => process.kill(pid, 0)).to.throw(/ESRCH/);
  });
});

describe("frames", () => {
  it("survive any chunking, and a cut one is not given", () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.uint8Array()), fc.integer({ min: 1, max: 70 }), async (bodies, size) => {
        const frames = bodies.map((body, index) => ({ header: { index, é: true }, body: Buffer.from(body) }));
        const whole = frames.flatMap(({ header, body }) => [frameStart(header, body.length), body]);
        const bytes = Buffer.concat([...whole, frameStart({}, 2), Buffer.from([1])]);
        const chunks = [];
        for (let start = 0; start < bytes.length; start += size) chunks.push(bytes.subarray(start, start + size));
        expect(await gather(readFrames(chunks))).to.eql(frames);
      }),
    ));
});

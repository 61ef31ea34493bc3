import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createContext } from "@headrace/core";
import { expect } from "chai";
import { gzipSync, strToU8, zipSync } from "fflate";
import { headrace } from "../../../test/command.js";
import { file, folder, reading } from "../../../test/support.js";

const plugin = fileURLToPath(new URL("fixtures/origins.js", import.meta.url));
const read = reading(createContext);
const whole = (file, offset) => ({ file, offset, start: 0, context: null });

for (const [kind, format, options] of [
  ["a function for decodeRecords", "by-record", {}],
  ["a block decoder", "by-block", {}],
  ["a custom decoder", "by-block", { customDecoder: "custom" }],
]) {
  describe(`${kind} that asks`, () => {
    const rowsOf = async (path, settings) => (await read(path, options, { format, plugin, ...settings })).rows;

    it("is told the split of each record, with its context, on any thread", async () => {
      const path = file("aaa\nbbb\nccc\n");
      for (const workers of [0, 1]) {
        expect(await rowsOf(path, { workers, splitSize: 6 })).to.eql([
          { file: path, offset: 0, start: 0, context: "from 0" },
          { file: path, offset: 4, start: 0, context: "from 0" },
          { file: path, offset: 8, start: 6, context: "from 6" },
        ]);
      }
    });

    it("is told the file among small ones and in archives", async () => {
      const root = folder({
        a: "a\nb\n",
        "b.gz": gzipSync(strToU8("cc\nd\n")),
        "c.zip": zipSync({ x: strToU8("e\n"), y: strToU8("\nf\n") }),
      });
      const expected = [
        ["a", 0],
        ["a", 2],
        ["b.gz", 0],
        ["b.gz", 3],
        ["c.zip!/x", 0],
        ["c.zip!/y", 1],
      ];
      expect(await rowsOf(root)).to.eql(expected.map(([name, offset]) => whole(join(root, name), offset)));
    });

    it("is told that each cell of a column is a file of its own", async () => {
      const context = createContext({ workers: 0 });
      await context.register(plugin);
      const parsed = await context.createDataFrame([{ raw: "a" }, { raw: "b" }]).parse("raw", format, options);
      const rows = await parsed.drop("raw").collect();
      expect(rows[0].file).to.match(/^the column "raw" of /);
      expect(rows).to.eql([whole(rows[0].file, 0), whole(rows[0].file, 0)]);
    });
  });
}

describe("a decoder that does not ask for origins", () => {
  it("gets the record alone", async () =>
    expect((await read(file("a\n"), {}, { format: "unasking", plugin })).rows).to.eql([{ count: 1 }]));
});

describe("a decoder's exception", function () {
  this.timeout(60_000);
  const STACK = /RangeError\]?: too deep\n\s+at .*origins\.js:\d+.*the gauge is under water/s;
  const stderrOf = (args, HEADRACE_DEBUG) =>
    headrace(["count", "--plugin", plugin, ...args], { env: { ...process.env, HEADRACE_DEBUG } }).stderr;
  // Large enough for worker threads.
  const large = file(`${"a".repeat(99_999)}\n`.repeat(50));

  for (const [when, args] of [
    ["it makes a record malformed", ["-f", "refusing"]],
    ["it stops a read in failfast", ["-f", "refusing", "-o", "mode=failfast"]],
    ["a block decoder throws it", ["-f", "crashing"]],
    ["a custom decoder throws it", ["-f", "refusing", "-o", "customDecoder=crashing"]],
  ]) {
    it(`shows its stack and cause under HEADRACE_DEBUG when ${when} on a worker`, () =>
      expect(stderrOf([large, "--workers", "1", ...args], "1")).to.match(STACK));
  }

  it("shows them for a parsed column too, and never without HEADRACE_DEBUG", () => {
    const args = [file('{"raw":"a"}', "a.json"), "--parse", "raw=refusing", "--fail-on", "bad-value"];
    expect(stderrOf(args, "1")).to.match(STACK);
    expect(stderrOf(args, "")).to.match(/^headrace: warning: malformed-record \(1\): .*too deep.*\n$/);
  });
});

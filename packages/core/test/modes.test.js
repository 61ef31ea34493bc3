import { once } from "node:events";
import { expect } from "chai";
import { failure, file } from "../../../test/support.js";
import { createContext, read } from "./pairs.js";

describe("bad records", () => {
  const path = file("1,a\n\nbroken\x1b\nx,c\n");

  it("keep what parsed by default, with their raw form on request", async () => {
    const { rows, counts, examples } = await read(path, { corruptRecordColumnName: "raw", rescuedDataColumn: "rest" });
    expect(rows).to.eql([
      { id: 1, text: "a", raw: null, rest: null },
      { id: null, text: null, raw: "broken\x1b", rest: null },
      { id: null, text: "c", raw: null, rest: '{"id":"x"}' },
    ]);
    expect(counts).to.eql({ "malformed-record": 1, "bad-value": 1 });
    expect(examples.find(({ kind }) => kind === "malformed-record")).to.include({
      file: path,
      offset: 5,
      line: 3,
      message: "there is no comma",
    });
  });

  it("are dropped or refused by mode, in any case", async () => {
    expect((await read(path, { MODE: "DropMalformed" })).rows.map(({ text }) => text)).to.eql(["a", "c"]);
    await failure(read(path, { mode: "FAILFAST" }), "MALFORMED_RECORD", /line 3: there is no comma/);
    expect((await read(path, { mode: "failfast" }, { then: (df) => df.limit(1) })).rows).to.have.length(1);
  });

  it("are all counted, across threads, with a few examples", async () => {
    const { counts, examples } = await read(file("broken\n".repeat(500)), {}, { workers: 2, splitSize: 300 });
    expect(counts).to.eql({ "malformed-record": 500 });
    expect(examples.map(({ offset }) => offset)).to.eql([0, 7, 14, 21, 28]);
  });

  it("give one warning when there is no handler", async () => {
    const listeners = process.listeners("warning");
    process.removeAllListeners("warning");
    const warned = once(process, "warning");
    await (await createContext().read.pairs(path)).collect();
    const [warning] = await warned;
    for (const listener of listeners) process.on("warning", listener);
    expect(warning.message)
      .to.match(/malformed-record \(1\).*corruptRecordColumnName/)
      .and.match(/bad-value \(1\).*rescuedDataColumn/);
  });

  it("cannot be given a column that exists", () =>
    failure(read(path, { corruptRecordColumnName: "TEXT" }), "INVALID_OPTION", /already/));
});

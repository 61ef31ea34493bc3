import { join } from "node:path";
import { expect } from "chai";
import { failure, file, folder, gather } from "../../../test/support.js";
import { asText, createContext, numbered, read } from "./pairs.js";

describe("small files", () => {
  const context = createContext({ workers: 0 });
  after(() => context.close());

  it("share a batch", async () => {
    const df = await context.read.pairs(folder(Object.fromEntries(numbered(200).map(({ id }) => [id, "1,a"]))));
    expect((await gather(df.batches())).map(({ numRows }) => numRows)).to.eql([200]);
  });

  it("keep each record's own file, offset, line and directories", async () => {
    const root = folder({ "k=x/a": "1,a\n22,b", "k=x/b": "", "k=x/c": "3,c\r\n\nbad\n", "k=y/d": "4,d" });
    const { rows, examples } = await read(root, { metadataColumns: true, mode: "dropMalformed" });
    expect(rows.map(({ id, k, _file, _offset }) => [id, k, _file, _offset])).to.eql([
      [1, "x", join(root, "k=x/a"), 0n],
      [22, "x", join(root, "k=x/a"), 4n],
      [3, "x", join(root, "k=x/c"), 0n],
      [4, "y", join(root, "k=y/d"), 0n],
    ]);
    expect(examples).to.have.lengthOf(1);
    expect(examples[0]).to.include({ file: join(root, "k=x/c"), offset: 6, line: 3 });
  });

  it("give their rows before a later file fails", async () => {
    const df = await context.read.option("maxRecordBytes", 10).pairs(folder({ a: "1,a", b: `2,${"b".repeat(20)}` }));
    const ids = [];
    await failure(async () => {
      for await (const { id } of df.rows()) ids.push(id);
    }, "LIMIT_EXCEEDED");
    expect(ids).to.eql([1]);
  });

  it("give no rows if they are empty, even when named", async () => {
    expect((await read(file(""))).rows).to.eql([]);
  });
});

describe("a file of many blocks", () => {
  it("gives every record once, with its offset", async () => {
    const expected = numbered(60_000);
    expected[20_000].text = "x".repeat(1_500_000);
    let offset = 0;
    for (const row of expected) [row.at, offset] = [offset, offset + asText([row]).length];

    const path = file(asText(expected));
    for (const settings of [{}, { workers: 2, splitSize: 1_300_000 }]) {
      const { rows } = await read(path, { metadataColumns: true }, settings);
      expect(rows.map(({ id, text, _offset }) => ({ id, text, at: Number(_offset) }))).to.eql(expected);
    }
  });
});

import { col } from "@headrace/core";
import { expect } from "chai";
import { failure, folder, types } from "../../../test/support.js";
import { read } from "./pairs.js";

const tree = (...names) => folder(Object.fromEntries(names.map((name, id) => [name, `${id},${name}\n`])));
const texts = async (...args) => (await read(...args)).rows.map(({ text }) => text);

describe("paths", () => {
  const root = tree(
    "a1.log",
    "a2.log",
    "b1.txt",
    "[x].log",
    ".hidden",
    "_SUCCESS",
    "c._COPYING_",
    "sub/d.log",
    "sub/deep/e.log",
  );

  for (const [glob, expected] of [
    ["a?.log", ["a1.log", "a2.log"]],
    ["[!a]1.*", ["b1.txt"]],
    ["[^a][0-1].*", ["b1.txt"]],
    ["{b1.txt,sub/{d,deep/e}.log}", ["b1.txt", "sub/d.log", "sub/deep/e.log"]],
    ["**/*.log", ["sub/d.log"]],
    ["\\[?].log", ["[x].log"]],
    ["[x].log", ["[x].log"]],
    [".hidden", [".hidden"]],
  ]) {
    it(`match ${glob}`, async () => expect(await texts(`${root}/${glob}`)).to.eql(expected));
  }

  it("skip hidden files, and report subdirectories", async () => {
    const { rows, counts } = await read(root);
    expect(rows.map(({ text }) => text)).to.eql(["[x].log", "a1.log", "a2.log", "b1.txt"]);
    expect(counts).to.eql({ "skipped-directory": 1 });
    expect(await texts(root, { recursiveFileLookup: true, pathGlobFilter: "{d,e}.*" })).to.eql([
      "sub/d.log",
      "sub/deep/e.log",
    ]);
  });

  it("are read in the order given, each file once", async () => {
    expect(await texts([`${root}/b1.txt`, `file://${root}/?1.*`])).to.eql(["b1.txt", "a1.log"]);
  });

  it("must match something", async () => {
    await failure(read([`${root}/a1.log`, `${root}/z*`]), "PATH_NOT_FOUND", /z\*: no file matches/);
    await failure(read(folder()), "PATH_NOT_FOUND", /no files/);
    await failure(read("ftp://host/x"), "PATH_NOT_FOUND", /scheme "ftp"/);
    await failure(read(`${root}/{a`), "INVALID_ARGUMENT", /unclosed/);
    await failure(read(`${root}/${"{a,b}".repeat(40)}`), "LIMIT_EXCEEDED");
  });
});

describe("Hive directories", () => {
  const root = tree("y=2023/t=10%3A00/a", "y=2024/t=__HIVE_DEFAULT_PARTITION__/b");

  it("become typed columns", async () => {
    const { rows, df } = await read(root);
    expect(types(df)).to.eql({ id: "int", text: "string", y: "int", t: "string" });
    expect(rows.map(({ y, t }) => [y, t])).to.eql([
      [2023, "10:00"],
      [2024, null],
    ]);
  });

  it("count below the path, a glob's fixed part, or basePath", async () => {
    expect(types((await read(`${root}/y=2023`)).df)).to.have.keys("id", "text", "t");
    expect(types((await read(`${root}/y=*/*/a`)).df)).to.have.keys("id", "text", "y", "t");
    expect(
      (await read(`${root}/y=2023`, { basePath: root }, { schema: "y string, id int, text string" })).rows[0],
    ).to.include({ y: "2023", id: 0 });
  });

  it("are pruned without being opened", async () => {
    const damaged = folder({ "y=1/a": "1,a", "y=2/b.gz": Buffer.of(0x1f, 0x8b, 8) });
    expect(await texts(damaged, {}, { then: (df) => df.filter(col("y").lt(2).and(col("id").eq(1))) })).to.eql(["a"]);
    await failure(read(damaged), "CORRUPT_FILE");
  });

  it("must agree with each other", () =>
    failure(read(tree("a=1/x", "b=1/x")), "INVALID_SCHEMA", /recursiveFileLookup/));
});

import { expect } from "chai";
import { createContext, read, schemaToDDL } from "headrace";
import { join } from "node:path";
import { failure, folder } from "../../test/support.js";
import { runPython } from "./python.js";

const FIRST_ROW = {
  flag: true,
  byte: -128,
  short: 32767,
  int: -1,
  long: 2n ** 63n - 1n,
  float: 0.5,
  double: 1e-300,
  small: "-1.25",
  large: "-12345678901234567890.123",
  text: "é and more than twelve bytes",
  bytes: Uint8Array.of(0, 255),
  day: new Date("1969-12-31"),
  time: new Date("2020-01-02T03:04:05.678Z"),
  parts: [{ n: 1, tags: ["a", null] }, null],
};

describe("pyarrow", function () {
  this.timeout(60_000);
  const theirs = folder();
  before(() => runPython("pyarrow_files.py", "write", theirs));

  it("writes other layouts of Arrow that we read", async () => {
    const layouts = folder();
    runPython("pyarrow_layouts.py", layouts);
    const row = {
      nothing: null,
      unsigned: 255,
      huge: "18446744073709551615",
      wide: "-1.25",
      narrow: "-1.25",
      large: "more than twelve bytes",
      view: "more than twelve bytes",
      fixed: Uint8Array.of(97, 98),
      coded: "a",
      day: new Date("1969-12-31"),
      time: new Date("2020-01-02"),
      span: 5n,
      pair: [1, 2],
      many: [[], ["a"]],
      none: [],
      map: [{ key: "k", value: true }],
      same: 1,
      same_1: "two",
    };
    const nulls = Object.fromEntries(Object.keys(row).map((key) => [key, null]));
    expect(await (await read.arrow(layouts)).collect()).to.deep.equal([row, nulls, row, nulls, row, nulls]);
  });

  describe("writes odd files", () => {
    const odd = folder();
    before(() => runPython("pyarrow_oddities.py", odd));

    it("such as a stream of Arrow 0.14, which we read", async () => {
      const df = await read.option("failOn", "any").arrow(join(odd, "legacy.arrows"));
      expect(await df.collect()).to.deep.equal([{ n: 1 }, { n: 2 ** 31 - 1 }]);
    });

    it("such as integers split into streams, which we refuse by name", async () =>
      failure(
        (await read.parquet(join(odd, "split.parquet"))).collect(),
        "CORRUPT_FILE",
        /STREAM_SPLIT.*not supported/,
      ));

    it("such as decimals of 40 digits, which we refuse where they are wanted", async () => {
      const df = await read.parquet(join(odd, "decimal.parquet"));
      await failure(df.collect(), "CORRUPT_FILE", /"long" has a decimal of over 38 digits, which is not supported/);
      expect(await df.select("d").collect()).to.eql([{ d: 0.5 }]);
    });

    it("such as names that differ only in case, whose renaming we report", async () => {
      const df = await createContext({ failOn: "any", onReport() {} }).read.parquet(join(odd, "twins.parquet"));
      await failure(df.collect(), "MALFORMED_RECORD", /renamed-column \(1\).*"id_1"/);
      expect(await df.select("n_1").collect()).to.eql([{ n_1: 3n }]);
    });

    // Parquet stores a column without a type as int, and only a double holds both an int and a float.
    for (const [format, number] of Object.entries({ parquet: "double", arrow: "float" })) {
      it(`such as ${format} whose nulls have no type, which take that of the next file`, async () => {
        const df = await read.option("failOn", "any").load(join(odd, `nulls-?.${format}`));
        expect(schemaToDDL(df.schema)).to.equal(`f ${number}, d boolean, s struct<t: string>, l array<string>`);
        expect((await df.collect())[1]).to.deep.equal({ f: 0.5, d: true, s: { t: "x" }, l: ["y"] });
      });
    }
  });

  for (const name of ["t.parquet", "t.arrow"]) {
    it(`writes a ${name} that we read, and reads what we make of it with equal types and values`, async () => {
      const df = await read.load(join(theirs, name));
      const nulls = Object.fromEntries(Object.keys(FIRST_ROW).map((key) => [key, null]));
      expect(await df.collect()).to.deep.equal([FIRST_ROW, { ...nulls, text: "" }]);
      const ours = folder();
      for (const format of ["parquet", "arrow"])
        await df.write
          .format(format)
          .option("singleFile", true)
          .save(join(ours, `t.${format}`));
      expect(runPython("pyarrow_files.py", "check", ours), "columns that differ").to.deep.equal([[], []]);
    });
  }
});

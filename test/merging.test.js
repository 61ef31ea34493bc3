import * as apache from "apache-arrow";
import { expect } from "chai";
import { createContext, mergeSchemas, schemaToDDL, toSchema } from "headrace";
import { failure, file, folder, gather, reading } from "./support.js";

const context = createContext({ workers: 0 });
const read = reading(createContext);

/** A directory with a file for each `[type, ...values]`, of the one column `v`. */
async function filesOf(format, files) {
  const encode = async ([type, ...values]) =>
    Buffer.concat(
      await gather(
        context
          .createDataFrame(
            values.map((value) => [value]),
            `v ${type}`,
          )
          .write.format(format)
          .stream(),
      ),
    );
  return folder(Object.fromEntries((await Promise.all(files.map(encode))).entries()));
}

/** JSON shows every digit, which a Date would not. */
async function jsonOf(df) {
  return String(Buffer.concat(await gather(df.write.format("json").stream())))
    .trim()
    .split("\n")
    .map((line) => line.slice(5, -1));
}

const MICROS = "2024-03-17T10:00:00.123456Z";

describe("files of differing types", function () {
  this.timeout(60_000);

  for (const format of ["arrow", "parquet"]) {
    for (const [files, type, values] of [
      [
        [
          ["int", 1],
          ["long", 3_000_000_000n],
        ],
        "long",
        ["1", "3000000000"],
      ],
      [
        [
          ["float", 0.5],
          ["double", 0.1],
        ],
        "double",
        ["0.5", "0.1"],
      ],
      [
        [
          ["int", 16_777_217],
          ["float", 0.5],
        ],
        "double",
        ["16777217.0", "0.5"],
      ],
      [
        [
          ["date", "2024-03-17"],
          ["timestamp", MICROS],
        ],
        "timestamp",
        ['"2024-03-17T00:00:00.000Z"', `"${MICROS}"`],
      ],
      [
        [
          ["decimal(4,2)", "12.25"],
          ["decimal(5,0)", "12345"],
          ["short", -7],
        ],
        "decimal(7,2)",
        ["12.25", "12345.00", "-7.00"],
      ],
      [
        [
          ["string", "ab"],
          ["binary", Uint8Array.of(255)],
        ],
        "binary",
        ['"6162"', '"ff"'],
      ],
      [
        [
          ["int", null],
          ["string", "x"],
        ],
        "string",
        ["null", '"x"'],
      ],
      [
        [
          ["string", null],
          ["struct<a: int>", { a: 1 }],
        ],
        "struct<a: int>",
        ["null", '{"a":1}'],
      ],
      [
        [
          ["struct<a: string>", { a: null }],
          ["struct<a: date>", { a: "2024-03-17" }],
        ],
        "struct<a: date>",
        ['{"a":null}', '{"a":"2024-03-17"}'],
      ],
      [
        [
          ["struct<t: timestamp>", { t: MICROS }],
          ["struct<b: int, t: timestamp>", { b: 2 }],
        ],
        "struct<t: timestamp, b: int>",
        [`{"t":"${MICROS}","b":null}`, '{"t":null,"b":2}'],
      ],
      [
        [
          ["array<struct<n: int>>", [{ n: 1 }, null]],
          ["array<struct<n: long, m: array<float>>>", [{ n: 2n ** 60n, m: [1] }]],
        ],
        "array<struct<n: long, m: array<float>>>",
        ['[{"n":1,"m":null},null]', '[{"n":1152921504606846976,"m":[1.0]}]'],
      ],
    ]) {
      it(`in ${format}, ${files.map(([given]) => given).join(" and ")} give ${type}`, async () => {
        const df = await context.read
          .format(format)
          .option("failOn", "any")
          .load(await filesOf(format, files));
        expect([schemaToDDL(df.schema), await jsonOf(df)]).to.eql([`v ${type}`, values]);
      });
    }

    it(`in ${format}, what the widest type cannot hold is reported and rescued`, async () => {
      const rescued = async (files) => {
        const { rows, counts } = await read(await filesOf(format, files), { rescuedDataColumn: "rest" }, { format });
        return [rows.at(-1), counts];
      };
      expect(
        await rescued([
          ["double", 0.5],
          ["long", 2n ** 53n + 1n],
        ]),
      ).to.eql([{ v: 2 ** 53, rest: '{"v":9007199254740993}' }, { "changed-value": 1 }]);
      expect(
        await rescued([
          ["array<struct<a: int>>", [{ a: 1 }]],
          ["array<struct<a: timestamp>>", [], [null, { a: MICROS }]],
        ]),
      ).to.eql([{ v: [null, { a: null }], rest: `{"v.a":"${MICROS}"}` }, { "bad-value": 1 }]);
    });

    it(`in ${format}, a value that another file's type changes is reported, unless a schema asks for that`, async () => {
      const options = { rescuedDataColumn: "rest" };
      const codes = await filesOf(format, [
        ["int", 1],
        ["string", "7", "007"],
      ]);
      expect(await read(codes, options, { format })).to.deep.include({
        rows: [
          { v: 1, rest: null },
          { v: 7, rest: null },
          { v: 7, rest: '{"v":"007"}' },
        ],
        counts: { "changed-value": 1 },
      });
      expect((await read(codes, options, { format, schema: "v int" })).counts).to.eql({});
      const times = await filesOf(format, [
        ["timestamp", MICROS],
        ["long", 1_700_000_000n],
      ]);
      expect((await read(times, options, { format })).rows[1].rest).to.equal('{"v":1700000000}');
    });
  }

  it("merge alike in either order, where a type holds both", async () => {
    const schemas = ["a byte, s struct<x: float>", "s struct<x: decimal(3,1)>, a decimal(38,37)"].map(toSchema);
    for (const order of [schemas, schemas.toReversed()])
      expect(schemaToDDL(await mergeSchemas(order)))
        .to.include("a decimal(38,35)")
        .and.include("s struct<x: double>");
  });
});

describe("Arrow", () => {
  const stream = Buffer.from(apache.tableToIPC(apache.tableFromArrays({ n: Int32Array.of(1, 2) }), "stream"));
  const arrow = (bytes) => read(file(bytes), {}, { format: "arrow" });

  it("without its end marker is read, with a doubt", async () => {
    expect(await arrow(stream.subarray(0, -8))).to.deep.include({
      rows: [{ n: 1 }, { n: 2 }],
      counts: { "skipped-bytes": 1 },
    });
  });

  it("of Arrow JS, with several batches in a file, is read on a worker", async () => {
    const part = apache.tableFromArrays({ n: Int32Array.from({ length: 5000 }, (_, n) => n) });
    const path = file(apache.tableToIPC(part.concat(part, part), "file"));
    const { rows } = await read(path, {}, { format: "arrow", workers: 2, splitSize: 1000 });
    expect(rows.map(({ n }) => n)).to.eql(Array.from({ length: 15_000 }, (_, row) => row % 5000));
  });

  it("reports text that is not UTF-8", async () => {
    const data = apache.makeData({
      type: new apache.Utf8(),
      valueOffsets: Int32Array.of(0, 2),
      data: Uint8Array.of(97, 255),
    });
    const path = file(apache.tableToIPC(new apache.Table({ v: apache.makeVector(data) })));
    expect((await read(path, {}, { format: "arrow" })).counts).to.eql({ "bad-encoding": 1 });
    expect((await read(path, {}, { format: "arrow", schema: "v binary" })).rows).to.eql([
      { v: Uint8Array.of(97, 255) },
    ]);
  });

  it("reports durations whose unit differs between files", async () => {
    const durations = (type) =>
      apache.tableToIPC(
        new apache.Table({ v: apache.makeVector(apache.makeData({ type, data: BigInt64Array.of(5n) })) }),
      );
    const path = folder({ a: durations(new apache.DurationSecond()), b: durations(new apache.DurationMillisecond()) });
    const { examples } = await read(path, {}, { format: "arrow" });
    expect(examples.map(({ message }) => message)).to.eql([
      '"v" counts milliseconds here, and seconds in an earlier file',
    ]);
  });

  it("of version 1 of Feather is refused by name", () =>
    failure(arrow("FEA1 and so on"), "CORRUPT_FILE", /Feather is not supported/));

  it("reports nanoseconds, and cuts them toward the past", async () => {
    const data = apache.makeData({ type: new apache.TimestampNanosecond(), data: BigInt64Array.of(-1n, 2000n) });
    const { df, counts } = await arrow(apache.tableToIPC(new apache.Table({ v: apache.makeVector(data) })));
    expect(counts).to.eql({ "changed-value": 1 });
    expect([...(await df.toArrow()).getChild("v").data[0].values]).to.eql([-1n, 2n]);
  });
});

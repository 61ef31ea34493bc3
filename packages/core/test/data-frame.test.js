import { col, createContext } from "@headrace/core";
import { tableFromIPC } from "apache-arrow";
import { expect } from "chai";
import fc from "fast-check";
import { failure, gather, printed, types } from "../../../test/support.js";

const context = createContext({ workers: 0 });
const DDL =
  "b boolean, y byte, h short, i int, l long, f float, d double, s string, x binary, day date, t timestamp, m decimal(38,2), a array<struct<k: string, v: long>>";
const FULL = {
  b: true,
  y: -128,
  h: 300,
  i: 7,
  l: 2n ** 63n - 1n,
  f: 0.5,
  d: -1.25,
  s: "é😀",
  x: Uint8Array.of(0, 255),
  day: new Date("1969-12-31"),
  t: new Date("2024-03-17T09:41:27.120Z"),
  m: "-123456789012345678901234567890123456.78",
  a: [{ k: "", v: null }, null],
};
const EMPTY = Object.fromEntries(Object.keys(FULL).map((name) => [name, null]));

describe("a DataFrame", () => {
  const df = context.createDataFrame([EMPTY, FULL], DDL);

  it("gives back every type", async () => {
    expect(await df.collect()).to.eql([EMPTY, FULL]);
    expect(await gather(df.filter(col("b").eq(true)))).to.eql([FULL]);
  });

  it("writes IPC that Apache Arrow reads", async () => {
    const table = tableFromIPC(await df.toIPC());
    expect(table.schema.fields.map(({ type }) => String(type))).to.eql([
      "Bool",
      "Int8",
      "Int16",
      "Int32",
      "Int64",
      "Float32",
      "Float64",
      "Utf8",
      "Binary",
      "Date32<DAY>",
      "Timestamp<MICROSECOND, UTC>",
      "Decimal[38e+2]",
      "List<Struct<{k:Utf8, v:Int64}>>",
    ]);
    expect(table.get(0).toJSON()).to.eql(EMPTY);
    expect(table.get(1).toJSON()).to.include({ l: FULL.l, s: FULL.s, t: FULL.t.getTime(), d: -1.25 });
    expect(tableFromIPC(await df.limit(0).toIPC()).schema.fields).to.have.length(13);
  });

  it("gives flechette tables that work by row and by column", async () => {
    const many = context.createDataFrame(Array.from({ length: 10_000 }, (_, n) => ({ n, odd: n % 2 ? "yes" : null })));
    const table = await many.toArrow();
    expect(table.at(9999)).to.eql({ n: 9999, odd: "yes" });
    expect(table.toArray()[8192]).to.eql({ n: 8192, odd: null });
    expect([table.getChild("n").at(8193), table.getChild("n").nullCount, table.getChild("odd").nullCount]).to.eql([
      8193, 0, 5000,
    ]);
    expect((await gather(many.select().batches())).map(({ numRows }) => numRows)).to.eql([8192, 1808]);
  });

  it("gives longs as numbers only when that is exact", async () => {
    expect(await context.createDataFrame([{ l: 5n }]).collect({ longs: "number" })).to.eql([{ l: 5 }]);
    await failure(df.collect({ longs: "number" }), "INVALID_ARGUMENT", /9223372036854775807/);
  });

  it("infers a schema from rows, and refuses values that do not fit one", async () => {
    expect(
      types(
        context.createDataFrame([
          { a: 1, b: 1 },
          { a: 0.5, c: [true] },
        ]),
      ),
    ).to.eql({ a: "double", b: "int", c: { kind: "array", element: "boolean" } });
    await failure(
      () => context.createDataFrame([[1], ["x"]], "n int"),
      "INVALID_ARGUMENT",
      /Row 2: "x" in "n" is not a valid int/,
    );
  });

  it("selects nested fields, and names the nearest column", async () => {
    const nested = context.createDataFrame([{ p: { q: 1, r: "a" } }, { p: null }, { p: { q: 3, r: "c" } }]);
    expect(await nested.select("P.q").collect()).to.eql([{ "p.q": 1 }, { "p.q": null }, { "p.q": 3 }]);
    expect(await nested.select("p").filter(col("p.q").gt(1)).select("p.r").collect()).to.eql([{ "p.r": "c" }]);
    await failure(() => df.drop("dya"), "UNKNOWN_COLUMN", /Did you mean "day"/);
  });

  it("keeps the order of limit and filter", async () => {
    const numbers = context.createDataFrame([1, 2, 3, 4].map((n) => ({ n })));
    expect(await numbers.limit(2).filter(col("n").gt(1)).collect()).to.eql([{ n: 2 }]);
    expect(await numbers.filter(col("n").gt(1)).limit(2).collect()).to.eql([{ n: 2 }, { n: 3 }]);
  });

  it("compares each type with what its rows hold", async () => {
    for (const [name, value] of Object.entries(FULL).filter(([name]) => name !== "a")) {
      const counts = [
        col(name).eq(value),
        col(name).ne(value),
        col(name).isIn([value]),
        col(name).lt(value),
        col(name).isNull(),
      ].map((test) => df.filter(test).count());
      expect(await Promise.all(counts), name).to.eql([1, 0, 1, 0, 1]);
    }
    await failure(() => df.filter(col("i").eq("seven")), "INVALID_ARGUMENT", /cannot be compared/);
    await failure(() => df.filter(col("s").gt(5)), "INVALID_ARGUMENT", /text sorts/);
  });

  it("filters by SQL's three-valued logic", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.record({ n: fc.option(fc.nat(5)), s: fc.option(fc.constantFrom("ab", "b")) })),
        async (rows) => {
          const kept = await context
            .createDataFrame(rows, "n int, s string")
            .filter(col("n").lt(2.5).and(col("s").startsWith("a")).not())
            .collect();
          expect(kept).to.eql(rows.filter(({ n, s }) => n > 2.5 || s === "b"));
        },
      ),
    ));

  it("shows a table that fits, with control characters escaped", async () => {
    const wide = context.createDataFrame([{ n: 5, text: "日本\x1b[2J", long: "x".repeat(40), last: "z" }, { n: 100 }]);
    expect((await printed(() => wide.show({ rows: 1, width: 46 }))).split("\n")).to.eql([
      "n  text           long",
      "-  -------------  ----------------------------",
      "5  日本\\u001b[2J  xxxxxxxxxxxxxxxxxxxxxxxxxxx…",
      "1 more column: last",
      "Only the first row is shown.",
    ]);
  });
});

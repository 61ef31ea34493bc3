// A filter has two implementations: ours in the tasks, and DuckDB's once it follows a verb that is SQL.
import { expect } from "chai";
import fc from "fast-check";
import { col } from "headrace";
import { awkwardText, schemas, tables } from "../arbitraries.js";
import { quietContext } from "./support.js";

const NUMBERS = [
  0,
  -0,
  1,
  -1,
  1.5,
  127,
  128,
  0.1,
  2 ** 31,
  1e30,
  1e300,
  NaN,
  Infinity,
  -Infinity,
  "9223372036854775808",
];
const TIMES = ["0001-01-01", "1969-12-31T23:59:59.999999Z", "2024-03-17", "2024-03-17T00:00:00.000001Z", "2024-03-18"];
const TEXTS = ["", "a", "ab", "A", "é", "😀", "\uffff", "a\0b", "'; --", "$1", "?", "%", "\\"];
/** For each type, values for its cells, and more that a filter may compare them with. */
const TYPES = {
  boolean: [[true, false], []],
  byte: [[-128, 0, 1, 2, 127], NUMBERS],
  int: [[-1, 0, 1, 2, 2 ** 31 - 1], NUMBERS],
  long: [
    [-(2n ** 63n), 0n, 1n, 2n, 2n ** 53n + 1n, 2n ** 63n - 1n],
    [1.5, NaN, "1e30", "9223372036854775808"],
  ],
  float: [
    [0, -0, 0.1, 1.5, NaN, Infinity],
    [1, 2],
  ],
  double: [[0, -0, 0.1, 1.5, NaN, -Infinity], NUMBERS],
  "decimal(5,2)": [
    ["-1.00", "0.10", "1.50", "999.99"],
    ["1.505", 1000, 1.5, NaN],
  ],
  string: [TEXTS, []],
  binary: [[Uint8Array.of(), Uint8Array.of(0), Uint8Array.of(0, 255), Uint8Array.of(128)], []],
  date: [["0001-01-01", "1969-12-31", "2024-03-17", "2024-03-18"], TIMES],
  timestamp: [TIMES, [new Date(0)]],
};
const ORDERINGS = ["eq", "ne", "lt", "lte", "gt", "gte"];

describe("verbs in DuckDB", function () {
  this.timeout(120_000);
  const { context } = quietContext();

  async function expectSameRows(df, predicate, label) {
    const ids = async (frame) => (await frame.select("id").collect()).map(({ id }) => id);
    // Nothing is pushed below a limit, so DuckDB is alone with the filter.
    const [ours, theirs] = await Promise.all([
      ids(df.where(predicate)),
      ids(df.orderBy("id").limit(999).where(predicate)),
    ]);
    expect(theirs, label).to.eql(ours);
  }

  for (const [type, [cells, more]] of Object.entries(TYPES)) {
    it(`filter a ${type} as the tasks do`, async () => {
      const rows = [...cells, null].map((cell, id) => [id, cell]);
      const df = context.createDataFrame(rows, `id int, x ${type}`);
      const operands = [...cells, ...more];
      const ops = type === "string" ? [...ORDERINGS, "startsWith", "endsWith", "contains"] : ORDERINGS;
      for (const [index, operand] of operands.entries()) {
        for (const op of [ops[index % ops.length], ops[(index + 3) % ops.length]])
          await expectSameRows(df, col("x")[op](operand), `${op} ${operand}`);
      }
      const some = operands.filter((_, index) => index !== 1);
      for (const list of [[], some, Array(60).fill(some).flat()])
        await expectSameRows(df, col("x").isIn(list).not(), `not among ${list.length}`);
    });
  }

  it("compare two columns as the tasks do", async () => {
    const pairs = [
      ...Object.keys(TYPES).map((type) => [type, type]),
      ["byte", "long"],
      ["int", "float"],
      ["long", "double"],
      ["float", "double"],
      ["long", "decimal(5,2)"],
      ["decimal(5,2)", "double"],
      ["date", "timestamp"],
    ];
    for (const [left, right] of pairs) {
      const rows = [...TYPES[left][0], null].flatMap((x) => [...TYPES[right][0], null].map((y) => ({ x, y })));
      const df = context.createDataFrame(
        rows.map((row, id) => ({ id, ...row })),
        `id int, x ${left}, y ${right}`,
      );
      for (const op of ["ne", "lt"]) await expectSameRows(df, col("x")[op](col("y")), `${left} ${op} ${right}`);
    }
  });

  it("give back any table as it was, whatever its names", async () => {
    const property = fc.asyncProperty(tables(schemas(awkwardText)), async ({ schema, rows }) => {
      const numbered = rows.map((row, id) => ({ id, ...row }));
      const df = context.createDataFrame(numbered, { fields: [{ name: "id", type: "int" }, ...schema.fields] });
      const chain = df.join(df.select("id"), "id", "full").where("true").orderBy("id");
      expect(await chain.collect()).to.eql(await df.collect());
    });
    await fc.assert(property, { numRuns: 40 });
  });
});

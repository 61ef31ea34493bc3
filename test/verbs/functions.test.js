import { isMainThread } from "node:worker_threads";
import { expect } from "chai";
import { col, schemaToDDL } from "headrace";
import { failure, file } from "../support.js";
import { arrays, quietContext, spied } from "./support.js";

describe("JavaScript functions in a chain", () => {
  const { context, reports } = quietContext();
  const ROWS = [
    ["a", 1],
    ["b", 2],
    ["c", null],
  ];
  const df = context.createDataFrame(ROWS, "s string, n int");

  it("filter rows, and add or replace columns", async () => {
    const chain = df
      .where((row) => row.n)
      .withColumn("twice", "long", ({ n }) => 2 * n)
      .withColumn("s", "array<string>", ({ s, twice }) => [s, String(twice)])
      .filter(({ twice }) => twice > 2n);
    expect(schemaToDDL(chain.schema)).to.equal("s array<string>, n int, twice long");
    expect(await arrays(chain)).to.eql([[["b", "4"], 2, 4n]]);
    expect(await chain.count()).to.equal(1);
  });

  it("are not called before an action, nor for a column that nobody wants", async () => {
    const { df: source, scans } = await spied(context, "s string, n int", ROWS);
    let calls = 0;
    const added = source.withColumn("x", "int", () => ++calls);
    expect(await arrays(added.select("s").limit(2))).to.eql([["a"], ["b"]]);
    expect(calls).to.equal(0);
    expect([schemaToDDL(scans[0].columns), scans[0].limit]).to.eql(["s string", 2]);
  });

  it("let filters on other columns reach the source, and none on their own", async () => {
    const { df: source, scans } = await spied(context, "s string, n int", ROWS);
    const replaced = source.withColumn("n", "int", ({ n }) => n ?? 9).where(() => true);
    expect(await arrays(replaced.where(col("n").eq(9).and(col("s").ne("a"))))).to.eql([["c", 9]]);
    expect(scans[0].filters).to.eql([{ op: "ne", path: ["s"], operands: ["a"] }]);
  });

  it("keep a limit on its side of a filter", async () => {
    expect(await arrays(df.where(({ s }) => s > "a").limit(1))).to.eql([["b", 2]]);
    expect(
      await df
        .limit(1)
        .where(({ s }) => s > "a")
        .count(),
    ).to.equal(0);
  });

  it("run on the calling thread while workers read, as explain says", async () => {
    const threaded = quietContext({ workers: 2, splitSize: 1000 });
    const lines = Array.from({ length: 3000 }, (_, n) => `{"n":${n}}\n`).join("");
    const source = await threaded.context.read.schema("n int").json(file(`${lines}oops\n`));
    const chain = source.where(({ n }) => isMainThread && n !== null && n % 1000 === 0).select("n");
    expect(await arrays(chain)).to.eql([[0], [1000], [2000]]);
    expect(threaded.reports.map(({ counts }) => counts)).to.eql([{ "malformed-record": 1 }]);
    expect(chain.explain().split("\n").slice(1)).to.eql([
      "  columns: all 1",
      "runs on up to 2 worker threads",
      "filter by a JavaScript function",
      "select n",
      "runs on the calling thread",
    ]);
    await threaded.context.close();
  });

  it("fail the action with their exception, a promise or a value of another type", async () => {
    const cause = new RangeError("no");
    const thrower = () => {
      throw cause;
    };
    const error = await failure(df.withColumn("x", "int", thrower).collect(), "PLUGIN_FAILED", /withColumn\("x"\).*no/);
    expect(error.cause).to.equal(cause);
    await failure(df.where(async () => false).count(), "INVALID_ARGUMENT", /gave a promise/);
    await failure(df.where(async () => thrower()).count(), "INVALID_ARGUMENT", /gave a promise/);
    await failure(
      df.withColumn("x", "int", ({ s }) => s).collect(),
      "INVALID_ARGUMENT",
      /"a" in "x" is not a valid int/,
    );
    await failure(() => df.withColumn("x", () => 1), "INVALID_ARGUMENT", /a name, a type/);
    await failure(() => df.withColumn("x", "number", () => 1), "INVALID_SCHEMA", /unknown type "number"/);
  });

  it("report a value that their column rounds", async () => {
    await df.withColumn("x", "double", () => 2n ** 53n + 1n).collect();
    expect(reports.at(-1).counts).to.eql({ "changed-value": 3 });
  });
});

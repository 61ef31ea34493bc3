import { expect } from "chai";
import { col, schemaToDDL } from "headrace";
import { failure } from "../support.js";
import { node, ROOT } from "../typescript.js";
import { arrays, quietContext, spied } from "./support.js";

describe("union", () => {
  const { context, reports } = quietContext();
  const frame = (ddl, ...rows) => context.createDataFrame(rows, ddl);

  it("matches by name at every depth, widens, and fills in nulls", async () => {
    const one = frame("a int not null, s struct<x: int not null>, only string not null", [1, [2], "one"]);
    const other = frame("s struct<y: string, x: long not null>, a long not null", [["y", 4n], 3n]);
    const both = one.union(other).union(one);
    expect(schemaToDDL(both.schema)).to.equal("a long not null, s struct<x: long not null, y: string>, only string");
    const first = [1n, { x: 2n, y: null }, "one"];
    expect(await arrays(both)).to.eql([first, [3n, { x: 4n, y: "y" }, null], first]);
    expect(await arrays(both.select("s.y"))).to.eql([[null], ["y"], [null]]);
    expect(await both.where(col("only").isNull()).count()).to.equal(1);
  });

  it("pushes down to each side what means the same there, and stops at a limit", async () => {
    const left = await spied(context, "a int, b int, c int", [[1, 1, 1]]);
    const right = await spied(context, "a long, b double, c int", [[1, 1.5, 2]]);
    const both = left.df.union(right.df);
    expect(await arrays(both.where(col("a").eq(1)).where(col("b").gt(1)).select("b"))).to.eql([[1.5]]);
    expect([left, right].map(({ scans }) => scans[0].filters.map(({ path }) => path[0]))).to.eql([["a"], ["a", "b"]]);
    expect(schemaToDDL(left.scans[0].columns)).to.equal("a int, b int");
    await both.first();
    expect([left.scans.length, right.scans.length]).to.eql([2, 1]);
  });

  it("refuses types that have no wider one, and reports a value that widening changes", async () => {
    const clash = () => frame("a int").union(frame("a string"));
    await failure(clash, "INVALID_ARGUMENT", /"a": it is int in one DataFrame and string in another/);
    await failure(() => frame("a int").union(Promise.resolve()), "INVALID_ARGUMENT", /await it/);
    await frame("a long", [2n ** 53n + 1n])
      .union(frame("a double"))
      .collect();
    expect(reports.at(-1).counts).to.eql({ "changed-value": 1 });
  });

  it("takes a thousand DataFrames one by one, and those of another context", async () => {
    const parts = Array.from({ length: 1000 }, (_, a) => frame("a int", [a]));
    const all = parts.reduce((sum, part) => sum.union(part));
    expect(await parts[0].union(...parts).count()).to.equal(1001);
    const foreign = quietContext().context.createDataFrame([{ a: 1000 }]);
    expect((await arrays(all.union(foreign))).flat()).to.eql(Array.from({ length: 1001 }, (_, a) => a));
  });

  it("starts no DuckDB, and nor does a rename", () => {
    const program = `
      import { subscribe } from "node:diagnostics_channel";
      import { createContext } from "headrace";
      let children = 0;
      subscribe("child_process", () => children++);
      const df = createContext().createDataFrame([{ a: 1 }]);
      await df.withColumnRenamed("a", "b").union(df).where(() => true).collect();
      const before = children;
      await df.distinct().collect();
      console.log(before, children);`;
    expect(node(["--input-type=module", "-e", program], ROOT)).to.equal("0 1\n");
  });
});

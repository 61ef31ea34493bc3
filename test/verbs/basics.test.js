import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { expect } from "chai";
import { col, createContext, schemaToDDL, toSchema } from "headrace";
import { failure, file, folder, gather } from "../support.js";
import { arrays, quietContext, spied } from "./support.js";

describe("the verbs that need no SQL", () => {
  const { context } = quietContext();
  const df = context.createDataFrame(
    [
      ["a", "a", 1, 1n, ["x", 7]],
      ["b", "c", 3, 2n, null],
      ["d", null, null, 5n, ["y", null]],
    ],
    "src string, dst string, dpt int, n long, peer struct<ip: string, hops: int>",
  );
  const sources = async (frame) => (await frame.collect()).map(({ src }) => src).join("");

  it("list the columns, and give the first rows", async () => {
    expect(df.columns).to.eql(["src", "dst", "dpt", "n", "peer"]);
    expect(await df.select("src", "n").first({ longs: "number" })).to.eql({ src: "a", n: 1 });
    expect(await df.select("src").take(2)).to.eql([{ src: "a" }, { src: "b" }]);
    expect(await df.limit(0).first()).to.equal(undefined);
    await failure(df.take(-1), "INVALID_ARGUMENT", /whole number/);
  });

  it("select stars, columns and aliases", async () => {
    expect(df.select("*").schema).to.eql(df.schema);
    expect(await df.select(col("src"), col("peer.ip").as("ip"), [col("peer.hops")]).first()).to.eql({
      src: "a",
      ip: "x",
      "peer.hops": 7,
    });
    expect(await df.select("peer.*").collect()).to.eql([
      { ip: "x", hops: 7 },
      { ip: null, hops: null },
      { ip: "y", hops: null },
    ]);
    expect(df.select("*", col("dpt").as("port")).drop(col("peer")).columns).to.eql(["src", "dst", "dpt", "n", "port"]);
    await failure(() => df.select("src.*"), "INVALID_ARGUMENT", /no struct/);
    await failure(() => df.select("*", "src"), "INVALID_SCHEMA", /Two fields are named "src"/);
  });

  it("take a column that is named as a star for itself", () => {
    const starred = context.createDataFrame([{ "*": 1, "a.*": 2, a: { b: 3 } }]);
    expect(starred.select("*", "a.*").columns).to.eql(["*", "a.*"]);
  });

  it("rename a column in its place, and push a filter on the new name down", async () => {
    const { df: source, scans } = await spied(context, "a int, b int", [[1, 2]]);
    const renamed = source.withColumnRenamed("A", "first");
    expect(await renamed.where(col("first").eq(1)).collect()).to.eql([{ first: 1, b: 2 }]);
    expect(scans[0].filters).to.eql([{ op: "eq", path: ["a"], operands: ["1"] }]);
    await failure(() => source.withColumnRenamed("c", "d"), "UNKNOWN_COLUMN");
    await failure(() => source.withColumnRenamed("a", "b"), "INVALID_SCHEMA", /Two fields are named "b"/);
    await failure(() => df.withColumnRenamed("peer.ip", "ip"), "INVALID_ARGUMENT", /whole columns/);
  });

  it("compare two columns, with nulls as in SQL", async () => {
    expect(await sources(df.where(col("src").eq(col("dst"))))).to.equal("a");
    expect(await sources(df.where(col("src").eq(col("dst")).not()))).to.equal("b");
    expect(await sources(df.where(col("dpt").gt(col("n"))))).to.equal("b");
    expect(await sources(df.where(col("dpt").between(col("n"), col("peer.hops"))))).to.equal("a");
    expect(await sources(df.where(col("src").isIn("d", col("dst"))))).to.equal("ad");
    expect(await sources(df.where(col("src").startsWith(col("dst"))))).to.equal("a");
    await failure(() => df.where(col("src").eq(col("dpt"))), "INVALID_ARGUMENT", /compared with the int column "dpt"/);
  });

  it("never hand a provider a comparison of two columns", async () => {
    const { df: source, scans } = await spied(context, "a int, b int, c int", [[1, 1, 0]]);
    const equal = col("a").eq(col("b"));
    expect(
      await source
        .where(equal.and(col("a").gt(0)))
        .where(equal.or(col("a").lt(0)))
        .count(),
    ).to.equal(1);
    expect(scans[0].filters).to.eql([{ op: "gt", path: ["a"], operands: ["0"] }]);
    expect(schemaToDDL(scans[0].columns)).to.equal("a int, b int");
  });

  it("refuse any other object as an operand, and anything else as a filter", async () => {
    for (const operand of [{}, ["a"], new Set(["a"]), () => "a", Symbol("a"), col("a").desc()])
      await failure(() => df.where(col("src").eq(operand)), "INVALID_ARGUMENT", /compare it with a string/);
    await failure(() => df.where(col("src").isIn(new Set(["a"]))), "INVALID_ARGUMENT", /compare it with a string/);
    await failure(() => df.where(col("dpt").eq(1), col("n").eq(1)), "INVALID_ARGUMENT", /one condition/);
    for (const condition of [undefined, " ", { src: "a" }, col("src")])
      await failure(() => df.where(condition), "INVALID_ARGUMENT", /A filter takes/);
  });

  it("give rows for JSON that lose nothing", async () => {
    const row = [2n ** 63n - 1n, "2024-03-17T10:00:00.000001Z", "2024-03-17", "00ff", NaN, "1.50", [[-1n]], null];
    const odd = context.createDataFrame(
      [row],
      "l long, t timestamp, d date, b binary, x double, m decimal(3,2), a array<struct<l: long>>, none long",
    );
    const expected =
      '[{"l":"9223372036854775807","t":"2024-03-17T10:00:00.000001Z","d":"2024-03-17","b":"00ff","x":"NaN",' +
      '"m":"1.50","a":[{"l":"-1"}],"none":null}]';
    expect(JSON.stringify(await odd.collect({ json: true }))).to.equal(expected);
    expect(JSON.stringify(await gather(odd.rows({ json: true })))).to.equal(expected);
    expect(await arrays(odd.select("a", "b"), { json: true, longs: "number" })).to.eql([[[{ l: -1 }], "00ff"]]);
  });

  it("print the columns in console.log, as text", () => {
    expect(inspect(context.createDataFrame([], "`a\u001b` int, b array<long>"))).to.equal(
      "DataFrame {\n  a\\u001b: int\n  b: array<long>\n}",
    );
  });
});

describe("a schema in Spark's JSON form", () => {
  const member = (name, type, nullable = true) => ({ name, type, nullable, metadata: {} });
  const struct = (...fields) => ({ type: "struct", fields });

  it("is taken as an object and as text", async () => {
    const tags = { type: "array", elementType: struct(member("at", "timestamp_ntz")), containsNull: true };
    const schema = struct(member("id", "integer", false), member("fee", "decimal(10,2)"), member("tags", tags));
    const ddl = "id int not null, fee decimal(10,2), tags array<struct<at: timestamp>>";
    expect(schemaToDDL(toSchema(schema))).to.equal(ddl);
    const reader = quietContext().context.read.schema(`\n${JSON.stringify(schema, null, 2)}`);
    expect(await (await reader.json(file('{"id":1,"fee":2}'))).collect()).to.eql([{ id: 1, fee: "2.00", tags: null }]);
  });

  it("names the field whose type we lack", async () => {
    const map = { type: "map", keyType: "string", valueType: "string", valueContainsNull: true };
    await failure(() => toSchema(struct(member("m", map))), "INVALID_SCHEMA", /"m" has the type "map"/);
    await failure(() => toSchema(struct(member("i", "interval day"))), "INVALID_SCHEMA", /"i" has the type/);
    await failure(() => toSchema('{"type":"struct",'), "INVALID_SCHEMA", /starts as JSON/);
    await failure(() => toSchema(struct(null)), "INVALID_SCHEMA", /needs a name/);
  });
});

describe("builders and contexts", () => {
  const { context } = quietContext();
  const df = context.createDataFrame([{ a: 1 }]);

  it("write by a format's name, as they read", async () => {
    const path = join(folder(), "a.csv");
    await df.write.options({ header: true, singleFile: true }).csv(path);
    expect(readFileSync(path, "utf8")).to.equal("a\n1\n");
    for (const format of ["json", "parquet", "arrow"]) {
      const target = join(folder(), "out");
      await df.write[format](target);
      expect(await (await context.read[format](target)).count()).to.equal(1);
    }
    await failure(df.write.csv(join(folder(), "out"), { signal: AbortSignal.abort() }), "CANCELLED");
  });

  it("say that a writer never changes, where a call's result was dropped", async () => {
    const writer = df.write;
    writer.format("csv");
    writer.mode("overwrite");
    await failure(writer.save(file("")), "INVALID_ARGUMENT", /never changes/);
    await failure(writer.csv(file("")), "PATH_EXISTS", /has no mode. A writer never changes/);
    const { message } = await failure(writer.mode("error").csv(file("")), "PATH_EXISTS");
    expect(message).not.to.include("never changes");
  });

  it("take null and undefined for an option that is not set", async () => {
    const path = file("a\n1\n");
    for (const unset of [null, undefined]) {
      const reader = context.read.option("header", true).options({ corruptRecordColumnName: unset, failOn: unset });
      expect((await reader.csv(path)).columns).to.eql(["a"]);
      expect((await reader.option("HEADER", unset).csv(path)).columns).to.eql(["_c0"]);
      const written = await gather(df.write.format("csv").option("sep", unset).stream());
      expect(Buffer.concat(written).toString()).to.equal("1\n");
    }
  });

  it("close when they are disposed of", async () => {
    const own = createContext({ workers: 0 });
    const rows = own.createDataFrame([{ a: 1 }, { a: 2 }]).batches();
    await rows.next();
    await own[Symbol.asyncDispose]();
    await failure(rows.next(), "CANCELLED");
  });
});

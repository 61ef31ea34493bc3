import { expect } from "chai";
import { col, schemaToDDL } from "headrace";
import { failure, file } from "../support.js";
import { arrays, quietContext, sorted, spied } from "./support.js";

const EVENTS = "src string, dpt int, out long, peer struct<ip: string, hops: int>";
const ROWS = [
  ["b", 22, 10n, ["x", 1]],
  ["a", 80, 5n, ["y", 2]],
  ["b", 443, null, ["x", 3]],
  [null, 22, 1n, null],
];

describe("the verbs that are SQL", () => {
  const { context, reports } = quietContext();
  const frame = (ddl, ...rows) => context.createDataFrame(rows, ddl);
  const events = frame(EVENTS, ...ROWS);
  const hosts = frame("src string, dpt long", ["b", 1n], ["z", 2n], [null, 3n]);

  it("sort, with nulls last unless asked", async () => {
    const ports = async (...keys) => (await arrays(events.orderBy(...keys).select("dpt", "src"))).join(" ");
    expect(await ports("src", col("dpt").desc())).to.equal("80,a 443,b 22,b 22,");
    expect(await ports([col("src").desc(), col("dpt")])).to.equal("22,b 443,b 80,a 22,");
    expect(await ports(col("peer.hops").desc({ nulls: "first" }))).to.equal("22, 443,b 80,a 22,b");
    await failure(() => events.orderBy(), "INVALID_ARGUMENT", /orderBy takes/);
    await failure(() => events.orderBy({ src: "desc" }), "INVALID_ARGUMENT", /orderBy takes/);
    await failure(() => events.orderBy("dtp"), "UNKNOWN_COLUMN");
  });

  it("keep the order of many rows through the verbs that follow", async () => {
    const count = 300_000;
    const shuffled = Array.from({ length: count }, (_, n) => [(n * 7919) % count, "x"]);
    const many = context.createDataFrame(shuffled, "n int, s string");
    const chain = many.orderBy(col("n").desc()).where("n % 2 = 0").where(col("n").gte(10)).withColumnRenamed("n", "m");
    const values = (await chain.select("m").toArrow()).getChild("m").toArray();
    expect(values.length).to.equal(149_995);
    expect(values.findIndex((value, index) => value !== count - 2 - 2 * index)).to.equal(-1);
    expect(
      await arrays(
        chain
          .limit(5)
          .where(col("m").lt(count - 6))
          .select("m"),
      ),
    ).to.eql([[count - 8], [count - 10]]);
    expect(await chain.count()).to.equal(149_995);
  });

  it("group, count and aggregate", async () => {
    const counts = events.groupBy("src").count();
    expect(schemaToDDL(counts.schema)).to.equal("src string, count long not null");
    expect(await arrays(counts.orderBy("src"))).to.eql([
      ["a", 1n],
      ["b", 2n],
      [null, 1n],
    ]);
    const totals = events.groupBy(col("peer.ip").as("ip")).agg({
      sent: col("out").count(),
      sources: col("src").countDistinct(),
      ports: col("dpt").sum(),
      mean: col("dpt").avg(),
      least: col("peer.hops").min(),
      most: col("out").max(),
    });
    expect(await totals.where(col("ip").eq("x")).collect()).to.eql([
      { ip: "x", sent: 1n, sources: 1n, ports: 465n, mean: 232.5, least: 1, most: 10n },
    ]);
    const money = frame("m decimal(3,2), f float", ["9.99", 0.5], ["9.99", 0.25]);
    expect(await arrays(money.groupBy().agg({ m: col("m").sum(), f: col("f").sum() }))).to.eql([["19.98", 0.75]]);
    expect(await arrays(events.limit(0).groupBy().count())).to.eql([[0n]]);
  });

  it("refuse aggregates that cannot be, and a sum that a long cannot hold", async () => {
    const groups = events.groupBy("src");
    await failure(() => groups.agg({ x: col("src").sum() }), "INVALID_ARGUMENT", /sum\(\) is for numbers/);
    await failure(() => groups.agg({ dpt: "max" }), "INVALID_ARGUMENT", /agg takes an object/);
    await failure(() => groups.agg(col("dpt").max()), "INVALID_ARGUMENT", /agg takes an object/);
    await failure(() => groups.count().groupBy("count").count(), "INVALID_ARGUMENT", /key named "count"/);
    const huge = frame("n long", [2n ** 63n - 1n], [1n]).groupBy();
    await failure(huge.agg({ n: col("n").sum() }).collect(), "QUERY_FAILED", /out of range/);
  });

  it("drop repeated rows, by all their columns", async () => {
    expect(await sorted(events.select("dpt").distinct())).to.eql([[22], [443], [80]]);
    expect(await sorted(events.union(events).distinct().select("dpt"))).to.eql([[22], [22], [443], [80]]);
    await failure(() => events.distinct("dpt"), "INVALID_ARGUMENT", /by all the columns/);
    expect(await events.select().distinct().collect()).to.eql([{}]);
  });

  it("join in every way, and never match a null key", async () => {
    const left = events.select("src", "dpt");
    const joined = async (how) => (await sorted(left.join(hosts, "src", how))).join(" ");
    expect(left.join(hosts, "src").columns).to.eql(["src", "dpt", "dpt_1"]);
    expect(await joined()).to.equal("b,22,1 b,443,1");
    expect(await joined("left")).to.equal(",22, a,80, b,22,1 b,443,1");
    expect(await joined("right_outer")).to.equal(",,3 b,22,1 b,443,1 z,,2");
    expect(await joined("full")).to.equal(",,3 ,22, a,80, b,22,1 b,443,1 z,,2");
    expect(await joined("semi")).to.equal("b,22 b,443");
    expect(await joined("anti")).to.equal(",22 a,80");
    expect(await sorted(frame("dpt int", [2]).join(hosts, ["dpt"], "full").select("dpt"))).to.eql([[1n], [2n], [3n]]);
  });

  it("join on a predicate, on a nested field, and across contexts", async () => {
    const on = col("peer.hops")
      .eq(col("dpt_1"))
      .and(col("src").ne(col("src_1")));
    expect(await arrays(events.join(hosts, on).select("src", "src_1"))).to.eql([["a", "z"]]);
    const foreign = quietContext().context.createDataFrame([{ peer: { ip: "y" }, owner: "ops" }]);
    expect(await arrays(events.join(foreign, "peer.ip").select("dpt", "peer_1.ip", "owner"))).to.eql([
      [80, "y", "ops"],
    ]);
  });

  it("refuse joins that would be wrong", async () => {
    await failure(() => events.join(hosts, col("src").eq(col("src"))), "INVALID_ARGUMENT", /each side/);
    await failure(() => events.join(hosts), "INVALID_ARGUMENT", /join takes a DataFrame, then/);
    await failure(() => events.join(hosts, "out"), "UNKNOWN_COLUMN");
    await failure(() => events.join(hosts, "src", "sideways"), "INVALID_ARGUMENT", /one of inner/);
    await failure(() => events.join(frame("src int"), "src"), "INVALID_ARGUMENT", /string on the left and int/);
  });

  it("filter by SQL text, with parameters as they were when it was given", async () => {
    const params = ["b'; --"];
    const chain = events.where("dpt < $top -- low", { top: 100 }).where("`src` = left(?, 1)", params);
    params[0] = "a";
    expect(await arrays(chain.select("dpt"))).to.eql([[22]]);
    await failure(events.where("dtp = 22").count(), "UNKNOWN_COLUMN", /"dtp" not found/);
    await failure(events.where("dpt = ? OR dpt = ?", [22]).count(), "QUERY_FAILED", /\$2 of a filter has no value/);
    await failure(events.where("dpt = $port", { dpt: 22 }).count(), "QUERY_FAILED", /\$port of a filter has no value/);
    await failure(events.where("dpt = = 22").count(), "SYNTAX_ERROR", /dpt = = 22/);
    await failure(events.where("true) OR (true").count(), "SYNTAX_ERROR", /stray "\)"/);
    await failure(events.where("true; DROP VIEW v").count(), "SYNTAX_ERROR", /stray ";"/);
  });

  it("keep the views that a filter's text was written against", async () => {
    hosts.createOrReplaceTempView("known");
    events.where("src IN (SELECT src FROM known)").createOrReplaceTempView("known");
    expect(await (await context.sql("FROM known")).count()).to.equal(2);
  });

  it("query a DataFrame as self, and leave no view behind", async () => {
    const [one, other] = await Promise.all([
      events.orderBy("dpt").sql("SELECT max(dpt) AS n FROM self WHERE dpt < ?", [100]),
      hosts.sql("SELECT count(*) AS n FROM SELF a, self b"),
    ]);
    expect([await arrays(one), await arrays(other)]).to.eql([[[80]], [[9n]]]);
    await failure(context.sql("FROM self"), "INVALID_ARGUMENT", /no view "self"/);
  });

  it("sort as text what a query gave as strings, and pass its other types on", async () => {
    const odd = await context.sql(
      "SELECT * FROM (VALUES (INTERVAL 10 DAY, MAP {'k': 1}), (INTERVAL 9 DAY, MAP {})) AS v(wait, tags)",
    );
    expect(await arrays(odd.limit(2).orderBy("wait"))).to.eql([
      ["10 days", [{ key: "k", value: 1 }]],
      ["9 days", []],
    ]);
  });

  it("keep names that SQL cannot tell apart", async () => {
    const row = { Cat: 1, cat: 2, "": 3, 'a"b\0': { X: 4, x: 5, none: {} }, "#1": 6 };
    const odd = context.createDataFrame([row]);
    const before = reports.length;
    expect(await odd.orderBy("cat").distinct().where("cat = 2").collect()).to.eql([row]);
    expect(await odd.groupBy("cat", 'a"b\0.x').count().collect()).to.eql([{ cat: 2, 'a"b\0.x': 5, count: 1n }]);
    expect(await odd.where("Cat = 1").where("cat = 2").count()).to.equal(1);
    expect(reports.slice(before)).to.eql([]);
    expect(
      await context
        .createDataFrame([{ s: { X: 4, x: 5 } }])
        .where("s.x_1 = 5")
        .where("s.x = 4")
        .count(),
    ).to.equal(1);
    expect(reports.at(-1).counts).to.eql({ "ambiguous-column": 1 });
  });

  it("report their sources' problems once, and fail on them if asked", async () => {
    const path = file('{"a":1}\noops\n');
    const before = reports.length;
    const bad = await context.read.schema("a int").json(path);
    await bad
      .distinct()
      .where(() => true)
      .union(bad)
      .orderBy("a")
      .collect();
    expect(reports.slice(before).map(({ counts }) => counts)).to.eql([{ "malformed-record": 2 }]);
    const strict = await context.read.option("failOn", "any").json(path);
    await failure(strict.orderBy("a").collect(), "MALFORMED_RECORD");
    await failure(bad.orderBy("a").collect({ signal: AbortSignal.abort() }), "CANCELLED");
  });
});

describe("a chain of verbs", () => {
  const { context } = quietContext();

  it("reads nothing before an action, then only the fields and rows that it needs", async () => {
    const events = await spied(context, EVENTS, ROWS);
    const hosts = await spied(context, "src string, owner string, rack int", [["b", "ops", 1]]);
    const chain = events.df
      .join(hosts.df, "src")
      .orderBy("dpt")
      .where("dpt < 100")
      .groupBy("owner", "peer.ip")
      .count()
      .where(col("owner").isIn("ops", "dev"));
    expect([events.scans, hosts.scans]).to.eql([[], []]);
    expect(await arrays(chain)).to.eql([["ops", "x", 1n]]);
    expect(schemaToDDL(events.scans[0].columns)).to.equal("src string, dpt int, peer struct<ip: string>");
    expect(events.scans[0].filters).to.eql([{ op: "lt", path: ["dpt"], operands: ["100"] }]);
    expect(schemaToDDL(hosts.scans[0].columns)).to.equal("src string, owner string");
    expect(hosts.scans[0].filters).to.eql([{ op: "in", path: ["owner"], operands: ["ops", "dev"] }]);
  });

  it("pushes down dates and times", async () => {
    const { df, scans } = await spied(context, "day date, at timestamp", []);
    await df
      .distinct()
      .where(
        col("day")
          .eq("2024-03-17")
          .and(col("at").lt(new Date(0))),
      )
      .count();
    expect(scans[0].filters.map(({ operands }) => operands[0])).to.eql(["2024-03-17", "1970-01-01T00:00:00.000Z"]);
  });

  it("is one query, also as a view and after sql()", async () => {
    const { df } = await spied(context, EVENTS, ROWS);
    const counts = (await df.sql("FROM self")).where(col("dpt").gt(0)).groupBy("src").count();
    const chain = counts.union(counts).orderBy(col("count").desc()).where(col("count").gt(0)).limit(1);
    chain.createOrReplaceTempView("top");
    const [{ explain_value: plan }] = await (await context.sql("EXPLAIN FROM top")).collect();
    expect(plan).to.include("TOP_N").and.include("UNION").and.include("GROUP_BY");
    expect(await arrays(chain)).to.eql([["b", 2n]]);
  });

  it("takes any number of renames, and refuses at once to grow past its limits", async () => {
    const repeat = (count, verb) =>
      Array.from({ length: count }).reduce(verb, context.createDataFrame([{ a0: 1 }]).distinct());
    expect(await repeat(500, (df, _, n) => df.withColumnRenamed(`a${n}`, `a${n + 1}`)).collect()).to.eql([{ a500: 1 }]);
    expect(
      await repeat(99, (df) => df.where("a0 > 0"))
        .where(() => true)
        .where(col("a0").gt(0))
        .count(),
    ).to.equal(1);
    await failure(() => repeat(100, (df) => df.distinct()), "LIMIT_EXCEEDED", /100 verbs in a row/);
    await failure(() => repeat(30, (df) => df.join(df, "a0")), "LIMIT_EXCEEDED", /900 with those of its joins/);
  });

  it("is explained from its sources down", () => {
    const df = context.createDataFrame(ROWS, EVENTS).where(col("dpt").eq(22));
    const chain = df.join(df.select("src").distinct(), "src", "semi").orderBy(col("out").desc()).limit(1);
    const scan = [
      "  scan 4 rows in memory",
      "    columns: those that the query uses",
      "    pushed filter: dpt eq 22",
      "  filter dpt eq 22",
    ];
    const runs = "  runs on the calling thread, because of live objects, which cannot leave it: the rows";
    expect(chain.explain().split("\n")).to.eql([
      ...["input 1", ...scan, runs],
      ...["input 2", ...scan, "  select src", runs, "  distinct"],
      ...["semi join on src", "sort by out desc", "limit 1"],
      "runs as one query in DuckDB, which may push down more filters",
    ]);
  });
});

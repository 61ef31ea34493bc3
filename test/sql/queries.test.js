import { expect } from "chai";
import { createContext } from "headrace";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { headrace } from "../command.js";
import { failure, file, folder } from "../support.js";

const event = (src, dpt) => `CEF:0|V|P|1|100|name|5|src=${src} dpt=${dpt}\n`;

describe("SQL", function () {
  this.timeout(60_000);
  const root = folder({
    "logs/month=1/a.log.gz": gzipSync(event("10.0.0.1", 22) + event("10.0.0.2", 22) + event("10.0.0.1", 80)),
    "logs/month=2/b.log": event("10.0.0.1", 22),
    "hosts.csv": "ip,owner\n10.0.0.1,ops\n10.0.0.9,lab\n",
  });
  const logs = `cef.\`${root}/logs\``;
  let context, reports;
  const rows = async (text, params) =>
    (await (await context.sql(text, params)).collect({ longs: "number" })).map(Object.values);
  beforeEach(() => {
    reports = [];
    context = createContext({ workers: 0, onReport: (report) => reports.push(report) });
  });
  afterEach(() => context.close());

  /** Registers a format of counted rows, and returns what its scans were asked for. */
  async function counter(batches = 3) {
    const log = { scans: [], batches: 0, open: 0 };
    const { batchFromRows, toSchema } = await import("headrace");
    const schema = toSchema("n int, odd boolean, name string");
    await context.register({
      apiVersion: 1,
      name: "counter",
      inferSchema: () => ({ schema }),
      planPartitions: (scan) => (log.scans.push(scan), { partitions: [0] }),
      *readPartition() {
        log.open++;
        try {
          for (let n = 0; n < batches; n++, log.batches++)
            yield batchFromRows(schema, Array(1000).fill([n, n % 2 === 1, `row ${n}`]));
        } finally {
          log.open--;
        }
      },
    });
    return log;
  }

  it("groups the rows of a path", async () => {
    const text = `SELECT src, count(*) AS n FROM cef.\`${root}/logs/month=*/*\` WHERE dpt = 22 GROUP BY src ORDER BY src`;
    expect(await rows(text)).to.deep.equal([
      ["10.0.0.1", 2],
      ["10.0.0.2", 1],
    ]);
  });

  it("joins formats, views and a table to itself", async () => {
    await context.sql(`CREATE TEMPORARY VIEW hosts USING csv OPTIONS (path '${root}/hosts.csv', header = true)`);
    const text = `SELECT owner, count(dpt) FROM HOSTS h LEFT JOIN ${logs} ON src = h.ip GROUP BY 1 ORDER BY 1`;
    expect(await rows(text)).to.deep.equal([
      ["lab", 0],
      ["ops", 3],
    ]);
    const twice = `SELECT count(*) FROM ${logs} a JOIN ${logs} b ON a.src = b.src WHERE a.dpt = 80 AND b.dpt = 22`;
    expect(await rows(twice)).to.deep.equal([[2]]);
    expect(await rows(`SELECT owner FROM hosts LEFT JOIN ${logs} ON src = ip WHERE dpt IS NULL`)).to.deep.equal([
      ["lab"],
    ]);
  });

  it("creates, replaces and drops views, which a WITH may hide", async () => {
    await context.sql(`CREATE TEMP VIEW v (src string, dpt long) USING cef OPTIONS ("path" "${root}/logs")`);
    await failure(context.sql("CREATE TEMP VIEW v AS SELECT 1"), "INVALID_ARGUMENT", /OR REPLACE/);
    expect(await rows("WITH v AS (SELECT max(dpt) AS m FROM v) SELECT m FROM v")).to.deep.equal([[80]]);
    const recursive =
      "WITH RECURSIVE v(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM v WHERE n < 3) SELECT sum(n) FROM v";
    expect(await rows(recursive)).to.deep.equal([[6]]);
    expect(await rows("CREATE OR REPLACE TEMP VIEW v AS SELECT min(dpt) AS m FROM v; FROM v;")).to.deep.equal([[22]]);
    expect((await rows("DESCRIBE v")).map((row) => row.slice(0, 2))).to.deep.equal([["m", "BIGINT"]]);
    await context.sql("DROP VIEW v; DROP VIEW IF EXISTS v");
    await failure(context.sql("FROM v"), "INVALID_ARGUMENT", /no view "v"/);
  });

  it("leaves backticks and semicolons alone in strings and comments", async () => {
    const text = `SELECT 'é\`a;''\`' /* \` /* ; */ */, $$\`$$, E'\\'\`' -- \`\n, count(*) FROM\u00a0${logs}`;
    expect(await rows(text)).to.deep.equal([["é`a;'`", "`", "'`", 4]]);
  });

  it("prunes columns, and pushes down the filters that are safe", async () => {
    const log = await counter();
    const text = "SELECT count(*) FROM counter.`x` WHERE 0 < n AND n IN (?, 2) AND n + 1 = 2 AND (n = 1 OR n % 2 = 1)";
    expect(await rows(text, [1])).to.deep.equal([[1000]]);
    expect(log.scans).to.have.length(1);
    expect(log.scans[0].columns.fields.map(({ name }) => name)).to.deep.equal(["n"]);
    expect(log.scans[0].filters).to.have.deep.members([
      { op: "gt", path: ["n"], operands: ["0"] },
      { op: "in", path: ["n"], operands: ["1", "2"] },
    ]);
  });

  it("orders pushed text as DuckDB does", async () => {
    context.createDataFrame([{ s: "\uffff" }, { s: "😀" }]).createOrReplaceTempView("t");
    expect(await rows("SELECT s FROM t WHERE s > ?", ["\uffff"])).to.deep.equal([["😀"]]);
  });

  it("does not open directories that a filter rules out, and passes on a source's error", async () => {
    const path = folder({ "day=1/a.log": event("a", 1), "day=2/b.log.gz": gzipSync(event("b", 2)).subarray(0, 30) });
    await context.sql(`CREATE TEMP VIEW v (dpt int) USING cef OPTIONS (path '${path}')`);
    expect(await rows("SELECT dpt FROM v WHERE day = 1")).to.deep.equal([[1]]);
    await failure(rows("SELECT dpt FROM v"), "CORRUPT_FILE", /b\.log\.gz/);
  });

  it("stops an endless source at a LIMIT", async () => {
    const log = await counter(Infinity);
    expect(await rows("SELECT n FROM counter.`x` WHERE odd LIMIT 2")).to.deep.equal([[1], [1]]);
    expect(log.batches).to.be.below(20);
    for await (const { n } of await context.sql("FROM counter.`x`")) if (n === 5) break;
    expect(log.open).to.equal(0);
  });

  it("cancels a query that reads, and one that computes", async () => {
    const log = await counter(Infinity);
    for (const from of ["counter.`x`", "range(1000000000000000) AS r(n)"]) {
      const df = await context.sql(`SELECT sum(n) FROM ${from}`);
      await failure(df.collect({ signal: AbortSignal.timeout(100) }), "CANCELLED");
    }
    expect(log.open).to.equal(0);
    expect(await rows("SELECT 1")).to.deep.equal([[1]]);
  });

  it("fails when an error comes late in a streamed result", async () => {
    const text = "SELECT CASE WHEN n < 900000 THEN n ELSE error('late') END FROM range(1000000) AS r(n)";
    await failure((await context.sql(text)).count(), "QUERY_FAILED", /late/);
  });

  it("reports the problems of all its sources once", async () => {
    const bad = `cef.\`${file(`${event("a", 1)}nonsense\n`)}\``;
    await rows(`SELECT dpt FROM ${bad} UNION ALL SELECT dpt FROM ${bad}`);
    expect(reports.map(({ counts }) => counts)).to.deep.equal([{ "malformed-record": 2 }]);
  });

  it("explains mistakes", async () => {
    await failure(context.sql("SELECT 'é',\n  1 FORM t"), "SYNTAX_ERROR", /line 2, column 10.*\n {2}1 FORM t\n {9}\^/);
    await failure(context.sql("SELECT `a"), "SYNTAX_ERROR", /never closed/);
    await failure(context.sql(`SELECT dtp FROM ${logs}`), "UNKNOWN_COLUMN", /"dpt"/);
    await failure(context.sql("FROM ceff.`x`"), "UNKNOWN_FORMAT", /cef/);
    await failure(context.sql("INSTALL httpfs"), "INVALID_ARGUMENT", /Only queries/);
    const { message } = await failure(
      context.sql("CREATE VIEW v USING csv OPTIONS (password 'hush' x)"),
      "SYNTAX_ERROR",
    );
    expect(message).not.to.include("hush");
  });

  it("runs from the command line, giving each option to the sources that know it", async () => {
    const text = `SELECT owner, dpt FROM ${logs} JOIN csv.\`${root}/hosts.csv\` ON ip = src WHERE dpt = $port`;
    const { stdout } = await headrace(["sql", text, "-o", "header=true", "-p", "port=80", "--to", "csv"]);
    expect(stdout).to.equal("owner,dpt\nops,80\n");
    const output = join(folder(), "out.parquet");
    await headrace(["convert", `${root}/logs`, output]);
    expect((await headrace(["count", output])).stdout).to.equal("4\n");
  });
});

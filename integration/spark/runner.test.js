import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { sparkRunner } from "@headrace/spark";
import { expect } from "chai";
import { col, createContext, quenya } from "headrace";
import { headrace } from "../../test/command.js";
import { failure, file, folder } from "../../test/support.js";
import { upload } from "../../test/webhdfs/contract.js";
import { startCluster } from "../hdfs/cluster.js";
import { CALL_OPTIONS, calls, CHARGES, CONF, EVENTS, events, executorLogs, here } from "./support.js";
import { MASTER, SECRET, SUMMARY_OPTIONS } from "./support.js";
import { checkTypesOnRunner } from "./types.js";

const upTo = (length) => Array.from({ length }, (_, index) => index);
const isRunning = (pid) => existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));

async function until(condition) {
  while (!condition()) await setTimeout(50);
}

describe("sparkRunner, on two executors", function () {
  this.timeout(300_000);
  const [log, reports, progress] = [[], [], []];
  const local = createContext({ workers: 0, onReport: (report) => reports.push(report) });
  const spark = createContext({
    runner: sparkRunner({ master: MASTER, conf: CONF, env: ["NUMBERS_TOKEN"], onLog: (line) => log.push(line) }),
    onReport: (report) => reports.push(report),
    onProgress: (state) => progress.push(state),
  });
  const numbers = (options = {}) => spark.read.format("numbers").options(options).load();
  const readBack = async (path, column) =>
    (await (await local.read.json(path)).collect()).map((row) => Number(row[column])).sort((a, b) => a - b);

  async function sameRows(load) {
    const rows = await (await load(spark.read.option("partitions", 5))).collect();
    expect(rows).to.eql(await (await load(local.read)).collect());
    return rows;
  }

  before(() => spark.register(here("numbers.js")));
  beforeEach(() => (reports.length = progress.length = 0));
  after(() => spark.close());

  it("reads CEF as it is read locally, in order", async () => {
    const rows = await sameRows((read) => read.option("pivotFields", true).cef(events));
    expect(rows.map(({ spt }) => spt)).to.eql(upTo(EVENTS));
  });

  it("reads nested ASN.1 with custom decoders", async () => {
    const [{ call }] = await sameRows((read) => read.options(CALL_OPTIONS).asn1(calls));
    expect(call.cell).to.have.keys("area", "id");
    const [summary] = await sameRows((read) => read.options(SUMMARY_OPTIONS).asn1(calls));
    expect(summary).to.eql({ kind: "call", members: 6 });
  });

  it("reads every type", () => checkTypesOnRunner(spark));

  it("runs a Quenya step", async () => {
    const flatten = async (read) =>
      quenya.execute(quenya.compile(CHARGES), await read.options(CALL_OPTIONS).asn1(calls));
    const rows = await sameRows(flatten);
    expect(rows[0]).to.have.keys("imsi", "answered", "item", "cents");
    expect(await (await flatten(spark.read)).count()).to.equal(rows.length);
  });

  it("parses a column", async () => {
    const lines = readFileSync(events, "utf8").trimEnd().split("\n");
    const exported = file(lines.map((_raw) => `${JSON.stringify({ _raw })}\n`).join(""));
    const rows = await sameRows(async (read) => (await (await read.json(exported)).parse("_raw", "cef")).select("spt"));
    expect(rows.map(({ spt }) => spt)).to.eql(upTo(EVENTS));
  });

  it("counts, and brings home progress and reports", async () => {
    const text = `${readFileSync(events, "utf8")}not an event\n`;
    const df = await spark.read.options({ partitions: 4, mode: "dropmalformed" }).cef(file(text));
    expect(await df.filter(col("dpt").eq(22)).count()).to.equal(EVENTS / 3);
    expect(reports.map(({ counts }) => counts)).to.eql([{ "malformed-record": 1 }]);
    const size = Buffer.byteLength(text);
    expect(progress).to.have.length(4);
    expect(progress.at(-1)).to.eql({ bytesRead: size, totalBytes: size, rows: EVENTS / 3 });
  });

  it("stops at a limit, and writes a single file", async () => {
    const path = join(folder(), "first.csv");
    const df = await spark.read.option("partitions", 5).cef(events);
    await df.select("spt").limit(3).write.format("csv").options({ singleFile: true, header: false }).save(path);
    expect(readFileSync(path, "utf8")).to.equal("0\n1\n2\n");
  });

  it("brings home an error with its code and place", async () => {
    const path = file("not an event\n");
    const df = await spark.read.schema("spt int").option("mode", "failfast").cef(path);
    expect((await failure(df.collect(), "MALFORMED_RECORD")).place.file).to.equal(path);
  });

  it("retries a task that is killed while it writes, and neither loses nor doubles a row", async () => {
    const [marker, parent] = [join(folder(), "killed"), folder()];
    await (await numbers({ fault: "killOnce", marker })).write.format("json").save(join(parent, "out"));
    expect(existsSync(marker)).to.equal(true);
    expect(await readBack(join(parent, "out"), "n")).to.eql(upTo(400));
    expect(progress.at(-1).rows).to.equal(400);
    expect(readdirSync(parent)).to.eql(["out"]);
  });

  it("fails if Node ends early, even with the exit code of success", async () =>
    failure((await numbers({ fault: "exit" })).collect(), "WORKER_FAILED", /before it had finished \(exit code 0\)/));

  it("stops the job when cancelled, and leaves no output", async () => {
    const [marker, parent, controller] = [file(""), folder(), new AbortController()];
    const df = await numbers({ fault: "hang", marker });
    const cancelled = failure(df.write.format("json").save(join(parent, "out"), controller), "CANCELLED");
    await until(() => readFileSync(marker).length > 0);
    controller.abort();
    await cancelled;
    await until(() => !isRunning(readFileSync(marker, "utf8")));
    expect(readdirSync(parent)).to.eql([]);
  });

  it("says what an executor lacks", async () => {
    const input = file(readFileSync(events));
    const df = await spark.read.cef(input);
    rmSync(input);
    await failure(df.count(), "PATH_NOT_FOUND", /Every executor must reach the input and output/);

    const module = `file://${input}.js`;
    const step = { description: "absent", module, args: null, inputs: [], schema: df.schema };
    await failure(df.transform(step).count(), "PLUGIN_FAILED", /input\.js: this module is missing on the executor/);
  });

  it("uses both executors, and gives them secrets that reach no log", async () => {
    process.env.NUMBERS_TOKEN = SECRET;
    const rows = await (await numbers({ token: SECRET })).collect();
    expect(new Set(rows.map(({ executor }) => executor)).size).to.equal(2);
    expect(rows[0].secrets).to.equal(`${SECRET} ${SECRET}`);
    await failure((await numbers({ token: SECRET, fault: "exit" })).count(), "WORKER_FAILED");
    expect(log.join("\n")).to.include("Lost task").and.not.include(SECRET);
    expect(executorLogs()).to.include("What a plugin prints").and.not.include(SECRET);
  });

  it("reads from and writes to a real HDFS", async () => {
    const hdfs = await startCluster(65_536);
    try {
      process.env.HADOOP_USER_NAME = hdfs.superuser;
      const url = (path) => `webhdfs://${hdfs.nameNodes.join(",")}${path}`;
      await upload(url("/logs/events.cef"), readFileSync(events, "utf8"), {});
      const df = await spark.read.option("partitions", 3).cef(url("/logs"));
      await df.write.format("json").partitionBy("dpt").save(url("/out"));
      expect(await readBack(url("/out"), "spt")).to.eql(upTo(EVENTS));
    } finally {
      delete process.env.HADOOP_USER_NAME;
      await hdfs.stop();
    }
  });
});

describe("--spark", () => {
  it("runs a command's tasks under Spark", function () {
    this.timeout(300_000);
    const args = ["cat", "any", "--plugin", here("numbers.js"), "-f", "numbers", "--spark", "local[2]"];
    const { stdout, stderr, status } = headrace(args, { timeout: 280_000 });
    expect(status, stderr).to.equal(0);
    const rows = stdout.trim().split("\n").map(JSON.parse);
    expect(rows.map(({ n }) => n)).to.eql(upTo(400));
    expect(rows[0].executor).to.be.above(1);
  });
});

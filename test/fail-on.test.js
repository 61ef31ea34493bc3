import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect } from "chai";
import { createContext } from "headrace";
import { BIN, headrace } from "./command.js";
import { failure, file, folder, gather } from "./support.js";

const event = (port) => `CEF:0|v|p|1|s|n|3|dpt=${port}\n`;
const SOUND = file(event(1).repeat(300), "sound.cef");
const BAD_VALUE = file(event(1).repeat(300) + event("x"), "bad.cef");

describe("failOn", function () {
  this.timeout(60_000);
  const quiet = (settings) => createContext({ workers: 0, onReport: () => undefined, ...settings });

  it("fails every action on its kinds alone, as a setting or an option, and still reports", async () => {
    const reports = [];
    const context = quiet({
      failOn: ["malformed-record", "bad-value"],
      onReport: ({ counts }) => reports.push(counts),
    });
    const error = await failure(
      (await context.read.cef(BAD_VALUE)).collect(),
      "MALFORMED_RECORD",
      /failOn.*bad-value \(1\).*line 301/,
    );
    expect([error.place.file, reports]).to.eql([BAD_VALUE, [{ "bad-value": 1 }]]);
    await failure(
      gather((await quiet().read.option("FAILON", "Any").cef(BAD_VALUE)).write.format("csv").stream()),
      "MALFORMED_RECORD",
    );
    for (const failOn of ["none", "skipped-file, unknown-field"])
      expect(await (await context.read.option("failOn", failOn).cef(BAD_VALUE)).collect()).to.have.length(301);
  });

  it("commits nothing, in any mode or form, on any thread", async () => {
    const context = quiet({ workers: 2, splitSize: 2000, failOn: "any" });
    const df = await context.read.cef(BAD_VALUE);
    for (const [mode, singleFile, format] of [
      ["append", false, "json"],
      ["overwrite", false, "csv"],
      ["overwrite", true, "parquet"],
    ]) {
      const root = folder({ "out/old": "old" });
      await failure(df.write.format(format).mode(mode).options({ singleFile }).save(`${root}/out`), "MALFORMED_RECORD");
      expect(readdirSync(root, { recursive: true })).to.eql(["out", "out/old"]);
    }
    await context.close();
  });

  it("covers the problems of a listing and of a writer", async () => {
    const context = quiet({ failOn: "any" });
    await failure(
      (await context.read.cef(folder({ a: event(1), "sub/b": "" }))).count(),
      "MALFORMED_RECORD",
      /skipped-directory/,
    );
    await failure(
      context
        .createDataFrame([{ a: "=1" }])
        .write.format("csv")
        .save(`${folder()}/out`),
      "MALFORMED_RECORD",
      /escaped-formula/,
    );
  });

  it("fails a query by its source's option, which wins over the setting", async () => {
    const query = async (context, failOn) =>
      (await context.sql(`SELECT max(dpt) AS n FROM cef.\`${BAD_VALUE}\``, [], { readOptions: { failOn } })).collect();
    await failure(query(quiet(), "any"), "MALFORMED_RECORD", /bad-value/);
    await failure(query(quiet({ failOn: "any" })), "MALFORMED_RECORD", /bad-value/);
    expect(await query(quiet({ failOn: "any" }), "none")).to.eql([{ n: 1 }]);
  });

  it("refuses a near miss", async () => {
    await failure(() => createContext({ failOn: "malformed" }), "INVALID_OPTION", /mean "malformed-record"/);
    await failure(quiet().read.option("failOn", "bad-values").cef(SOUND), "INVALID_OPTION", /mean "bad-value"/);
  });
});

describe("an unattended command", () => {
  function convert(input, ...flags) {
    const root = folder();
    const { status, stderr } = headrace([
      "convert",
      input,
      `${root}/out.csv`,
      "--report",
      `${root}/report.json`,
      ...flags,
    ]);
    const report = existsSync(`${root}/report.json`) ? JSON.parse(readFileSync(`${root}/report.json`)) : undefined;
    return { status, stderr, report, isWritten: existsSync(`${root}/out.csv`) };
  }

  it("writes in spite of problems, and names --fail-on", () => {
    const result = convert(BAD_VALUE);
    expect(result).to.include({ status: 0, isWritten: true });
    expect(result.stderr).to.match(/bad-value \(1\).*\n.*--fail-on/);
    expect(result.report.examples[0]).to.include({ kind: "bad-value", file: BAD_VALUE, line: 301 });
  });

  it("exits with 1 under --fail-on, and writes only its report", () => {
    const result = convert(BAD_VALUE, "--fail-on", "bad-value");
    expect(result).to.include({ status: 1, isWritten: false });
    expect([result.report.counts, result.report.error.code]).to.eql([{ "bad-value": 1 }, "MALFORMED_RECORD"]);
  });

  it("writes an empty report of a clean run", () => {
    expect(convert(SOUND, "--fail-on", "any")).to.eql({
      status: 0,
      stderr: "",
      isWritten: true,
      report: { counts: {}, examples: [] },
    });
  });

  it("does nothing if a kind is unknown, or the report has nowhere to go", () => {
    expect(convert(SOUND, "--fail-on", "errors")).to.include({ status: 2, isWritten: false });
    for (const report of [`${folder()}/missing/report.json`, SOUND])
      expect(convert(SOUND, "--report", report)).to.include({ status: 1, isWritten: false });
  });

  it("escapes control characters in names, in DDL that it reads back", () => {
    const path = file(JSON.stringify({ "a\x1b[2J`\\u0041\x9b": 1 }), "a.json");
    const ddl = headrace(["schema", path, "--to", "ddl"]).stdout;
    expect(ddl).to.equal("e`a\\u001b[2J``\\\\u0041\\u009b` long\n");
    expect(headrace(["cat", path, "--schema", ddl, "--fail-on", "any"]).stdout).to.equal(
      '{"a\\u001b[2J`\\\\u0041\x9b":1}\n',
    );
    expect(headrace(["schema", path, "--to", "json"]).stdout).to.not.match(/[^\P{Cc}\n]/u);
  });

  it("names the cause and the flag where address space is limited", () => {
    const limited = (flags) =>
      spawnSync(
        "bash",
        ["-c", `ulimit -v 8000000 && exec "$0" ${flags} "$1" count "$2"`, process.execPath, BIN, SOUND],
        { encoding: "utf8" },
      );
    expect(limited("").stderr).to.match(/ulimit -v.*--disable-wasm-trap-handler/);
    expect(limited("--disable-wasm-trap-handler").stdout).to.equal("300\n");
  });
});

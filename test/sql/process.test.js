import { expect } from "chai";
import { createContext } from "headrace";
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { failure, folder } from "../support.js";
import { childrenOf, procFile } from "./processes.js";

const ROOT = join(import.meta.dirname, "../..");
const ENDLESS = "SELECT sum(n) FROM range(1000000000000000) AS r(n)";

/** Only Linux shows processes as files. Elsewhere the tests that look at them are not defined. */
const onLinux = process.platform === "linux" ? it : () => undefined;

const children = () => childrenOf("self");
const isDuckDb = (id) => procFile(`${id}/cmdline`).includes("process/main.js");

async function eventually(check) {
  while (!check()) await setTimeout(50);
}

function runProgram(text, options = {}) {
  return spawnSync(process.execPath, ["--input-type=module", "-e", text], {
    cwd: ROOT,
    encoding: "utf8",
    timeout: 50_000,
    ...options,
  });
}

describe("DuckDB's process", function () {
  this.timeout(60_000);

  onLinux("fails its jobs if it dies, and is replaced", async () => {
    const context = createContext({ workers: 0 });
    const failing = failure((await context.sql(ENDLESS)).collect(), "WORKER_FAILED", /SIGKILL/);
    await context.sql("SELECT 1");
    for (const id of children().filter(isDuckDb)) process.kill(Number(id), "SIGKILL");
    await failing;
    expect(await (await context.sql("SELECT 1 AS n")).collect()).to.deep.equal([{ n: 1 }]);
  });

  onLinux("ends with a program that exits in the middle of a query", async () => {
    const { stdout, status } = runProgram(`
      import { sql } from "headrace";
      import { readFileSync } from "node:fs";
      void (await sql("${ENDLESS}")).collect();
      await sql("SELECT 1");
      console.log(readFileSync("/proc/thread-self/children", "utf8"));
      process.exit(3);`);
    expect([status, Number(stdout) > 0]).to.deep.equal([3, true]);
    await eventually(() => !isDuckDb(Number(stdout)));
  });

  it("does not keep a program alive for a result that it has abandoned", () => {
    const { stdout, status } = runProgram(`
      import { sql } from "headrace";
      const rows = (await sql("FROM range(1000000000000000) AS r(n)")).rows();
      console.log(String((await rows.next()).value.n));`);
    expect([stdout, status]).to.deep.equal(["0\n", 0]);
  });

  onLinux("leaves no zombie when the worker threads that used it are closed", async () => {
    const before = children();
    const context = createContext({ workers: 2, splitSize: 10 });
    const df = await context.read.json(folder({ "a.jsonl": '{"n":1}\n'.repeat(10) }));
    await df.write.format("parquet").save(join(folder(), "out"));
    await context.close();
    await eventually(() => children().every((id) => before.includes(id)));
  });

  it("says so if it cannot be started", () => {
    const { stdout } = runProgram(`
      import { sql } from "headrace";
      process.execPath += ".missing";
      await sql("SELECT 1").catch(({ code, message }) => console.log(code, message));`);
    expect(stdout).to.match(/^WORKER_FAILED DuckDB's process could not be started/);
  });

  it("takes a relative path as the program does", () => {
    const { stdout } = runProgram(`
      import { sql } from "headrace";
      await sql("SELECT 1");
      process.chdir(${JSON.stringify(folder({ "a.txt": "here" }))});
      console.log((await (await sql("SELECT content FROM read_text('a.txt')")).collect())[0].content);`);
    expect(stdout).to.equal("here\n");
  });

  it("says which DuckDB to install if there is none, or an older one", () => {
    for (const [version, message] of [
      [undefined, /need the package @duckdb\/node-api\. Install it with: npm install @duckdb\/node-api@1\.5\.6-r\.1/],
      ["1.4.4-r.1", /1\.5\.6-r\.1 or later, and 1\.4\.4-r\.1 is installed/],
    ]) {
      const cwd = folder(version && { "node_modules/@duckdb/node-api/package.json": JSON.stringify({ version }) });
      for (const part of ["package.json", "dist"])
        cpSync(join(ROOT, "packages/sql", part), join(cwd, "node_modules/@headrace/sql", part), { recursive: true });
      symlinkSync(join(ROOT, "packages/core"), join(cwd, "node_modules/@headrace/core"), "junction");
      const { stderr } = runProgram('await (await import("@headrace/sql")).planSql("SELECT 1", [], {});', { cwd });
      expect(stderr).to.match(message);
    }
  });

  it("is declared with one range, which takes DuckDB's later fixes", () => {
    const manifest = (path) => JSON.parse(readFileSync(join(ROOT, path, "package.json")));
    const range = manifest(".").dependencies["@duckdb/node-api"];
    expect(manifest("packages/sql").devDependencies["@duckdb/node-api"]).to.equal(range);
    // Every version of DuckDB has a suffix, and npm then matches it only to a range with the same three numbers.
    expect(range.split(" || ")).to.include.members(["~1.5.6-r.1", "~1.5.7-r.0", "~1.5.8-r.0"]);
  });
});

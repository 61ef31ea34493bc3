import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { progressLine } from "../dist/cli/progress.js";
import { BIN, example, headrace } from "./command.js";
import { file, folder } from "./support.js";

const LOG = example("firewall.cef");

describe("the command line", () => {
  it("guesses the format of compressed standard input", () => {
    expect(headrace(["count", "-"], { input: gzipSync(readFileSync(LOG)) })).to.include({
      stdout: "6\n",
      stderr: "",
      status: 0,
    });
  });

  it("lists one directory by names, and several by paths", () => {
    const root = folder({ "a/x": "1", "b/x": "22" });
    const listed = (...paths) => headrace(["ls", ...paths]).stdout.replace(/ +(\d+) +\S+ +/g, "$1 ");
    expect(listed(root)).to.equal("0 a/\n0 b/\n");
    for (const paths of [[`${root}/*`], [`${root}/a`, `${root}/b`]])
      expect(listed(...paths)).to.equal(`1 ${root}/a/x\n2 ${root}/b/x\n`);
  });

  it("prints a schema", () => {
    expect(headrace(["schema", LOG]).stdout).to.include(" |-- rt: timestamp (nullable = true)");
    expect(headrace(["schema", LOG, "--to", "ddl", "-o", "pivotFields"]).stdout).to.include("out long, Rule string");
  });

  it("writes JSON lines with exact longs", () => {
    const path = file("CEF:0|a|b|c|d|e|f|cn1=9007199254740993 rt=1");
    expect(headrace(["cat", path, "--select", "cn1,rt"]).stdout).to.equal(
      '{"cn1":9007199254740993,"rt":"1970-01-01T00:00:00.001Z"}\n',
    );
  });

  it("lets no control character from data reach the terminal", () => {
    const path = file("CEF:0|\x1b]0;x\x07|b|c|d|\u202ee|f|dpt=\x1b[2J\x9b\nCEF:0|a|b|c|d|e|f|dpt=1", "\x1b[1m.cef");
    const { stdout, stderr } = headrace(["show", path]);
    expect(stderr).to.include("bad-value (1)");
    expect(stdout + stderr)
      .to.include("\\u001b]0;x")
      .and.not.match(/[^\P{Cc}\n]|\u202e/u);
  });

  it("lists formats with their options", () => {
    expect(headrace(["formats"]).stdout)
      .to.match(/^cef: /m)
      .and.include("pivotFields (true or false; default false)");
  });

  it("fails with one line", () => {
    for (const [args, status, message] of [
      [["count", "nowhere"], 1, /^headrace: nowhere: there is no such file.*\n$/],
      [["count", LOG, "-o", "pivotfeilds=true"], 1, /^headrace: .*Did you mean "pivotFields"\?\n$/],
      [["count", file("?")], 1, /format cannot be told.*\n$/],
      [["count", LOG, "--workers", "x"], 2, /whole number.\n$/],
    ]) {
      const result = headrace(args);
      expect(result).to.include({ status, stdout: "" });
      expect(result.stderr).to.match(message);
    }
  });

  it("is quiet when its pipe closes", async () => {
    const child = spawn(process.execPath, [BIN, "cat", file(readFileSync(LOG, "utf8").repeat(10_000))]);
    let stderr = "";
    child.stderr.on("data", (chunk) => (stderr += chunk));
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect([(await once(child, "close"))[0], stderr]).to.eql([0, ""]);
  });

  it("words its progress", () => {
    expect(progressLine({ bytesRead: 50e6, totalBytes: 200e6, rows: 123456 }, 25)).to.equal(
      "[#####---------------] 25%  123,456 rows  2.0 MB/s  1:15 left",
    );
  });
});

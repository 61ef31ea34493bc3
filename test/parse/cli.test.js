import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { headrace } from "../command.js";
import { folder } from "../support.js";
import { cef, jsonFile } from "./support.js";

describe("--parse", () => {
  const path = jsonFile([{ _raw: cef("dpt=22 cs1=a;1 cs1Label=Rule") }, { _raw: "stray" }]);
  const run = (command, ...flags) => headrace([command, path, "--parse", "_raw=cef", ...flags]);

  it("may be repeated, each with its options, and takes from -o what only it knows", () => {
    const { stdout } = run(
      "cat",
      ...["-o", "pivotFields", "--parse-option", "mode=dropmalformed"],
      ...["--parse", "Rule=csv", "--parse-option", "schema=word string, n int", "--select", "dpt,word,n"],
    );
    expect(stdout).to.equal('{"dpt":22,"word":"a","n":1}\n');
  });

  it("serves the commands that load a schema or count", () => {
    expect(run("schema", "--to", "ddl").stdout).to.match(/^_raw string, .*dpt int/);
    const { stdout, stderr } = run("count", "--parse-option", "mode=dropmalformed");
    expect(stdout).to.equal("1\n");
    expect(stderr).to.match(/malformed-record \(1\): the column "_raw" of json .*, in the cell "stray"/);
  });

  it("converts", () => {
    const target = join(folder(), "out.csv");
    expect(headrace(["convert", path, target, "--parse", "_raw=cef", "--select", "dpt,cs1Label"]).status).to.equal(0);
    expect(readFileSync(target, "utf8")).to.equal("dpt,cs1Label\n22,Rule\n,\n");
  });

  it("refuses bad usage", () => {
    const alone = headrace(["show", path, "--parse", "_raw"]);
    expect([alone.status, alone.stderr]).to.satisfy(([status, text]) => status === 2 && text.includes("_raw=cef"));
    expect(headrace(["show", path, "--parse-option", "a=b"]).stderr).to.include("must follow the --parse");
  });
});

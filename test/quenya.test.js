import { execFileSync } from "node:child_process";
import { expect } from "chai";
import { createContext, quenya } from "headrace";
import { example, headrace } from "./command.js";
import { file, reading } from "./support.js";

describe("Quenya over files", () => {
  const calls = [example("calls.ber"), "-o", `schemaFilePath=${example("calls.asn")}`];

  it("runs on worker threads", async () => {
    const then = (df) => quenya.execute(quenya.compile("call.charges@c c.cents$cents:IntegerType"), df);
    const { rows } = await reading(createContext, "asn1")(
      example("calls.ber"),
      { schemaFilePath: example("calls.asn") },
      { workers: 2, splitSize: 50, then },
    );
    expect(rows.map(({ cents }) => cents)).to.eql([10, 27, null, 10, 130, 250, null]);
  });

  it("runs from the command line, with the program that it prints", () => {
    const program = headrace(["dsl", ...calls, "--short"]).stdout;
    expect(program).to.include("call.charges@charges\n\tcharges.item$item:StringType\n");
    expect(
      headrace(["cat", ...calls, "--quenya", file(program), "--select", "item,cents", "--to", "csv", "-n", "1"]).stdout,
    ).to.equal("item,cents\nsetup,10\n");
    expect(headrace(["show", ...calls, "--quenya", file("a$")]).stderr).to.match(/column 3.*\na\$\n {2}\^\n$/);
    expect(headrace(["show", ...calls, "--quenya", file("a$😀")]).stderr).to.include('found "😀"');
    expect(headrace(["show", ...calls, "--quenya", file("# nothing\n")]).stderr).to.include("program is empty");
  });

  it("is shown by the example", () => {
    expect(String(execFileSync(process.execPath, [example("../dist/flatten-calls.js")]))).to.match(
      /^imsi,answered,item,cents\n001010123456789,2024-03-17T13:05:09.000Z,setup,10\n/,
    );
  });
});

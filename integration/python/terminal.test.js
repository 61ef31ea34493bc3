import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { BIN, example } from "../../test/command.js";
import { folder } from "../../test/support.js";
import { runPython } from "./python.js";

describe("an overwrite on a terminal", function () {
  this.timeout(300_000);
  const CTRL_C = "\x03";
  const CTRL_D = "\x04";

  function overwrite(target, keys, ...flags) {
    const args = ["convert", example("firewall.cef"), target, "--to", "json", "--mode", "overwrite", ...flags];
    return runPython("terminal.py", keys, process.execPath, BIN, ...args);
  }

  for (const [answer, keys, status] of [
    ["no", "n\n", 1],
    ["Enter", "\n", 1],
    ["the end of input", CTRL_D, 1],
    ["Ctrl-C", CTRL_C, 130],
  ]) {
    it(`lists other files, and keeps them on ${answer}`, () => {
      const target = folder({ "thesis.docx": "x" });
      const run = overwrite(target, keys);
      expect(run.shown).to.include("thesis.docx");
      expect([run.status, readdirSync(target)]).to.eql([status, ["thesis.docx"]]);
    });
  }

  it("deletes them on yes, and does not ask about its own output", () => {
    const target = folder({ "thesis.docx": "x" });
    expect(overwrite(target, "y\n").status).to.equal(0);
    expect(existsSync(join(target, "thesis.docx"))).to.equal(false);
    expect(overwrite(target, "n\n").status).to.equal(0);
  });

  it("does not ask with --yes", () => {
    const target = folder({ "thesis.docx": "x" });
    expect(overwrite(target, "n\n", "--yes").status).to.equal(0);
    expect(existsSync(join(target, "thesis.docx"))).to.equal(false);
  });
});

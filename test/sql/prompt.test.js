import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { BIN } from "../command.js";
import { folder } from "../support.js";

describe("the SQL prompt", () => {
  const AS_TERMINAL = "data:text/javascript,process.stdin.isTTY = process.stdout.isTTY = true";

  it("runs statements of several lines, goes on after an error, and remembers no secret", () => {
    const history = join(folder(), "history");
    const lines = ["SELECT 6 *", "7 AS answer;", "SELECT absent;", "SELECT upper('password');", "exit"];
    const { status, stdout, stderr } = spawnSync(process.execPath, ["--import", AS_TERMINAL, BIN, "sql"], {
      input: `${lines.join("\n")}\n`,
      encoding: "utf8",
      env: { ...process.env, HEADRACE_HISTORY: history },
    });
    expect(status).to.equal(0);
    expect(stdout).to.match(/\b42\b.*PASSWORD/s);
    expect(stderr).to.match(/column "absent"/);
    expect(readFileSync(history, "utf8").trim().split("\n")).to.eql(lines.filter((line) => !/password/.test(line)));
  });
});

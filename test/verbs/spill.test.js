import { spawnSync } from "node:child_process";
import { expect } from "chai";
import { folder } from "../support.js";
import { ROOT } from "../typescript.js";

/** Sorts 200 MB of text, and tells whether any of it lay in the temporary folder meanwhile. */
const PROGRAM = `
  import { readdirSync } from "node:fs";
  import { tmpdir } from "node:os";
  import { col, sql } from "headrace";
  const rows = await sql("SELECT (n * 7919) % 1000000 AS id, repeat(md5(n::TEXT), 6) AS text FROM range(1000000) t(n)");
  let next = 999999;
  let spilled;
  for await (const { id } of rows.orderBy(col("id").desc()).rows({ longs: "number" })) {
    spilled ??= readdirSync(tmpdir(), { recursive: true }).some((name) => name.endsWith(".tmp"));
    if (id === next) next--;
  }
  console.log(next, spilled);`;

function sortWithin(memory) {
  const env = { ...process.env, TMPDIR: folder(), HEADRACE_SQL_MEMORY: memory };
  const options = { cwd: ROOT, env, encoding: "utf8", timeout: 100_000 };
  return spawnSync(process.execPath, ["--input-type=module", "-e", PROGRAM], options);
}

describe("a sort that is larger than its memory", function () {
  this.timeout(120_000);

  it("spills to disk, and gives every row in order", () => {
    const { stdout, stderr } = sortWithin("128MB");
    expect(stdout, stderr).to.equal("-1 true\n");
  });

  it("names a limit that is no size", () => {
    expect(sortWithin("lots").stderr).to.include("HEADRACE_SQL_MEMORY must be a size");
  });
});

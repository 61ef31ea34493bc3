import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { file } from "../../test/support.js";
import { expectRows, expectStatistics, writeTable } from "../../test/writing/written.js";
import { python } from "../python/python.js";
import { here } from "./support.js";

describe("generated tables in Parquet, as Spark reads them", function () {
  this.timeout(300_000);
  let tables, found;

  before(async () => {
    tables = await Promise.all(Array.from({ length: 8 }, (_, index) => writeTable(200 + index)));
    const output = file("");
    const env = { ...process.env, PYTHONPATH: here("../python"), PYTHONDONTWRITEBYTECODE: "1" };
    await promisify(execFile)(python(), [here("read_parquet.py"), output, ...tables.map(({ path }) => path)], { env });
    found = JSON.parse(readFileSync(output, "utf8"));
  });

  it("have their rows", () => tables.forEach((table, index) => expectRows(found[index].rows, table)));
  it("have their statistics", () => tables.forEach((table, index) => expectStatistics(found[index].groups, table)));
});

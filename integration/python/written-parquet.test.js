import { expectRows, expectStatistics, writeTable } from "../../test/writing/written.js";
import { runPython } from "./python.js";

describe("generated tables in Parquet, as pyarrow reads them", function () {
  this.timeout(300_000);
  let tables, found;

  before(async () => {
    tables = await Promise.all(Array.from({ length: 20 }, (_, index) => writeTable(100 + index)));
    found = runPython("parquet_cells.py", ...tables.map(({ path }) => path));
  });

  it("have their rows", () => tables.forEach((table, index) => expectRows(found[index].rows, table)));
  it("have their statistics", () => tables.forEach((table, index) => expectStatistics(found[index].groups, table)));
});

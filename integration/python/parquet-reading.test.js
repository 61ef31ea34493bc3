import { expect } from "chai";
import { read } from "headrace";
import { join } from "node:path";
import { folder, gather } from "../../test/support.js";
import { runPython } from "./python.js";

/** Enough for several batches, whose ends fall within pages. */
const ROWS = 20_000;

async function linesOf(path) {
  const df = await read.option("failOn", "any").load(path);
  return String(Buffer.concat(await gather(df.write.format("json").stream()))).split("\n");
}

describe("Parquet that pyarrow wrote", function () {
  this.timeout(60_000);
  const files = folder();
  let expected;
  before(async () => {
    runPython("pyarrow_encodings.py", files, String(ROWS));
    expected = await linesOf(join(files, "table.arrow"));
  });

  for (const way of ["dictionary", "delta", "snappy", "lz4", "zstd", "gzip", "brotli"]) {
    it(`with ${way} has the rows of its Arrow file`, async () => {
      const lines = await linesOf(join(files, `${way}.parquet`));
      expect(lines).to.have.lengthOf(ROWS + 1);
      expect(lines.find((line, index) => line !== expected[index])).to.equal(undefined);
    });
  }
});

import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { col, createContext } from "headrace";
import { failure, file, folder, gather } from "../support.js";
import { cellsFormat } from "./tables.js";
import { expectRows, writeTable } from "./written.js";

const range = (count) => Array.from({ length: count }, (_, n) => n);

describe("writing Parquet, as DuckDB reads it", function () {
  this.timeout(60_000);
  const context = createContext({ workers: 2, splitSize: 3_000_000, onReport: () => undefined });
  const ask = async (text, path) => (await context.sql(text, { path })).collect({ longs: "number" });
  const column = async (text, path) => (await ask(text, path)).map((row) => Object.values(row)[0]);
  const groupSizes = (path) =>
    column("SELECT row_group_num_rows FROM parquet_metadata($path) WHERE column_id = 0", path);
  const written = async (df, options = {}) =>
    file(Buffer.concat(await gather((await df).write.format("parquet").options(options).stream())));
  /** 9 MB, and so three splits of 30,000 rows. */
  const numbered = file(
    range(90_000)
      .map((n) => `${String(n).padStart(5, "0")},${"x".repeat(93)}\n`)
      .join(""),
  );
  const readNumbered = (from = context) => from.read.schema("n int, text string").csv(numbered);
  const isNumbered = async (path) =>
    expect(await column("SELECT n FROM read_parquet($path)", path)).to.deep.equal(range(90_000));
  after(() => context.close());

  it("keeps the types and values of generated tables, under every codec", async () => {
    await context.register(cellsFormat);
    for (const seed of range(10)) {
      const table = await writeTable(seed);
      const df = await context.sql("FROM read_parquet($path)", { path: table.path });
      expect(df.schema).to.deep.equal(table.schema);
      const batches = await gather(df.write.format("cells").stream());
      expectRows(
        batches.flatMap((bytes) => JSON.parse(bytes)),
        table,
      );
    }
  });

  it("uses a dictionary only where values repeat, and it stays small", async () => {
    const columns = "n % 5000 AS few, n AS all, n % 70000 AS many, repeat('x', 600) || n % 2000 AS long";
    const path = await written(context.sql(`SELECT ${columns} FROM range(210000) AS r(n)`), { rowGroupSize: 210_000 });
    const encodings = await column("SELECT encodings FROM parquet_metadata($path)", path);
    expect(encodings).to.deep.equal(["PLAIN_DICTIONARY, RLE", "PLAIN, RLE", "PLAIN, RLE", "PLAIN, RLE"]);
    const isRight = `few = "all" % 5000 AND many = "all" % 70000 AND long = repeat('x', 600) || "all" % 2000`;
    expect(await column(`SELECT count(DISTINCT "all") FROM read_parquet($path) WHERE ${isRight}`, path)).to.deep.equal([
      210_000,
    ]);
  });

  it("bounds long text by short text", async () => {
    const texts = { a: `${"é".repeat(127)}x日`, b: `a${"\u{10ffff}".repeat(70)}`, c: "\u{10ffff}".repeat(70) };
    const path = await written(context.createDataFrame([texts]));
    const query =
      "SELECT stats_min_value AS min, stats_max_value AS max, max_is_exact AS exact FROM parquet_metadata($path)";
    expect(await ask(query, path)).to.deep.equal([
      { min: `${"é".repeat(127)}x`, max: `${"é".repeat(127)}y`, exact: false },
      { min: `a${"\u{10ffff}".repeat(63)}`, max: "b", exact: false },
      { min: null, max: null, exact: null },
    ]);
  });

  it("has each task encode a row group of a single file", async () => {
    const path = await written(readNumbered());
    expect(await groupSizes(path)).to.deep.equal([30_000, 30_000, 30_000]);
    await isNumbered(path);
  });

  it("gathers the few rows of several tasks into one group, in order", async () => {
    const df = await readNumbered();
    const path = await written(df.filter(col("n").isIn([1, 30_001]).or(col("n").gte(60_000))));
    expect(await groupSizes(path)).to.deep.equal([2, 30_000]);
    expect(await column("SELECT n FROM read_parquet($path) LIMIT 3", path)).to.deep.equal([1, 30_001, 60_000]);
  });

  it("gives groups the size that was asked for, whatever the splits", async () => {
    const path = await written(readNumbered(), { rowGroupSize: 40_001 });
    expect(await groupSizes(path)).to.deep.equal([40_001, 40_001, 9998]);
    await isNumbered(path);
  });

  it("does not count nulls towards a group's two million values", async () => {
    const nulls = range(100).map((n) => `NULL::BOOLEAN AS c${n}`);
    expect(await groupSizes(await written(context.sql(`SELECT ${nulls} FROM range(30000)`)))).to.deep.equal([30_000]);
  });

  it("gives a directory one file for many small splits", async () => {
    const path = join(folder(), "out");
    await (await readNumbered()).write.format("parquet").save(path);
    expect(readdirSync(path)).to.have.length(2);
    await isNumbered(join(path, "part-*"));
  });

  it("writes the schema of no rows, and true for a struct without fields", async () => {
    const df = context.createDataFrame([{ e: {} }, { e: null }], "e struct<>");
    expect(await column("FROM read_parquet($path)", await written(df))).to.deep.equal([true, null]);
    const empty = await written(df.limit(0));
    expect(await column("SELECT type FROM parquet_schema($path) WHERE name = 'e'", empty)).to.deep.equal(["BOOLEAN"]);
    expect(await groupSizes(empty)).to.deep.equal([]);
  });

  it("refuses text that is not UTF-8, and leaves the old file", async () => {
    const own = createContext({ workers: 0 });
    const schema = { fields: [{ name: "s", type: "string", nullable: true }] };
    const columns = [{ length: 1, offsets: Int32Array.of(0, 1), values: Uint8Array.of(0xff) }];
    await own.register({
      apiVersion: 1,
      name: "broken",
      inferSchema: () => ({ schema }),
      planPartitions: () => ({ partitions: [0] }),
      readPartition: async function* () {
        yield { schema, numRows: 1, columns };
      },
    });
    const path = file("old");
    const { write } = await own.read.format("broken").load();
    await failure(
      write.format("parquet").option("singleFile", true).mode("overwrite").save(path),
      "PLUGIN_FAILED",
      /not UTF-8/,
    );
    expect(readFileSync(path, "utf8")).to.equal("old");
  });

  it("needs no temporary folder and no child process", async () => {
    const path = join(folder(), "out");
    const program = `
      import { createContext } from "headrace";
      process.execPath += ".missing";
      const df = await createContext({ workers: 0 }).read.schema("n int, text string").csv(${JSON.stringify(numbered)});
      await df.write.format("parquet").save(${JSON.stringify(path)});`;
    const missing = join(folder(), "missing");
    const env = { ...process.env, TMPDIR: missing, TEMP: missing };
    const { stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", program], { env, encoding: "utf8" });
    expect(stderr).to.equal("");
    await isNumbered(join(path, "part-*"));
  });
});

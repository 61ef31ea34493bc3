import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "chai";
import { batchFromRows, createContext, toSchema } from "headrace";
import { failure, file, folder } from "../support.js";

const range = (count) => Array.from({ length: count }, (_, n) => n);

/** The text of each part file, by its folder. */
function partsOf(path) {
  const parts = {};
  for (const name of readdirSync(path, { recursive: true })
    .filter((each) => each.includes("part-"))
    .sort())
    (parts[dirname(name)] ??= []).push(readFileSync(join(path, name), "utf8"));
  return parts;
}

/** A source whose rows have these keys, a batch for each list. `n` counts the rows, and `pad` takes up memory. */
function keyed(batches, padBytes) {
  const schema = toSchema("n int, k int, pad string");
  return {
    apiVersion: 1,
    name: "keyed",
    inferSchema: () => ({ schema }),
    planPartitions: () => ({ partitions: [0] }),
    async *readPartition() {
      let n = 0;
      for (const keys of batches)
        yield batchFromRows(
          schema,
          keys.map((key) => [n++, key, "x".repeat(padBytes)]),
        );
    },
  };
}

/** Writes the first column, a line for each row. */
const firstColumn = (more = {}) => ({
  apiVersion: 1,
  name: "first",
  inferSchema: () => ({ schema: toSchema("n int") }),
  planPartitions: () => ({ partitions: [] }),
  readPartition: async function* () {},
  writer: {
    extensions: [".txt"],
    createEncoder: () => ({ encode: ({ columns }) => Buffer.from(`${columns[0].values.join("\n")}\n`) }),
    ...more,
  },
});

async function writerOf(batches, { padBytes = 0, writer } = {}) {
  const context = createContext({ workers: 0 });
  await context.register([keyed(batches, padBytes), firstColumn(writer)]);
  return (await context.read.format("keyed").load()).write.format("first");
}

async function saved(writer) {
  const path = join(folder(), "out");
  await writer.save(path);
  return partsOf(path);
}

async function inTemporaryFolder(path, work) {
  const { TMPDIR, TEMP } = process.env;
  Object.assign(process.env, { TMPDIR: path, TEMP: path });
  try {
    return await work();
  } finally {
    for (const [name, value] of Object.entries({ TMPDIR, TEMP }))
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
  }
}

describe("part files", function () {
  this.timeout(60_000);
  const missing = join(folder(), "missing");
  const lines = (numbers) => numbers.map((n) => `${n}\n`).join("");
  /** 48 MB, in which each of 300 keys comes once in every batch. */
  const mixed = async () => (await writerOf(Array(40).fill(range(300)), { padBytes: 4000 })).partitionBy("k");

  it("are one for each value, with its rows in order, however many values are mixed", async () => {
    const temporary = folder();
    const writer = await mixed();
    const path = join(folder(), "out");
    await inTemporaryFolder(temporary, () => writer.save(path));
    const expected = range(300).map((key) => [`k=${key}`, [lines(range(40).map((batch) => 300 * batch + key))]]);
    expect(partsOf(path)).to.deep.equal(Object.fromEntries(expected));
    expect(readdirSync(temporary)).to.deep.equal([]);
  });

  it("are not left behind when the rows that must wait have no room", async () => {
    const writer = await mixed();
    const parent = folder();
    await inTemporaryFolder(missing, () =>
      failure(writer.save(join(parent, "out")), "IO_FAILED", /missing.*Set TMPDIR/),
    );
    expect(readdirSync(parent)).to.deep.equal([]);
  });

  it("need no temporary file for sorted values, and a value that returns gets a second file", async () => {
    const batches = [...range(300).map((key) => Array(128).fill(key)), [0]];
    const writer = (await writerOf(batches, { padBytes: 2000 })).partitionBy("k");
    const path = join(folder(), "out");
    await inTemporaryFolder(missing, () => writer.save(path));
    const parts = partsOf(path);
    expect(parts["k=0"]).to.deep.equal([lines(range(128)), lines([300 * 128])]);
    expect(Object.values(parts).flat()).to.have.length(301);
  });

  it("end at the size that their writer asks for", async () => {
    const writer = await writerOf(
      range(10).map(() => [0]),
      { writer: { partFileBytes: 4 } },
    );
    const files = (await saved(writer))["."];
    expect(files.join("")).to.equal(lines(range(10)));
    // A file's length is known a batch late, so it may get one more.
    expect(files.length).to.be.within(4, 5);
  });

  it("of a large input are as many as the workers, unless the reader sets partitions", async () => {
    const context = createContext({ workers: 2, splitSize: 1 << 20 });
    const input = file(
      range(3400)
        .map((n) => `${n},${"x".repeat(10_000)}\n`)
        .join(""),
    );
    const write = async (options) => {
      const path = join(folder(), "out");
      const df = await context.read.schema("n int, text string").options(options).csv(input);
      await df.select("n").write.format("parquet").save(path);
      expect((await (await context.read.parquet(path)).collect()).map(({ n }) => n)).to.deep.equal(range(3400));
      return readdirSync(path).length - 1;
    };
    expect([await write({}), await write({ partitions: 40 })]).to.deep.equal([2, 40]);
    await context.close();
  });
});

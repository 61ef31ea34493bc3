// What must hold against the stand-in and against real HDFS alike, so that the two cannot drift apart.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describeStore } from "@headrace/testkit";
import { expect } from "chai";
import { col, createContext } from "headrace";
import { example } from "../command.js";
import { failure, file, reading } from "../support.js";

const read = reading(createContext, "webhdfs");

/** Stores bytes as they are, by way of a format that writes nothing else. */
export async function upload(url, bytes, options) {
  const context = createContext({ workers: 0, onReport: () => undefined });
  const writer = { extensions: [".bin"], createEncoder: () => ({ encode: () => Buffer.from(bytes) }) };
  await context.register({
    apiVersion: 1,
    name: "raw",
    writer,
    inferSchema() {},
    planPartitions() {},
    readPartition() {},
  });
  await context
    .createDataFrame([{ n: 1 }])
    .write.format("raw")
    .options({ ...options, singleFile: true })
    .save(url);
}

/** `root()` gives a directory's URL. */
export function describeContract(title, root, options) {
  describeStore(title, { module: import.meta.resolve("@headrace/source-webhdfs"), root, options });

  describe(title, () => {
    const context = createContext({ workers: 2, splitSize: 50_000 });
    after(() => context.close());

    for (const [format, content, formatOptions] of [
      [
        "csv",
        `id,text\n${Array.from({ length: 9000 }, (_, id) => `${id},"line\n${id}"\n`).join("")}`,
        { header: "true", inferSchema: true },
      ],
      ["cef", gzipSync(readFileSync(example("firewall.cef"), "utf8").repeat(200), { level: 0 }), {}],
      [
        "asn1",
        Buffer.concat(Array(800).fill(readFileSync(example("calls.ber")))),
        { schemaFilePath: example("calls.asn") },
      ],
    ]) {
      it(`gives the rows of ${format} that it gives locally, at 1, 4 and 8 partitions`, async () => {
        await upload(`${root()}/${format}/a b+é%`, content, options);
        const { rows } = await read(file(content), formatOptions, { format });
        for (const partitions of ["1", "4", "8"]) {
          const remote = await read(
            `${root()}/${format}`,
            { ...options, ...formatOptions, format, partitions },
            { workers: partitions === "4" ? 2 : 0, splitSize: 100_000 },
          );
          expect([remote.rows, remote.counts]).to.eql([rows, {}]);
        }
      });
    }

    it("saves in all four modes", async () => {
      const url = `${root()}/modes`;
      const save = (mode, n) =>
        context
          .createDataFrame([{ n }])
          .write.format("webhdfs")
          .options({ ...options, header: true })
          .mode(mode)
          .save(url);
      const saved = async () => (await read(url, { ...options, header: true })).rows.map(({ n }) => n).sort();
      await save("error", 1);
      await failure(save("error", 2), "PATH_EXISTS");
      await save("ignore", 3);
      await save("append", 4);
      expect(await saved()).to.eql(["1", "4"]);
      await save("overwrite", 5);
      expect(await saved()).to.eql(["5"]);
    });

    it("writes and reads Hive directories with awkward names, by glob too", async () => {
      const rows = ["a b", "a+b", "10:00", "100%", "k=v", "é日"].map((key, n) => ({ n: BigInt(n), key }));
      await context
        .createDataFrame(rows)
        .write.format("json")
        .options(options)
        .partitionBy("key")
        .save(`${root()}/hive`);
      const reader = context.read.options(options);
      expect(await (await reader.json(`${root()}/hive`)).collect()).to.have.deep.members(rows);
      expect(
        await (await reader.json(`${root()}/hive/key=a?b/*.{json,x}`)).filter(col("key").eq("a+b")).collect(),
      ).to.eql([rows[1]]);
      await failure(reader.json(`${root()}/hive/z*`), "PATH_NOT_FOUND");
    });

    it("lists a folder", async () => {
      for (const [name, size] of [
        ["a,b", 4096],
        ["c", 4097],
        ["d/e", 1],
      ])
        await upload(`${root()}/list/${name}`, Buffer.alloc(size), options);
      expect(
        (await read(`${root()}/list`, { ...options, output: "list", header: true })).rows.map(Object.values),
      ).to.eql([
        ["a,b", 4096n, 4096n, 1],
        ["c", 4097n, 4096n, 2],
        ["d", 0n, 0n, 0],
      ]);
    });
  });
}

import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { expect } from "chai";
import { col, createContext } from "headrace";
import { failure, file, folder } from "./support.js";

const lines = (count, first = 0) =>
  Array.from({ length: count }, (_, index) => `{"n":${first + index},"k":"${"ab"[index % 2]}"}\n`).join("");

describe("saving", () => {
  const context = createContext({ workers: 2, splitSize: 400 });
  const numbers = async (path) =>
    (await (await context.read.json(path)).collect({ longs: "number" })).map(({ n }) => n).sort((a, b) => a - b);
  const range = (count, first = 0) => Array.from({ length: count }, (_, index) => first + index);
  const source = (count, first) => context.read.json(file(lines(count, first)));
  const withOld = () => `${folder({ "out/old.json": lines(3, 900) })}/out`;
  const siblings = (path) => readdirSync(`${path}/..`);
  after(() => context.close());

  it("writes part files side by side, and _SUCCESS", async () => {
    const path = `${folder()}/deep/out`;
    await (await source(100)).write.format("json").save(path);
    expect(readdirSync(path).filter((name) => /^part-0000\d-.{36}-c000\.json$/.test(name))).to.have.length(5);
    expect([readdirSync(path)[0], siblings(path), await numbers(path)]).to.eql(["_SUCCESS", ["out"], range(100)]);
  });

  it("follows the four modes", async () => {
    const path = withOld();
    const writer = (await source(2)).write.format("json");
    await failure(writer.save(path), "PATH_EXISTS");
    await writer.mode("ignore").save(path);
    expect(await numbers(path)).to.eql(range(3, 900));
    await writer.mode("append").save(path);
    expect(await numbers(path)).to.eql([0, 1, ...range(3, 900)]);
    await writer.mode("Overwrite").save(path);
    expect([await numbers(path), siblings(path), readdirSync(path).length]).to.eql([[0, 1], ["out"], 2]);
    await failure(writer.mode("overwrite").save("."), "INVALID_ARGUMENT", /working directory/);
  });

  it("overwrites its own input, as a directory or as one file", async () => {
    for (const [path, singleFile] of [
      [folder({ a: lines(100) }), false],
      [file(lines(100)), true],
    ]) {
      await (
        await context.read.json(path)
      )
        .filter(col("n").lt(70))
        .write.format("json")
        .option("singleFile", singleFile)
        .mode("overwrite")
        .save(path);
      expect(await numbers(path)).to.eql(range(70));
    }
  });

  it("applies a limit to all tasks together", async () => {
    const path = `${folder()}/out`;
    await (await source(100)).limit(45).write.format("json").partitionBy("k").save(path);
    expect([await numbers(path), readdirSync(path)]).to.eql([range(45), ["_SUCCESS", "k=a", "k=b"]]);
  });

  it("keeps every partition value inside the target, and gives it back", async () => {
    const keys = [
      "../../x",
      "/etc",
      "a=b%2F",
      "",
      null,
      "__HIVE_DEFAULT_PARTITION__",
      ".",
      "x._COPYING_",
      "é \0",
      ...range(300).map((n) => `v${n}`),
    ];
    const path = `${folder()}/out`;
    await context
      .createDataFrame(keys.map((key, n) => ({ n, ".k": key })))
      .write.format("json")
      .partitionBy(".k")
      .save(path);
    const rows = await (await context.read.json(path)).collect({ longs: "number" });
    expect([rows.sort((a, b) => a.n - b.n).map((row) => row[".k"]), siblings(path)]).to.eql([keys, ["out"]]);
  });

  describe("loses nothing", () => {
    const untouched = async (path) =>
      expect([await numbers(path), siblings(path), readdirSync(path)]).to.eql([range(3, 900), ["out"], ["old.json"]]);

    it("when a task throws or is cancelled", async () => {
      const broken = await context.read
        .schema("n long")
        .option("mode", "failfast")
        .json(file(`${lines(100).replaceAll(/,"k":"."/g, "")}oops`));
      for (const [mode, singleFile] of [
        ["overwrite", false],
        ["overwrite", true],
        ["append", false],
      ]) {
        const path = withOld();
        await failure(
          broken.write.format("json").mode(mode).options({ singleFile, compression: "gzip" }).save(path),
          "MALFORMED_RECORD",
        );
        const stop = new AbortController();
        const watched = createContext({
          workers: 0,
          splitSize: 100,
          onProgress: ({ rows }) => rows > 20 && stop.abort(),
        });
        await failure(
          (await watched.read.json(file(lines(100)))).write
            .format("json")
            .mode(mode)
            .options({ singleFile })
            .save(path, stop),
          "CANCELLED",
        );
        await untouched(path);
      }
    });

    /** Saves in another process, where the n-th call of one of Node's file functions goes wrong. */
    function saveWithFault(path, mode, fault, call) {
      const program = `import fs from "node:fs/promises"; import { syncBuiltinESMExports } from "node:module";
        let calls = 0;
        for (const name of ["open", "rename", "link", "rm", "mkdir"]) {
          const real = fs[name];
          fs[name] = async (...args) => { if ((name !== "open" || args[1]) && ++calls === ${call}) { ${fault} } return real(...args); };
        }
        syncBuiltinESMExports();
        const { createContext } = await import(${JSON.stringify(import.meta.resolve("headrace"))});
        const df = await createContext({ workers: 0, splitSize: 40 }).read.json(${JSON.stringify(file(lines(4)))});
        await df.write.format("json").mode("${mode}").save(${JSON.stringify(path)});
        process.exit(calls < ${call} ? 7 : 0);`;
      return spawnSync(process.execPath, ["--input-type=module", "-e", program]);
    }

    for (const [name, fault] of [
      ["the disk is full", 'throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });'],
      ["it is killed", 'process.kill(process.pid, "SIGKILL");'],
    ]) {
      for (const mode of ["overwrite", "append"]) {
        it(`when ${name} at any step of an ${mode}`, async () => {
          const complete = [...range(4), ...(mode === "append" ? range(3, 900) : [])];
          const outcomes = new Set();
          for (let call = 1, status; status !== 7; call++) {
            const path = withOld();
            ({ status } = saveWithFault(path, mode, fault, call));
            const found = await numbers(path).catch(async (error) => {
              expect(error.message).to.match(/The old data is whole in/);
              await (await source(1)).write.format("json").mode("ignore").save(path);
              return numbers(path);
            });
            expect(found, `step ${call}`).to.be.deep.oneOf(status === 0 ? [complete] : [range(3, 900), complete]);
            outcomes.add(found.length);
          }
          expect(outcomes.size).to.equal(2);
        });
      }
    }
  });
});

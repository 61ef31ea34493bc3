// Directories as people have them: with other files among the data, links, and logs that are still being written.
import { execFileSync } from "node:child_process";
import { appendFileSync, chmodSync, existsSync, renameSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import fs from "node:fs/promises";
import { syncBuiltinESMExports } from "node:module";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { zipSync } from "fflate";
import { createContext } from "headrace";
import { faulty, faultyContext } from "./properties/faulty-store.js";
import { failure, file, folder, reading, types } from "./support.js";

const read = reading(createContext, "cef");
const event = (port) => `CEF:0|v|p|1|s|n|3|dpt=${port}\n`;
const ports = ({ rows }) => rows.map(({ dpt }) => dpt);
const guess = async (path) => (await createContext({ workers: 0, onReport() {} }).read.load(path)).count();

describe("a directory of data", () => {
  const SNAPPY = Buffer.concat([Buffer.from("ff060000734e61507059", "hex"), Buffer.from(event(9))]);
  const strays = {
    "README.md": (path) => writeFileSync(path, `# Logs\nSuch as ${event(9)}`),
    SHA256SUMS: (path) => writeFileSync(path, "00ff  fw.log\n"),
    "a.snappy": (path) => writeFileSync(path, SNAPPY),
    current: (path) => symlinkSync("fw.log", path),
    dangling: (path) => symlinkSync("nowhere", path),
    circle: (path) => symlinkSync("circle", path),
    pipe: (path) => execFileSync("mkfifo", [path]),
  };

  for (const [name, make] of Object.entries(strays)) {
    it(`is read without ${name}, which is reported`, async () => {
      const root = folder({ "fw.log": event(1) });
      make(`${root}/${name}`);
      for (const path of [root, `${root}/*`]) {
        const result = await read(path);
        expect([ports(result), result.counts]).to.eql([[1], { "skipped-file": 1 }]);
        expect(result.examples[0].file).to.equal(`${root}/${name}`);
        expect(result.examples[0].remedy).to.include("pathGlobFilter");
      }
      expect((await read(root, { pathGlobFilter: "*.log" })).counts).to.eql({});
      expect(await guess(root)).to.equal(1);
    });
  }

  it("gives any file that is named or chosen, or refuses it", async () => {
    const root = folder({ "fw.log": event(1), "notes.md": event(2), "a.snappy": SNAPPY });
    expect(ports(await read([`${root}/fw.log`, `${root}/notes.md`]))).to.eql([1, 2]);
    expect(ports(await read(root, { pathGlobFilter: "*.{log,md}" }))).to.eql([1, 2]);
    expect(ports(await read(`${root}/*.md`))).to.eql([2]);
    await failure(read(`${root}/a.snappy`), "CORRUPT_FILE", /snappy file.*pathGlobFilter/);
  });

  it("leaves paperwork out of an archive too", async () => {
    const path = file(zipSync({ "README.md": Buffer.from("Hello"), "fw.log": Buffer.from(event(1)) }));
    const result = await read(path);
    expect([ports(result), result.examples.map((example) => example.file)]).to.eql([[1], [`${path}!/README.md`]]);
    expect(await guess(path)).to.equal(1);
  });

  it("reads a file with another format's name, and says so", async () => {
    const root = folder({ "a.csv": "1,2\n", "a.csv.1": "3,4\n", "notes.txt": "see,me\n" });
    const { rows, examples } = await read(root, {}, { format: "csv" });
    expect([rows.length, examples.map(({ kind, file }) => [kind, file])]).to.eql([
      3,
      [["odd-file", `${root}/notes.txt`]],
    ]);
  });

  it("reads a log beside its compressed copy, and says so", async () => {
    const root = folder({ "fw.log.1": event(1), "fw.log.1.gz": gzipSync(event(1)), "fw.log.2.gz": gzipSync(event(2)) });
    const { examples } = await read(root);
    expect(examples.map(({ kind, file }) => [kind, file])).to.eql([["odd-file", `${root}/fw.log.1.gz`]]);
  });

  it("reads a file once through linked directories, but in each partition that has it", async () => {
    const root = folder({ "2024/fw.log": event(1), "t/k=1/a": event(2), "t/k=2/b": event(3) });
    symlinkSync("2024", `${root}/latest`);
    symlinkSync("..", `${root}/2024/up`);
    symlinkSync("../k=1/a", `${root}/t/k=2/a`);
    expect(ports(await read(`${root}/t`))).to.eql([2, 2, 3]);
    expect(ports(await read([`${root}/2024/*.log`, `${root}/latest/*.log`]))).to.eql([1]);
    const all = await read(root, { recursiveFileLookup: true, pathGlobFilter: "{fw.log,up}" });
    expect([ports(all), all.counts]).to.eql([[1], { "skipped-file": 3 }]);
  });

  it("has its format guessed past empty files, and says when there is nothing else", async () => {
    expect(await guess(folder({ "a.log": "", "b.log.gz": gzipSync(""), "c.log": "\n", "d.log": event(1) }))).to.equal(
      1,
    );
    await failure(guess(file("", "fw.log")), "UNKNOWN_FORMAT", /fw\.log: the file is empty/);
    expect(await guess(file("", "a.csv"))).to.equal(0);
  });
});

describe("Hive values", () => {
  const context = createContext({ workers: 0 });

  for (const values of [
    ["007"],
    ["02134", "10001"],
    ["+1555"],
    ["1.10", "1.1"],
    ["1", "1.0"],
    ["-0"],
    [" 1"],
    ["1e5"],
  ]) {
    it(`${values.join(" and ")} come back as text`, async () => {
      const path = `${folder()}/out`;
      await context
        .createDataFrame(values.map((k) => ({ n: 1, k })))
        .write.format("json")
        .partitionBy("k")
        .save(path);
      expect((await (await context.read.json(path)).collect()).map(({ k }) => k)).to.have.members(values);
    });
  }

  it("that a number gives back are numbers", async () => {
    const root = folder({ "i=-7/l=3000000000/d=1.0/a": event(1), "i=0/l=1/d=0.25/a": event(1) });
    expect(types((await read(root)).df)).to.include({ i: "int", l: "long", d: "double" });
  });
});

describe("a live log", () => {
  it("that is listed in the middle of a line is reported, once the line has grown", async () => {
    const then = (path, more) => (df) => (appendFileSync(path, more), df);
    const cut = file(event(1) + event(44).trim());
    const result = await read(cut, {}, { then: then(cut, "3\n") });
    expect([ports(result), result.counts]).to.eql([[1, 44], { "growing-file": 1 }]);
    const whole = file(event(1).trim());
    expect((await read(whole, {}, { then: then(whole, `\n${event(2)}`) })).counts).to.eql({});
  });

  it("that was truncated under its writer is reported for its hole", async () => {
    const result = await read(file(`${"\0".repeat(5000)}${event(1)}`));
    expect([ports(result), result.counts]).to.eql([[1], { "zeroed-bytes": 1 }]);
  });

  it("is still read after a change of its mode or, if it is small, of its time", async () => {
    const [small, large] = [file(event(1)), file(event(1).repeat(5000))];
    const then = (df) => (utimesSync(small, 1, 1), chmodSync(large, 0o600), df);
    expect((await read([small, large], {}, { then })).rows).to.have.length(5001);
  });

  it("that is rotated while its directory is listed is found under its new name", async () => {
    const root = folder({ "fw.log": event(1) });
    const { readdir } = fs;
    fs.readdir = async (...args) => {
      fs.readdir = readdir;
      syncBuiltinESMExports();
      const names = await readdir(...args);
      renameSync(`${root}/fw.log`, `${root}/fw.log.1`);
      writeFileSync(`${root}/fw.log`, event(2));
      return names;
    };
    syncBuiltinESMExports();
    expect(ports(await read(root))).to.eql([2, 1]);
  });

  it("that is moved to a directory which was listed already is found there", async () => {
    const root = folder({ "archive/1.log": event(1), "live/2.log": event(2), "live/3.log": event(3) });
    const context = await faultyContext((method, [path], call) => {
      if (method === "list" && path.endsWith("/live") && existsSync(`${path}/2.log`))
        renameSync(`${path}/2.log`, `${root}/archive/2.log`);
      return call();
    });
    const df = await context.read.option("recursiveFileLookup", true).cef(faulty(root));
    expect(ports({ rows: await df.collect() })).to.eql([1, 2, 3]);
  });

  it("of /proc, which states no size, is read to its end", async function () {
    const rows =
      process.platform === "linux"
        ? (await read("/proc/sys/kernel/ostype", {}, { format: "csv" })).rows
        : [{ _c0: "Linux" }];
    expect(rows).to.eql([{ _c0: "Linux" }]);
  });
});

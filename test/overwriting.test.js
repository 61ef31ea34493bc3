// What a write may destroy, what it must keep, and how writes meet each other.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  renameSync,
  statSync,
  symlinkSync,
  utimesSync,
} from "node:fs";
import { expect } from "chai";
import { createContext, defineFileSource } from "headrace";
import { example, headrace } from "./command.js";
import { faulty, faultyContext } from "./properties/faulty-store.js";
import { failure, folder } from "./support.js";

const context = createContext({ workers: 0 });
const writer = (n, mode, of = context) => of.createDataFrame([{ n }]).write.format("json").mode(mode);
const numbers = async (path) =>
  (await (await context.read.json(path)).collect({ longs: "number" })).map(({ n }) => n).sort((a, b) => a - b);
const modeOf = (path) => statSync(path).mode & 0o777;
const OLD = '{"n":100}\n';

describe("an overwrite", () => {
  const convert = (target, options) =>
    headrace(["convert", example("firewall.cef"), target, "--to", "json", "--mode", "overwrite"], options);

  it("refuses the working directory and the home directory, under any spelling", () => {
    const root = folder({ "my work/app/keep": "", "home/me/keep": "" });
    symlinkSync("my work", `${root}/link`);
    const options = { cwd: `${root}/link/app`, env: { ...process.env, HOME: `${root}/home/me` } };
    for (const target of [
      `file://${root}/my work/app`,
      `file://${root}/my%20work/`,
      `${root}/link`,
      "x/..",
      `file://localhost${root}/link/app`,
    ])
      expect(convert(target, options).stderr, target).to.match(/holds the working directory/);
    for (const target of [`${root}/home/me`, `file://${root}/home`])
      expect(convert(target, options).stderr).to.match(/home directory/);
    expect(["my work/app/keep", "home/me/keep"].filter((name) => existsSync(`${root}/${name}`))).to.have.length(2);
  });

  it("refuses a folder that holds a git repository, at any depth, and the inside of one", async () => {
    const root = folder({ "a/.git/HEAD": "", "b/deep/c/.git": "gitdir: elsewhere" });
    for (const name of ["a", "b", "a/.git/refs"])
      await failure(writer(1, "overwrite").save(`${root}/${name}`), "INVALID_ARGUMENT", /git repository/);
    await writer(1, "overwrite").save(`${root}/a/out`);
  });

  it("asks about files that no job wrote, and about no others", async () => {
    const root = folder({
      "out/k=a/notes.txt": "",
      "out/photos/1.jpg": "",
      "out/k=a/part-00000.json": OLD,
      "out/_SUCCESS": "",
    });
    const asked = [];
    const save = (answer) =>
      writer(1, "overwrite").save(`${root}/out`, { confirmOverwrite: (paths) => (asked.push(paths), answer) });
    await failure(save(false), "PATH_EXISTS", /other files/);
    expect([asked.pop(), existsSync(`${root}/out/photos/1.jpg`)]).to.eql([
      [`${root}/out/k=a/notes.txt`, `${root}/out/photos`],
      true,
    ]);
    await save(true);
    await save(false);
    expect([asked.length, await numbers(`${root}/out`)]).to.eql([1, [1]]);
  });

  it("takes no document or repository for a part file", async () => {
    await failure(writer(1, "overwrite").save(folder({ "part-time/.git/HEAD": "" })), "INVALID_ARGUMENT", /git/);
    const path = folder({ "part-list.xlsx": "", "part-r-00000": "" });
    const asked = [];
    await writer(1, "overwrite").save(path, { confirmOverwrite: (paths) => asked.push(...paths) > 0 });
    expect(asked).to.eql([`${path}/part-list.xlsx`]);
  });

  it("goes up from where a link leads, as the system does", async () => {
    const root = folder({ "real/x/a": "", "real/out/old.json": OLD, "out/old.json": OLD });
    symlinkSync(`${root}/real/x`, `${root}/link`);
    await writer(1, "overwrite").save(`${root}/link/../out`);
    expect([await numbers(`${root}/out`), await numbers(`${root}/link/../out`)]).to.eql([[100], [1]]);
  });

  it("keeps the mode of a file or a directory, also while it writes", async () => {
    const root = folder({ file: OLD, "directory/a": OLD });
    chmodSync(`${root}/file`, 0o600);
    chmodSync(`${root}/directory`, 0o700);
    const staged = new Set();
    const onProgress = () =>
      readdirSync(root)
        .filter((name) => name.endsWith(".staging"))
        .forEach((name) => staged.add(modeOf(`${root}/${name}`)));
    const watched = createContext({ workers: 0, onProgress });
    await writer(1, "overwrite", watched).option("singleFile", true).save(`${root}/file`);
    await writer(1, "overwrite", watched).save(`${root}/directory`);
    expect([modeOf(`${root}/file`), modeOf(`${root}/directory`), [...staged]]).to.eql([0o600, 0o700, [0o700]]);
  });

  it("writes through a link, even one that leads to nothing yet", async () => {
    const root = folder({ "real/file": OLD, "real/directory/a": OLD });
    for (const name of ["file", "directory", "missing"]) {
      symlinkSync(`real/${name}`, `${root}/${name}`);
      await writer(1, "overwrite")
        .option("singleFile", name === "file")
        .save(`${root}/${name}`);
      expect([lstatSync(`${root}/${name}`).isSymbolicLink(), await numbers(`${root}/real/${name}`)]).to.eql([
        true,
        [1],
      ]);
    }
  });

  it("succeeds, with a report, if the old copy cannot be removed", async () => {
    const root = folder({ "out/a": OLD });
    const reports = [];
    const failing = await faultyContext(
      (method, [path], call) =>
        method === "remove" && path.endsWith(".replaced") ? Promise.reject(new Error("it is busy")) : call(),
      { failOn: "any", onReport: (report) => reports.push(report) },
    );
    await writer(1, "overwrite", failing).save(faulty(`${root}/out`));
    expect([await numbers(`${root}/out`), reports.map(({ counts }) => counts)]).to.eql([
      [1],
      [{ "leftover-files": 1 }],
    ]);
    expect(reports[0].examples[0].message).to.match(/the data is written.*it is busy/);
  });
});

describe("writes at once", () => {
  const twelve = Array.from({ length: 12 }, (_, n) => n);

  it("all land as appends, where there is no target yet", async () => {
    const root = folder();
    await Promise.all(twelve.map((n) => writer(n, "append").save(`${root}/deep/out`)));
    expect([await numbers(`${root}/deep/out`), readdirSync(`${root}/deep`)]).to.eql([twelve, ["out"]]);
  });

  it("land once for one commit id", async () => {
    for (const root of [folder(), folder({ "out/_SUCCESS": "" })]) {
      await Promise.all(twelve.map(() => writer(1, "append").option("commitId", "batch-7").save(`${root}/out`)));
      await writer(2, "overwrite").option("commitId", "batch-7").save(`${root}/out`);
      expect([await numbers(`${root}/out`), readdirSync(`${root}/out`).length]).to.eql([[1], 3]);
    }
    await failure(writer(1, "append").option("commitId", "../x").save(folder()), "INVALID_OPTION", /commitId/);
  });

  it("leave one whole result as overwrites", async () => {
    const root = folder({ "out/a": OLD });
    for (let round = 0; round < 20; round++) {
      await Promise.all([1, 2, 3, 4, 5].map((n) => writer(n, "overwrite").save(`${root}/out`)));
      expect([(await numbers(`${root}/out`)).length, readdirSync(root)]).to.eql([1, ["out"]]);
    }
  });

  it("have one winner where the target must not exist", async () => {
    const path = `${folder()}/out`;
    const codes = await Promise.all(
      twelve.map((n) =>
        writer(n, "error")
          .save(path)
          .then(
            () => n,
            ({ code }) => code,
          ),
      ),
    );
    expect(codes.filter((code) => code !== "PATH_EXISTS")).to.eql(await numbers(path));
  });
});

describe("a later write", () => {
  /** Appends two partitions in another process, which stops after it has moved the first in. */
  async function stoppedAppend(path) {
    const program = `import { faulty, faultyContext } from ${JSON.stringify(import.meta.resolve("./properties/faulty-store.js"))};
      let isPaused = false;
      const context = await faultyContext(async (method, args, call) => {
        const result = await call();
        if (method === "rename" && !isPaused) await new Promise((resume) => (isPaused = true, process.once("message", resume).send("paused")));
        return result;
      });
      await context.createDataFrame([{ n: 1, k: "a" }, { n: 2, k: "b" }]).write.format("json").mode("append").partitionBy("k").save(faulty(process.argv[1]));
      process.exit();`;
    const child = spawn(process.execPath, ["--input-type=module", "-e", program, path], {
      stdio: ["ignore", "inherit", "inherit", "ipc"],
    });
    await once(child, "message");
    return child;
  }
  const append = (n, path) =>
    context
      .createDataFrame([{ n, k: "a" }])
      .write.format("json")
      .mode("append")
      .partitionBy("k")
      .save(path);

  it("leaves alone what a live job holds", async () => {
    const path = `${folder({ "out/k=a/old.json": OLD })}/out`;
    const child = await stoppedAppend(path);
    await append(3, path);
    expect([await numbers(path), await numbers(`${path}/k=a`)]).to.eql([
      [3, 100],
      [3, 100],
    ]);
    child.send("go on");
    expect([(await once(child, "exit"))[0], await numbers(path)]).to.eql([0, [1, 2, 3, 100]]);
  });

  it("clears what a killed job left", async () => {
    const path = `${folder({ "out/k=a/old.json": OLD })}/out`;
    const child = await stoppedAppend(path);
    child.kill("SIGKILL");
    await once(child, "exit");
    expect(readdirSync(`${path}/k=a`)).to.have.length(2);
    await append(3, path);
    expect([await numbers(path), readdirSync(path), readdirSync(`${path}/k=a`).length]).to.eql([
      [3, 100],
      ["_SUCCESS", "k=a"],
      2,
    ]);
  });

  it("waits for a job of another machine to fall silent", async () => {
    const staging = "_temporary-00000000-0000-8000-8000-000000010000";
    const path = `${folder({ [`out/${staging}/heartbeat`]: "" })}/out`;
    const twoHoursAgo = Date.now() / 1000 - 7200;
    for (const [name, isLeft] of [
      [staging, true],
      [`${staging}/heartbeat`, false],
    ]) {
      utimesSync(`${path}/${name}`, twoHoursAgo, twoHoursAgo);
      await append(1, path);
      expect(existsSync(`${path}/${staging}`)).to.equal(isLeft);
    }
  });
});

describe("an overwrite that is killed between its renames", () => {
  /** Leaves what it would, under the id of a job that is long dead. */
  function killOverwrite(root) {
    const hidden = `${root}/.out.00000000-0000-8000-8000-000000010000`;
    mkdirSync(`${hidden}.staging/output`, { recursive: true });
    renameSync(`${root}/out`, `${hidden}.replaced`);
  }

  it("keeps its old data, whichever call of an append it comes before", async function () {
    this.timeout(120_000);
    async function appendBeside(moment) {
      const root = folder({ "out/k=a/old.json": OLD });
      let calls = 0;
      const beside = await faultyContext((method, args, call) => (calls++ === moment && killOverwrite(root), call()), {
        onReport() {},
      });
      const df = beside.createDataFrame([{ n: 1, k: "a" }]);
      const saving = df.write
        .format("json")
        .mode("append")
        .partitionBy("k")
        .save(faulty(`${root}/out`));
      const expected = (await saving.then(
        () => true,
        () => false,
      ))
        ? [1, 100]
        : [100];
      for (const path of ["out", "out/k=a", "out/*/*.json", "o*"])
        expect(await numbers(`${root}/${path}`), `${path} at call ${moment}`).to.eql(expected);
      await writer(200, "append").save(`${root}/out/k=b`);
      expect(await numbers(`${root}/out`), `after call ${moment}`).to.eql([...expected, 200]);
      return calls;
    }
    const calls = await appendBeside(-1);
    // A job of another machine is waited for, so the cases run side by side.
    await Promise.all(Array.from({ length: calls }, (_, moment) => appendBeside(moment)));
  });
});

describe("what release 0.1 left when it was killed", () => {
  const id = randomUUID();

  it("in an append stays hidden, and is cleared after a day", async () => {
    const part = `k=a/part-00000-${id}-c000.json`;
    const path = folder({ "k=a/old.json": OLD, [part]: '{"n":1}', [`_temporary-${id}/attempt/x`]: "" });
    for (const [age, isLeft] of [
      [3600, true],
      [90_000, false],
    ]) {
      utimesSync(`${path}/_temporary-${id}`, Date.now() / 1000 - age, Date.now() / 1000 - age);
      await context
        .createDataFrame([], "n int, k string")
        .write.format("json")
        .mode("append")
        .partitionBy("k")
        .save(path);
      expect([await numbers(path), await numbers(`${path}/k=a`), existsSync(`${path}/${part}`)]).to.eql([
        [100],
        [100],
        isLeft,
      ]);
    }
  });

  it("in an overwrite is read as the old data, and moved back by a write below it", async () => {
    const root = folder({
      [`.out.${id}.replaced/k=a/old.json`]: OLD,
      [`.out.${id}.staging/output/k=a/new.json`]: '{"n":1}',
    });
    expect(await numbers(`${root}/out/k=a/old.json`)).to.eql([100]);
    await writer(2, "error").save(`${root}/out/k=b`);
    expect([await numbers(`${root}/out`), readdirSync(`${root}/out`)]).to.eql([
      [2, 100],
      ["k=a", "k=b"],
    ]);
  });
});

describe("an encoder's finish", () => {
  const late = defineFileSource({
    name: "late",
    schema: "n int",
    createDecoder: () => ({ decode: () => [] }),
    writer: {
      extensions: [".late"],
      createEncoder: (_schema, _options, host) => ({
        encode: () => new Uint8Array(),
        *finish() {
          host.report("late-word", () => ({ message: `aborted: ${host.signal.aborted}`, remedy: "" }));
          yield Uint8Array.of(1);
        },
      }),
    },
  });

  for (const [singleFile, rows] of [
    [true, [[1]]],
    [false, [[1]]],
    [true, []],
    [false, []],
  ]) {
    it(`has a live signal and is heard, with ${rows.length} rows and singleFile=${singleFile}`, async () => {
      const messages = [];
      const own = createContext({
        workers: 0,
        onReport: ({ examples }) => messages.push(...examples.map(({ message }) => message)),
      });
      await own.register(late);
      await own.createDataFrame(rows, "n int").write.format("late").options({ singleFile }).save(`${folder()}/out`);
      expect(messages).to.eql(["aborted: false"]);
    });
  }
});

describe("a store with a commit protocol of its own", () => {
  it("needs no rename", async () => {
    const [files, steps] = [new Map(), []];
    const own = createContext({ workers: 0 });
    const store = {
      stat: async (path) => (path.endsWith("/staging") ? { path, isDirectory: true, size: 0 } : undefined),
      async write(path, chunks) {
        for await (const chunk of chunks) files.set(path, (files.get(path) ?? "") + Buffer.from(chunk));
      },
      async beginCommit({ target, mode, commitId }) {
        steps.push([target, mode, commitId]);
        const publish = async (staged) => void steps.push(staged.map(({ path, name }) => [name, files.get(path)]));
        return {
          jobId: "j".repeat(36),
          staging: "flat://bucket/staging",
          publish,
          close: async () => void steps.push("closed"),
        };
      },
    };
    await own.register({ apiVersion: 1, name: "flat", schemes: ["flat"], open: () => store });
    await writer(1, "append", own).option("commitId", "7").save("flat://bucket/a/../out/");
    expect(steps).to.eql([
      ["flat://bucket/out", "append", "7"],
      [[`part-00000-${"j".repeat(36)}-c000.json`, '{"n":1}\n']],
      "closed",
    ]);
  });
});

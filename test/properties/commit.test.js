// A write fails, or is killed, at each call to its store in turn. Readers see the old data or the new, by any path.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { expect } from "chai";
import { createContext } from "headrace";
import { folder } from "../support.js";
import { faulty, faultyContext } from "./faulty-store.js";

const OLD = { "out/k=a/old.json": '{"n":100}\n', "out/k=b/old.json": '{"n":101}\n' };
const ROWS = [0, 1, 2].map((n) => ({ n, k: "abc"[n] }));
const reader = createContext({ workers: 0, failOn: "any" }).read;

/** The numbers under a path. One that matches nothing has none. */
async function numbers(path, options = {}) {
  try {
    const df = await reader.options(options).schema("n int, k string").json(path);
    return (await df.collect()).map(({ n }) => n).sort((a, b) => a - b);
  } catch (error) {
    if (error.code !== "PATH_NOT_FOUND") throw error;
    return [];
  }
}

/** `tree` gives the numbers of each partition. */
async function expectTable(root, tree, message) {
  const all = Object.values(tree)
    .flat()
    .sort((a, b) => a - b);
  const paths = [`${root}/out`, `${root}/out/*`, `${root}/out/k=*/*.json`, `${root}/o*`, `file://${root}/out/`];
  for (const path of paths) expect(await numbers(path), `${message}: ${path}`).to.eql(all);
  expect(await numbers(root, { recursiveFileLookup: true }), message).to.eql(all);
  for (const key of "abc") {
    const partition = `${root}/out/k=${key}`;
    const byName = existsSync(partition)
      ? readdirSync(partition).map((name) => numbers(`${partition}/${name}`))
      : undefined;
    const found = [await numbers(partition), await numbers(`${partition}/*`)];
    if (byName) found.push((await Promise.all(byName)).flat().sort((a, b) => a - b));
    for (const some of found) expect(some, `${message}: ${partition}`).to.eql(tree[key] ?? []);
  }
}

const parted = (writer) => writer.partitionBy("k");
const OLD_TREE = { a: [100], b: [101] };
const NEW_TREE = { a: [0], b: [1], c: [2] };
const BOTH_TREE = { a: [0, 100], b: [1, 101], c: [2] };
const movesIn = (method, [, to], root) => method === "rename" && to === `${root}/out`;
const unmarks = (method, [from, to]) =>
  method === "rename" && /_uncommitted-[^/]*$/.test(from) && !to.includes("_aborted");
const table = (tree) => (root, message) => expectTable(root, tree, message);
const single = (expected) => async (root, message) => expect(await numbers(`${root}/out`), message).to.eql(expected);

/** `commits` knows the one call that commits, from the protocol. */
const WRITES = {
  "a new directory": {
    files: {},
    mode: "error",
    set: parted,
    commits: movesIn,
    before: table({}),
    after: table(NEW_TREE),
  },
  "an overwrite": {
    files: OLD,
    mode: "overwrite",
    set: parted,
    commits: (method, args, root) => movesIn(method, args, root) && args[0].endsWith("/output"),
    before: table(OLD_TREE),
    after: table(NEW_TREE),
  },
  "an append": {
    files: OLD,
    mode: "append",
    set: parted,
    commits: unmarks,
    before: table(OLD_TREE),
    after: table(BOTH_TREE),
  },
  "an append with an id": {
    files: OLD,
    mode: "append",
    set: (writer) => parted(writer).option("commitId", "7"),
    commits: unmarks,
    before: table(OLD_TREE),
    after: table(BOTH_TREE),
    isRepeatable: true,
  },
  "a file over a file": {
    files: { out: '{"n":100}\n' },
    mode: "overwrite",
    set: (writer) => writer.option("singleFile", true),
    commits: movesIn,
    before: single([100]),
    after: single([0, 1, 2]),
  },
  "a file over a directory": {
    files: OLD,
    mode: "overwrite",
    set: (writer) => writer.option("singleFile", true),
    commits: (method, args, root) => movesIn(method, args, root) && args[0].endsWith("/output"),
    before: single([100, 101]),
    after: single([0, 1, 2]),
  },
};

/** What goes wrong at the chosen call: whether it takes effect first, and whether any call works after it. */
const FAULTS = {
  fails: { takesEffect: false, isFatal: false },
  "loses its answer": { takesEffect: true, isFatal: false },
  "is the last to be tried": { takesEffect: false, isFatal: true },
  "is the last to work": { takesEffect: true, isFatal: true },
};

async function saveWithFault({ files, mode, set, commits }, { takesEffect, isFatal }, step) {
  const root = folder(files);
  const outcome = { root, calls: 0, isCommitted: false, wasAsked: false };
  const context = await faultyContext(
    async (method, args, call) => {
      const number = ++outcome.calls;
      if (number > step && isFatal) throw new Error("the store is gone");
      if (number === step) outcome.wasAsked = commits(method, args, root);
      if (number === step && !takesEffect) throw new Error("the store broke");
      const result = await call();
      outcome.isCommitted ||= commits(method, args, root);
      if (number === step) throw new Error("the answer was lost");
      return result;
    },
    { onReport: ({ counts }) => (outcome.counts = counts) },
  );
  outcome.error = await set(context.createDataFrame(ROWS).write.format("json").mode(mode))
    .save(faulty(`${root}/out`))
    .catch((error) => error);
  return outcome;
}

const hiddenIn = (root) =>
  readdirSync(root, { recursive: true }).filter((name) => /(^|\/)(\.|_(?!SUCCESS|commits))/.test(name));

describe("a write whose store goes wrong", function () {
  this.timeout(120_000);
  const healthy = createContext({ workers: 0 });

  for (const [name, write] of Object.entries(WRITES)) {
    for (const [how, fault] of Object.entries(FAULTS)) {
      it(`is all or nothing as ${name}, when each call in turn ${how}`, async () => {
        const outcomes = new Set();
        for (let step = 1; ; step++) {
          const { root, calls, isCommitted, wasAsked, error } = await saveWithFault(write, fault, step);
          const message = `step ${step}, ${error?.message}`;
          const expectData = isCommitted ? write.after : write.before;
          await expectData(root, message);
          // A store that dies on the very call that commits cannot be asked how that went.
          if (wasAsked && fault.isFatal) expect(error.message).to.match(/cannot tell whether it did/);
          else expect(error === undefined, message).to.equal(isCommitted);
          outcomes.add(isCommitted);

          // Deleting by hand what looks like rubbish exposes nothing.
          for (const hidden of hiddenIn(root).filter((path) => /^out\/_temporary-[^/]*$/.test(path)))
            rmSync(`${root}/${hidden}`, { recursive: true });
          await expectData(root, message);

          const isDone = isCommitted && !write.isRepeatable;
          const rows = isDone && write.mode !== "overwrite" ? [] : ROWS;
          const again = healthy.createDataFrame(rows, "n int, k string").write.format("json");
          await write.set(again.mode(write.mode === "error" ? "append" : write.mode)).save(`${root}/out`);
          await write.after(root, `${message}, and the next write`);
          expect(hiddenIn(root), message).to.eql([]);
          if (calls < step) break;
        }
        expect([...outcomes]).to.have.members([false, true]);
      });
    }
  }
});

describe("a reader beside a write", function () {
  this.timeout(120_000);

  for (const name of ["an append", "an overwrite"]) {
    const write = WRITES[name];
    const save = (context, path) =>
      write.set(context.createDataFrame(ROWS).write.format("json").mode(write.mode)).save(path);

    it(`sees none of ${name} until the call that commits it, and then all`, async () => {
      const root = folder(write.files);
      let isCommitted = false;
      const context = await faultyContext(async (method, args, call) => {
        const result = await call();
        isCommitted ||= write.commits(method, args, root);
        if (method !== "write" || args[0].includes("_uncommitted"))
          await (isCommitted ? write.after : write.before)(root, method);
        return result;
      });
      await save(context, faulty(`${root}/out`));
      expect(isCommitted).to.equal(true);
    });

    it(`sees all of ${name} or none, whichever of its own calls that comes before`, async () => {
      const outcomes = new Set();
      for (let step = 1, calls = Infinity; step <= calls; step++) {
        const root = folder(write.files);
        calls = 0;
        const context = await faultyContext(async (_method, _args, call) => {
          if (++calls === step) await save(createContext({ workers: 0 }), `${root}/out`);
          return call();
        });
        const found = await context.read
          .schema("n int")
          .json(faulty(`${root}/out`))
          .then(async (df) =>
            (await df.collect())
              .map(({ n }) => n)
              .sort((a, b) => a - b)
              .join(),
          )
          .catch(({ code }) => code);
        outcomes.add(found);
      }
      const whole = name === "an append" ? ["100,101", "0,1,2,100,101"] : ["100,101", "0,1,2", "PATH_NOT_FOUND"];
      expect(whole).to.include.members([...outcomes]);
    });
  }
});

import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect } from "chai";
import { failure, file, folder, resources } from "../../../test/support.js";
import { asText, createContext, numbered, PAIRS, read } from "./pairs.js";

describe("worker threads", () => {
  const ROWS = numbered(5000);
  const path = file(asText(ROWS));
  const threaded = { workers: 2, splitSize: 20_000 };

  it("keep rows in file order, and count every byte as progress", async () => {
    let last;
    expect((await read(path, {}, { ...threaded, onProgress: (progress) => (last = progress) })).rows).to.eql(ROWS);
    expect(last).to.eql({ bytesRead: asText(ROWS).length, totalBytes: asText(ROWS).length, rows: 5000 });
  });

  it("start only for large inputs", async () => {
    const options = { customDecoder: `${PAIRS}#where` };
    expect((await read(path, options, { workers: 2 })).rows[0]).to.eql({ main: true });
    expect((await read(path, options, threaded)).rows[0]).to.eql({ main: false });
  });

  it("get many small files in one task", async () => {
    const tasks = [];
    const runner = {
      description: "a spy",
      async *run(all) {
        for await (const task of all) tasks.push(JSON.parse(JSON.stringify(task)));
        yield { bytesRead: 0 };
      },
    };
    await read(folder(Object.fromEntries(numbered(100).map(({ id }) => [id, "1,a"]))), {}, { runner });
    expect(tasks.map(({ partition }) => partition.length)).to.eql([100]);
  });

  it("fail the action when they die, and are replaced", async () => {
    const context = createContext(threaded);
    const load = (name) =>
      context.read
        .format("pairs")
        .option("customDecoder", name && `${PAIRS}#${name}`)
        .load(path);
    await failure((await load("exits")).count(), "WORKER_FAILED", /code 3/);
    expect((await failure((await load("throwsLater")).count(), "WORKER_FAILED")).cause.message).to.equal(
      "from a timer",
    );
    expect(await (await load()).count()).to.equal(5000);
    await context.close();
  });

  it("are cancelled, even in an endless loop", async () => {
    const context = createContext(threaded);
    const df = await context.read.format("pairs").option("customDecoder", `${PAIRS}#spins`).load(path);
    await failure(df.count({ signal: AbortSignal.timeout(300) }), "CANCELLED");
    await failure(df.count({ signal: AbortSignal.abort() }), "CANCELLED");
    await context.close();
  });

  it("wait for a slow consumer, without holding up another action", async () => {
    const source = `import { batchFromRows, toSchema } from ${JSON.stringify(import.meta.resolve("@headrace/core"))};
      import { appendFileSync } from "node:fs";
      const schema = toSchema("s string");
      export default { apiVersion: 1, name: "endless", inferSchema: ({ paths }) => ({ schema, state: paths[0] }),
        planPartitions: () => ({ partitions: [1, 2] }),
        *readPartition(_, { state }) { for (;;) { appendFileSync(state, "."); yield batchFromRows(schema, [["x".repeat(1 << 20)]]); } } };`;
    const tally = file("");
    const context = createContext({ ...threaded, workers: 1 });
    await context.register(file(source, "endless.mjs"));
    const batches = (await context.read.endless(tally)).batches();
    await batches.next();
    expect(await (await context.read.pairs(path)).count()).to.equal(5000);
    await setTimeout(300);
    expect(statSync(tally).size).to.be.within(2, 30);
    await batches.return();
    await context.close();
  });

  it("leave no thread or file open after a break", async () => {
    await read(path, {}, threaded);
    const before = resources();
    for (const workers of [0, 2]) {
      const context = createContext({ ...threaded, workers });
      for await (const row of await context.read.pairs(path)) if (row.id === 1000) break;
      await context.close();
    }
    expect(resources()).to.eql(before);
  });

  it("do not keep the process alive, even under an abandoned iterator", () => {
    const program = `import { createContext } from ${JSON.stringify(import.meta.resolve("./pairs.js"))};
      const df = await createContext({ workers: 2, splitSize: 1000 }).read.pairs(${JSON.stringify(path)});
      console.log(await df.count(), (await df.rows().next()).value.id);`;
    expect(
      execFileSync(process.execPath, ["--input-type=module", "-e", program], { timeout: 20_000 }).toString(),
    ).to.equal("5000 0\n");
  });
});

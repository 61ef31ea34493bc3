import { spawnSync } from "node:child_process";
import { File } from "node:buffer";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { createContext } from "headrace";
import { asRecords, FORMATS, recordsOf } from "../properties/formats.js";
import { failure, folder } from "../support.js";
import { cef } from "./support.js";

describe("bytes in memory", () => {
  const context = createContext({ workers: 2, splitSize: 4096 });
  const { read } = context;
  after(() => context.close());

  for (const format of FORMATS) {
    it(`are read as ${format.name}, in splits, by any number of actions`, async () => {
      const records = recordsOf(600);
      const reader = read.format(format.format).options(format.options);
      const df = await reader.load(await format.encode(records));
      expect(asRecords(await df.collect(), format)).to.eql(records);
      expect(await df.count()).to.equal(600);
    });
  }

  it("are decoded on the workers", async () => {
    const decoder = `import { threadId } from "node:worker_threads";
      export default { schema: "thread int", decode: () => [threadId] };`;
    const customDecoder = join(folder({ "thread.mjs": decoder }), "thread.mjs");
    const rows = await (await read.options({ customDecoder }).cef(Buffer.from(cef(1).repeat(1000)))).collect();
    expect(rows.map(({ thread }) => thread))
      .to.have.length(1000)
      .and.not.include(0);
  });

  it("stay in this process under another runner, as explain says", async () => {
    const runner = { description: "a cluster", run: () => expect.fail("the runner was used") };
    const df = await createContext({ runner }).read.cef(Buffer.from(cef(1)));
    expect(df.explain()).to.match(/runs on the calling thread.*bytes in memory/);
    expect(await df.count()).to.equal(1);
  });

  it("are taken as they were when load was called, and only those of the view", async () => {
    const whole = Buffer.from(cef(1) + cef(2) + cef(3));
    const loading = read.cef(new Uint8Array(whole.buffer, whole.byteOffset + cef(1).length, cef(2).length));
    whole.fill(0);
    expect(await (await loading).select("cn1").collect()).to.eql([{ cn1: 2n }]);
  });

  it("may be a blob, whose name tells its format and shows in messages", async () => {
    const df = await read.option("metadataColumns", true).load(new File([gzipSync("a,b\n")], "t*.csv.gz"));
    expect(await df.collect()).to.eql([{ _c0: "a", _c1: "b", _file: "input://1/t*.csv.gz", _offset: 0n }]);
    await failure(read.load(new File(["a,b\n"], "notes.dat")), "UNKNOWN_FORMAT", /notes\.dat/);
    expect(await (await read.load(new Blob([cef(1), cef(2)]))).count()).to.equal(2);
  });

  it("mix with paths and streams, in the order given", async () => {
    const path = join(folder({ "a.log": cef(2) }), "a.log");
    const df = await read.cef(Buffer.from(cef(1)), [path, new Blob([cef(3)]).stream()], new Blob([cef(4)]));
    expect((await df.collect()).map(({ cn1 }) => cn1)).to.eql([1n, 2n, 3n, 4n]);
  });

  it("need no temporary directory", () => {
    const script = `import { read } from "headrace";
      console.log(await (await read.json(Buffer.from('{"a":1}\\n'.repeat(700_000)))).count());`;
    const env = { ...process.env, TMPDIR: join(folder(), "missing") };
    const { stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", script], { env });
    expect(String(stdout), String(stderr)).to.equal("700000\n");
  });

  it("are told from what is no input", async () => {
    for (const wrong of [null, undefined, 7, {}, "", new Set()])
      await failure(read.cef(wrong), "INVALID_ARGUMENT", /Uint8Array/);
    await failure(read.cef(new Response("")), "INVALID_ARGUMENT", /give its body/);
  });
});

describe("a URL", () => {
  const { read } = createContext({ workers: 0 });

  it("is decoded, and is never a glob", async () => {
    const directory = folder({ "a b%20#[1].log": cef(1), "x.log": cef(2) });
    expect(await (await read.cef(pathToFileURL(join(directory, "a b%20#[1].log")))).count()).to.equal(1);
    await failure(read.cef(pathToFileURL(join(directory, "*.log"))), "PATH_NOT_FOUND", /never a glob/);
  });

  it("reaches its store as a raw path", async () => {
    const context = createContext({ workers: 0 });
    const bytes = Buffer.from(cef(5));
    const store = {
      stat: async (path) => (path === "box://h:1/é 1.log" ? { path, size: bytes.length } : undefined),
      list: async () => [],
      read: async function* (_, start, end) {
        yield bytes.subarray(start, end);
      },
    };
    await context.register({ apiVersion: 1, name: "box", schemes: ["box"], open: () => store });
    expect(await (await context.read.load(new URL("box://h:1/é 1.log"))).count()).to.equal(1);
  });

  it("keeps its secrets out of errors, and says what to do about the web", async () => {
    for (const url of ["webhdfs://me:hush@127.0.0.1:1/a", "https://127.0.0.1:1/a?token=hush"])
      expect((await failure(read.cef(new URL(url)), "INVALID_ARGUMENT")).message).not.to.include("hush");
    await failure(read.cef(new URL("https://127.0.0.1:1/a")), "PATH_NOT_FOUND", /response's body/);
  });
});

describe("a reader", () => {
  it("says that it is immutable, where a lost call may be the cause of an error", async () => {
    const { read } = createContext({ workers: 0 });
    const text = Buffer.from("a,b\n");
    expect((await failure(read.load(text), "UNKNOWN_FORMAT")).message).not.to.include("immutable");
    read.format("csv");
    await failure(read.load(text), "UNKNOWN_FORMAT", /immutable.*reader = reader\.format/);
    const reader = read.format("csv");
    reader.option("path", "a.csv");
    await failure(reader.load(), "INVALID_ARGUMENT", /immutable.*reader = reader\.option/);
  });

  it("takes a null path or failOn for none", async () => {
    const { read } = createContext({ workers: 0 });
    expect(await (await read.options({ path: null, failOn: null }).cef(Buffer.from(cef(1)))).count()).to.equal(1);
  });
});

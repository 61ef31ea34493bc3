import { once } from "node:events";
import { PassThrough, Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { constants, createGzip, gunzipSync, gzipSync } from "node:zlib";
import { expect } from "chai";
import {
  batchFromRows,
  createContext,
  defineFileSource,
  ByteWindow,
  decodeRecords,
  recordBlock,
  toSchema,
} from "headrace";
import { failure, folder, gather, reading, types } from "../support.js";
import { cef, inChunks, nextRows, silentAfter } from "./support.js";

const MIB = 1 << 20;

describe("a stream", () => {
  const context = createContext({ workers: 0 });
  const { read } = context;
  const typed = read.format("cef").schema("cn1 int");
  after(() => context.close());

  it("may be Node's, the web's or an iterable, with its format and compression guessed", async () => {
    const bytes = gzipSync(cef(1) + cef(2));
    for (const stream of [Readable.from([bytes]), new Blob([bytes]).stream(), inChunks(bytes, [1])])
      expect(await (await read.load(stream)).select("cn1").collect()).to.eql([{ cn1: 1n }, { cn1: 2n }]);
  });

  it("has its format guessed from more than a first line that tells nothing", async () => {
    const stream = silentAfter("[\n");
    setTimeout(() => stream.end('{"a":1}]'), 600);
    expect(await (await read.load(stream)).collect()).to.eql([{ a: 1n }]);
  });

  it("may give text, as for pipe, and may use its buffer again", async () => {
    expect(await (await read.json(Readable.from(['{"a":"\ud83d', '\ude00"}']))).collect()).to.eql([{ a: "😀" }]);
    async function* refilled() {
      const buffer = Buffer.alloc(cef(1).length * 1000);
      for (let n = 0; n < 10; n++) yield buffer.fill(cef(n));
    }
    const rows = await (await typed.load(refilled())).collect();
    expect(rows).to.eql(Array.from({ length: 10_000 }, (_, row) => ({ cn1: Math.floor(row / 1000) })));
  });

  it("is refused if it is locked, read already, or not of bytes", async () => {
    const locked = new Blob(["a"]).stream();
    locked.getReader();
    const [ended, drained] = [Readable.from(["a"]), new Blob(["a"]).stream()];
    await Promise.all([gather(ended), gather(drained)]);
    const taken = inChunks(Buffer.from(cef(1)), [9]);
    await read.cef(taken);
    for (const stream of [locked, ended, drained, taken])
      await failure(read.cef(stream), "INVALID_ARGUMENT", /read already, or is locked/);
    await failure(read.cef(Readable.from([{ a: 1 }])), "INVALID_ARGUMENT", /must be bytes/);
    const lines = (async function* () {
      yield "a line";
    })();
    await failure(read.cef(lines), "INVALID_ARGUMENT", /is a string/);
  });

  it("fails its action when it fails, even before that starts", async () => {
    const cause = new Error("reset");
    const stream = silentAfter(cef(1));
    const df = await typed.load(stream);
    stream.destroy(cause);
    await sleep(5);
    expect((await failure(df.count(), "IO_FAILED", /reset/)).cause).to.equal(cause);
    const cut = silentAfter(gzipSync(cef(1)).subarray(0, 20));
    setTimeout(() => cut.destroy(), 10);
    await failure(read.cef(cut), "IO_FAILED", /before its end/);
  });

  it("shows damage at once, though it stays open", async () => {
    const damaged = Buffer.concat([gzipSync("").subarray(0, 10), Buffer.alloc(10, 0xff)]);
    await failure(read.cef(silentAfter(damaged)), "CORRUPT_FILE", /gzip data/);
  });

  it("serves one action, and one scan", async () => {
    const df = await read.cef(Readable.from([cef(1)]));
    expect(df.explain()).to.match(/calling thread.*a stream/);
    expect(await df.count()).to.equal(1);
    await failure(df.limit(1).collect(), "INVALID_ARGUMENT", /only once.*Buffer or a file/);
    await failure(df.parse("Name", "json"), "INVALID_ARGUMENT", /only once/);
    (await read.cef(Readable.from([cef(1), cef(2)]))).createOrReplaceTempView("single");
    expect(await (await context.sql("SELECT max(cn1) AS n FROM single")).collect()).to.eql([{ n: 2n }]);
    (await read.cef(Readable.from([cef(1)]))).createOrReplaceTempView("twice");
    const both = await context.sql("SELECT cn1 FROM twice UNION ALL SELECT cn1 FROM twice");
    await failure(both.collect(), "INVALID_ARGUMENT", /only once/);
  });

  it("has a column parsed from its sample", async () => {
    const line = (n) => `${JSON.stringify({ raw: cef(n).trim() })}\n`;
    const stream = silentAfter(line(1) + line(2).slice(0, 9));
    const df = await (await read.json(stream)).parse("raw", "cef");
    stream.end(line(2).slice(9));
    expect(await df.select("cn1").collect()).to.eql([{ cn1: 1n }, { cn1: 2n }]);
  });

  it("is read no further than its sample and its consumer need", async () => {
    let given = 0;
    async function* endless() {
      const chunk = Buffer.alloc(MIB, `{"a":"${"x".repeat(1015)}"}\n`);
      for (; ; given++) yield chunk;
    }
    const rows = (await read.json(endless())).rows();
    await nextRows(rows, 20 * 1024);
    await sleep(50);
    expect(given).to.be.within(19, 23);
    await rows.return();
  });

  it("reports what does not fit the schema of its sample", async () => {
    const stream = silentAfter('{"a":1}\n');
    const then = (df) => stream.end('{"a":1.5,"b":2}\n') && df;
    const { rows, counts } = await reading(createContext, "json")(stream, {}, { then });
    expect(rows).to.eql([{ a: 1n }, { a: null }]);
    expect(counts).to.eql({ "bad-value": 1, "unknown-field": 1 });
  });

  it("waits for the first row under a header", async () => {
    const stream = silentAfter("a;b\n");
    setTimeout(() => stream.write("1;x\n2"), 600);
    const df = await read.options({ header: true, inferSchema: true }).csv(stream);
    expect(types(df)).to.eql({ a: "int", b: "string" });
  });

  it("gives rows while it trickles, through gzip on both sides", async () => {
    const gzip = createGzip({ flush: constants.Z_SYNC_FLUSH });
    const trickle = setInterval(() => gzip.write(cef(7)), 5);
    try {
      const chunks = [];
      const text = () => String(gunzipSync(Buffer.concat(chunks), { finishFlush: constants.Z_SYNC_FLUSH }));
      const writer = (await typed.load(gzip)).write.format("json").option("compression", "gzip");
      for await (const chunk of writer.stream()) if (chunks.push(chunk) > 2 && text() !== "") break;
      expect(text()).to.match(/^({"cn1":7}\n)+$/);
      expect(gzip.destroyed).to.equal(true);
    } finally {
      clearInterval(trickle);
    }
  });

  describe("that is silent is let go", () => {
    const ENDINGS = {
      limit: (df) => df.limit(1).collect(),
      "a limit of 0": (df) => df.limit(0).collect(),
      async break(df) {
        for await (const row of df) if (row) break;
      },
      async "a break in a compressed write"(df) {
        for await (const { length } of df.write.format("json").option("compression", "gzip").stream())
          if (length > 0) break;
      },
      "a signal": (df) => failure(df.count({ signal: AbortSignal.timeout(500) }), "CANCELLED"),
      "a signal to a save": (df) =>
        failure(df.write.format("json").save(`${folder()}/out`, { signal: AbortSignal.timeout(500) }), "CANCELLED"),
      "the context's close": (df, own) =>
        Promise.all([failure(df.count(), "CANCELLED"), sleep(500).then(() => own.close())]),
      "that close before any action": (_, own) => own.close(),
    };

    it("by a limit, a break, a signal or its context's close", () =>
      Promise.all(
        Object.entries(ENDINGS).flatMap(([name, end]) =>
          [cef(1), gzipSync(cef(1))].map(async (bytes) => {
            const own = createContext({ workers: 0 });
            const stream = silentAfter(bytes);
            await end(await own.read.cef(stream), own);
            expect(stream.destroyed, name).to.equal(true);
          }),
        ),
      ));

    it("by a limit in SQL", async () => {
      const stream = silentAfter('{"a":0}\n{"a":1}\n');
      expect(await (await read.json(stream)).where("a > 0").first()).to.eql({ a: 1n });
      expect(stream.destroyed).to.equal(true);
    });

    it("by a problem that fails a save", async () => {
      const stream = silentAfter("CEF:0|v|p|1|sig|name|3|cn1=x\n");
      const df = await createContext({ failOn: "any", onReport() {} })
        .read.schema("cn1 int")
        .cef(stream);
      await failure(df.write.format("json").save(`${folder()}/out`), "MALFORMED_RECORD");
      expect(stream.destroyed).to.equal(true);
    });

    it("by a close while load waits for its first byte", async () => {
      const own = createContext({ workers: 0 });
      let isCancelled = false;
      const loading = own.read.load(new ReadableStream({ cancel: () => void (isCancelled = true) }));
      await sleep(50);
      await Promise.all([own.close(), failure(loading, "CANCELLED")]);
      expect(isCancelled).to.equal(true);
    });

    it("by a load that fails", async () => {
      const stream = new PassThrough();
      await Promise.all([failure(read.option("nonsense", 1).cef(stream), "INVALID_OPTION"), once(stream, "close")]);
    });
  });
});

describe("a plugin", () => {
  /** Each record is a byte with its length, then text. */
  const framed = defineFileSource({
    name: "framed",
    binary: true,
    schema: "text string",
    async *frame(input) {
      const window = new ByteWindow(input.read());
      for (await window.fill(1); window.length > 0; await window.fill(1)) {
        const size = 1 + window.bytes[0];
        await window.fill(size);
        yield recordBlock(window.bytes.subarray(0, size), window.offset, () => [1, size]);
        window.consume(size);
      }
    },
    createDecoder: (scan) => decodeRecords(scan, (record) => [String(record)]),
  });
  const schema = toSchema("bytes int");
  /** Counts the bytes that it reads up to `endOf` a file. */
  const counting = (name, endOf) => ({
    apiVersion: 1,
    name,
    inferSchema: async ({ paths: [path] }, host) => ({ schema, state: await (await host.store(path)).stat(path) }),
    planPartitions: () => ({ partitions: [0] }),
    async *readPartition(_, { state }, host) {
      const chunks = await gather((await host.store(state.path)).read(state, 0, endOf(state)));
      yield batchFromRows(schema, [[Buffer.concat(chunks).length]]);
    },
  });
  const context = createContext({ workers: 0 });
  before(() => context.register([framed, counting("all", () => Infinity), counting("sized", ({ size }) => size)]));
  after(() => context.close());

  it("that frames records itself gets those of a stream as they come", async () => {
    const df = await context.read.framed(silentAfter("\x02hi\x03you\x05mo"));
    expect(await df.limit(2).collect()).to.eql([{ text: "hi" }, { text: "you" }]);
  });

  it("that uses the store reads bytes and streams, or is refused where it needs a size that nobody knows", async () => {
    const large = Buffer.alloc(9 * MIB);
    const count = async (format, input) => (await (await context.read.format(format).load(input)).collect())[0].bytes;
    expect(await count("sized", large)).to.equal(9 * MIB);
    expect(await count("sized", Readable.from(["abc"]))).to.equal(3);
    expect(await count("all", Readable.from([large]))).to.equal(9 * MIB);
    await failure(count("sized", Readable.from([large])), "INVALID_ARGUMENT", /needs the size/);
  });
});

import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { batchFromRows, decodeRecords, defineFileSource, schemaToDDL, toSchema, Type } from "@headrace/core";
import { expect } from "chai";
import { col, quenya } from "headrace";
import { failure, folder, printed, types } from "../support.js";
import { ROOT } from "../typescript.js";
import { marked, relay } from "./fixtures/plugins.js";
import { cef, jsonFile, upTo, useContexts, valuesOf } from "./support.js";

const PLUGINS = join(import.meta.dirname, "fixtures/plugins.js");
const RELAY = `${PLUGINS}#relay`;

describe("the parse step", () => {
  const kit = useContexts();
  const { open, table, counts, messages, reports } = kit;

  describe("modes", () => {
    const cells = ["<1>a x", null, "# a comment", "", "broken\u001b", "<x>b y"];

    it("keeps every row when permissive", async () => {
      const df = await table(cells).parse("raw", RELAY, { corruptRecordColumnName: "bad", rescuedDataColumn: "rest" });
      expect(await valuesOf(df, "n", "host", "bad", "rest")).to.eql([
        [0, "a", null, null],
        [1, null, null, null],
        [2, null, null, null],
        [3, null, null, null],
        [4, null, "broken\u001b", null],
        [5, "b", null, '{"priority":"x"}'],
      ]);
      expect(counts()).to.eql({ "malformed-record": 1, "bad-value": 1 });
      expect(messages()).to.include(
        'the column "raw" of 6 rows in memory, parsed as relay, in the cell "broken\\u001b": there is no priority',
      );
    });

    it("drops only the malformed rows, even if no parsed column is wanted", async () => {
      const df = await table(cells).parse("raw", RELAY, { mode: "dropmalformed" });
      expect((await valuesOf(df, "n")).flat()).to.eql([0, 1, 2, 3, 5]);
      expect(await df.count()).to.equal(5);
    });

    it("fails fast after the rows before, and names the file where it can", async () => {
      const path = jsonFile([{ raw: "<1>a x" }, { raw: null }, { raw: "broken" }]);
      const source = await open().read.option("metadataColumns", true).json(path);
      const df = await source.parse("raw", RELAY, { mode: "failfast" });
      expect(await valuesOf(df.limit(2), "host")).to.eql([["a"], [null]]);
      const error = await failure(df.collect(), "MALFORMED_RECORD", /in the cell "broken": there is no priority\. Set/);
      expect(error.place).to.eql({ file: path, offset: 30 });
      await failure(df.count(), "MALFORMED_RECORD", /^the column "raw" of json \S+export\.json .*parsed as relay/);
    });

    it("samples without reports, progress or failOn, under SQL too", async () => {
      const progress = [];
      const context = open({ failOn: "any", onProgress: (state) => progress.push(state) });
      const path = jsonFile([{ raw: cef("spt=1") }, "stray"]);
      const source = await context.read.json(path);
      source.createOrReplaceTempView("exported");
      const frames = [await source.parse("raw", "cef")];
      frames.push(await (await context.sql("SELECT raw FROM exported")).parse("raw", "cef"));
      expect([reports, progress]).to.eql([[], []]);
      for (const df of frames) await failure(df.collect(), "MALFORMED_RECORD", /malformed-record \(1\)/);
    });
  });

  describe("plugins", () => {
    it("runs a live format or decoder on the calling thread, and says so", async () => {
      const context = open({ workers: 1, splitSize: 8 });
      await context.register([relay, { name: "one", schema: "one int", decode: () => [1] }]);
      const source = await context.read.json(jsonFile([{ raw: "<1>a two\nlines\n" }, { raw: "<2>b c\nd" }]));
      const df = await source.parse("raw", "relay");
      expect(df.explain()).to.match(/runs on the calling thread, because of live objects.*provider "relay"$/);
      expect(await valuesOf(df, "message", "main")).to.eql([
        ["two\nlines", true],
        ["c\nd", true],
      ]);
      const custom = await source.parse("raw", "cef", { customDecoder: "one" });
      expect(custom.explain()).to.match(/live objects.*decoder "one"$/);
      expect(await valuesOf(custom, "one")).to.eql([[1], [1]]);
    });

    it("names the cell at which a custom decoder throws", async () => {
      const options = { customDecoder: `${PLUGINS}#lengths` };
      expect(await valuesOf(await table(["abc\n", null]).parse("raw", "cef", options), "bytes")).to.eql([[3], [null]]);
      const df = await table(["a", null, "!"]).parse("raw", "cef", options);
      await failure(df.collect(), "PLUGIN_FAILED", /in the cell "!": the custom decoder \S+ failed: no shouting$/);
    });

    it("frames each cell as a file for a decoder that is not joinable", async () => {
      const context = open();
      await context.register(marked);
      const cells = upTo(1200).map((n) => (n % 5 === 0 ? null : `${n % 10}x`));
      const df = await table([...cells, "a\nb"], "string", context).parse("raw", "marked");
      const expected = cells.map((cell, n) => [n, cell?.[0] ?? null, cell]);
      expect(await valuesOf(df, "n", "mark", "text")).to.eql([...expected, [1200, "a", "a"]]);
      expect(messages()).to.have.length(1);
      expect(messages()[0]).to.match(/in the cell "a\\nb": the cell holds several records$/);
    });

    it("takes a format that another copy of core defined", async () => {
      const root = folder({ "package.json": '{"type":"module"}' });
      cpSync(join(ROOT, "packages/core/dist/bundle"), join(root, "core"), { recursive: true });
      symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"), "junction");
      const other = await import(join(root, "core/index.js"));
      expect(other.defineFileSource).to.not.equal(defineFileSource);
      const context = open();
      const decode = (record) => (record.length > 1 ? [] : [record.toString()]);
      const createDecoder = (scan) => other.decodeRecords(scan, decode);
      await context.register(other.defineFileSource({ name: "other", schema: "text string", createDecoder }));
      const parsed = (cells) => table(cells, "string", context).parse("raw", "other");
      expect(await valuesOf(await parsed(["a"]), "text")).to.eql([["a"]]);
      await failure((await parsed(["a", "bc"])).collect(), "PLUGIN_FAILED", /in the cell "bc": .* returned 0 values/);
    });

    it("refuses a decoder that would shift the rows", async () => {
      const context = open();
      const createDecoder = ({ schema }) => ({ decode: () => [batchFromRows(schema, [[1]])] });
      await context.register(defineFileSource({ name: "lazy", schema: "one int", createDecoder }));
      const df = await table(["a", "b"], "string", context).parse("raw", "lazy");
      await failure(df.collect(), "PLUGIN_FAILED", /"lazy" failed: its decoder gave fewer rows than it had records/);
    });

    it("passes on the format's own schema option, its joined cells, its problems and its doubts", async () => {
      const context = open({ onReport: undefined });
      const seen = [];
      const doubting = defineFileSource({
        name: "doubting",
        options: Type.Object({ schema: Type.String() }),
        async schema({ inputs, options }) {
          for await (const input of inputs()) {
            seen.push(Buffer.from(await input.head()).toString());
            for await (const chunk of input.read(2)) seen.push(Buffer.from(chunk).toString());
          }
          const problems = ["guess", "hushed"].map((kind) => ({ kind, message: "a guess", remedy: "Check." }));
          return { schema: toSchema(`${options.schema} int`), problems, muted: ["hushed"] };
        },
        createDecoder: (scan) => ({
          *decode(block, notes) {
            notes.doubt(1, "odd", () => ({ message: "odd", remedy: "Look." }), 3);
            yield* decodeRecords(scan, () => [1]).decode(block, notes);
          },
        }),
      });
      await context.register(doubting);
      const df = await table(["a\n", null, "b"], "string", context).parse("raw", "doubting", { schema: "one" });
      expect(seen).to.eql(["a\nb\n", "b\n"]);
      const { emitWarning } = process;
      const warnings = [];
      process.emitWarning = (text) => warnings.push(text.split("\n").slice(0, -1));
      try {
        await df.count();
        await df.select("one").collect();
      } finally {
        process.emitWarning = emitWarning;
      }
      const guess = "guess (1): a guess. Check.";
      const odd = 'odd (3): the column "raw" of 3 rows in memory, parsed as doubting, in the cell "b": odd. Look.';
      expect(warnings).to.eql([[guess], [guess, odd]]);
    });
  });

  describe("pushdown", () => {
    /** A source of 100 batches of 1000 rows and a format, which note what they are asked for. */
    async function spies() {
      const context = open();
      const log = { scans: [], decoded: [], batches: 0 };
      const schema = toSchema("id int, other string, event struct<raw: string, host: string>");
      const rows = upTo(1000).map((id) => [id, "x", { raw: cef(`spt=${id}`), host: "h" }]);
      await context.register({
        apiVersion: 1,
        name: "source",
        inferSchema: () => ({ schema }),
        planPartitions: () => ({ partitions: [0] }),
        *readPartition(_, scan) {
          log.scans.push({ columns: schemaToDDL(scan.columns), filters: scan.filters.length, limit: scan.limit });
          const batch = batchFromRows(schema, rows);
          for (log.batches = 1; log.batches < 100; log.batches++) yield batch;
          yield batch;
        },
      });
      const createDecoder = (scan) => {
        log.decoded.push(schemaToDDL(scan.columns));
        return decodeRecords(scan, () => [1, { b: 2, c: 3 }]);
      };
      await context.register(
        defineFileSource({ name: "spy", schema: "a int, s struct<b: int, c: int>", createDecoder }),
      );
      return { log, source: await context.read.format("source").load() };
    }

    it("reads and decodes only what is wanted", async () => {
      const { log, source } = await spies();
      const df = (await source.parse("event.raw", "spy")).select("id", "s.c").limit(1);
      expect(await df.collect()).to.eql([{ id: 0, "s.c": 3 }]);
      expect(log.scans).to.eql([{ columns: "id int, event struct<raw: string>", filters: 0, limit: 1 }]);
      expect(log.decoded).to.eql(["s struct<c: int>"]);
      expect(df.explain()).to.include("parse event.raw as spy\n  columns: s struct<c: int>\nselect id, s.c\nlimit 1");
    });

    it("decodes nothing if nothing depends on it", async () => {
      const { log, source } = await spies();
      const df = (await source.parse("event.raw", "spy")).select("id").limit(1);
      expect(await df.collect()).to.eql([{ id: 0 }]);
      expect([log.scans[0].columns, log.decoded]).to.eql(["id int", []]);
      expect(df.explain()).to.include("as spy\n  columns: none");
    });

    it("pushes no limit past rows that may be dropped", async () => {
      const { log, source } = await spies();
      await (await source.parse("event.raw", "spy", { mode: "dropmalformed" })).select("id").limit(1).collect();
      expect([log.scans[0].limit, log.decoded]).to.eql([undefined, [""]]);
    });

    it("stops the source when the format has seen enough", async () => {
      const { log, source } = await spies();
      await source.parse("event.raw", "cef");
      expect(log.scans).to.eql([{ columns: "event struct<raw: string>", filters: 0, limit: undefined }]);
      expect(log.batches).to.be.within(10, 20);
      await source.parse("event.raw", "cef", { maxRecords: -1 });
      expect(log.batches).to.equal(100);
    });

    it("lets a filter on the other columns skip directories", async () => {
      const line = (port) => `${JSON.stringify({ raw: cef(`dpt=${port}`) })}\n`;
      const path = folder({ "day=1/a.json": line(22) + line(53), "day=2/b.json": `${line(22)}not JSON\n` });
      const parsed = await (await open().read.json(path)).parse("raw", "cef");
      const df = parsed.filter(col("day").eq(1).and(col("dpt").eq(22)));
      expect(df.explain().match(/pushed filter.*/g)).to.eql(["pushed filter: day eq 1"]);
      expect(await valuesOf(df, "day", "dpt")).to.eql([[1, 22]]);
      expect(reports).to.eql([]);
    });
  });

  describe("among other steps", () => {
    const COUNT = 9000;
    const log = (id) => (id % 7 === 3 ? null : `<${id % 8}>fw${id % 2} ${cef(`spt=${id} msg=é${id}`)}\n`);
    const path = jsonFile(upTo(COUNT).map((id) => ({ id, log: log(id) })));
    const expected = upTo(COUNT).map((id) => (log(id) ? [BigInt(id), id, `é${id}`] : [BigInt(id), null, null]));
    const chain = async (df) => (await df.parse("log", RELAY)).parse("message", "cef");

    it("runs twice in a chain, and gives the same on workers with small splits", async () => {
      for (const settings of [{}, { workers: 2, splitSize: 100_000 }]) {
        const df = await chain(await open(settings).read.json(path));
        expect(await valuesOf(df, "id", "spt", "msg")).to.eql(expected);
        expect((await valuesOf(df, "main"))[0]).to.eql([settings.workers === undefined]);
      }
    });

    it("joins the columns of every type from the batches of a decoder", async () => {
      const schema = "b boolean, h short, d decimal(20,2), t timestamp, l array<struct<x: string, y: array<double>>>";
      const record = (n) => ({
        b: n % 3 === 0,
        h: n,
        d: `-${n}.25`,
        t: n % 2 === 0 ? null : new Date(n * 1000),
        l: n % 4 === 0 ? null : upTo(n % 3).map((at) => ({ x: `${n}.${at}`, y: [n / 2] })),
      });
      const context = open();
      const createDecoder = (scan) => ({
        *decode(block) {
          const numbers = Buffer.from(block.bytes).toString().trim().split("\n").map(Number);
          while (numbers.length > 0) yield batchFromRows(scan.schema, numbers.splice(0, 3).map(record));
        },
      });
      await context.register(defineFileSource({ name: "threes", schema, createDecoder }));
      const df = await table(upTo(20).map(String), "string", context).parse("raw", "threes");
      expect(await df.drop("n", "raw").collect()).to.eql(upTo(20).map(record));
    });

    it("runs after a limit", async () => {
      const df = await chain((await open().read.json(path)).limit(5));
      expect(await valuesOf(df, "id", "spt", "msg")).to.eql(expected.slice(0, 5));
      expect(await df.count()).to.equal(5);
      expect(await printed(() => df.select("host").show(1))).to.include("fw0");
    });

    it("serves SQL, Quenya and writes", async () => {
      const context = open();
      const df = await chain(await context.read.json(jsonFile(upTo(5).map((id) => ({ id, log: log(id) })))));
      df.createOrReplaceTempView("events");
      const sums = await context.sql("SELECT host, sum(spt)::INT AS s FROM events WHERE id > 0 GROUP BY 1 ORDER BY 1");
      expect(await valuesOf(sums, "host", "s")).to.eql([
        ["fw0", 6],
        ["fw1", 1],
        [null, null],
      ]);
      const flat = quenya.execute(quenya.compile("spt$port:StringType"), df);
      expect((await valuesOf(flat, "port")).flat()).to.eql(["0", "1", "2", null, "4"]);
      const target = join(folder(), "out");
      await df.select("id", "host", "spt").write.format("json").partitionBy("host").save(target);
      const written = await context.read.json(target);
      expect(types(written)).to.have.keys("id", "spt", "host");
      expect(await valuesOf(written.filter(col("host").eq("fw0")), "spt")).to.eql([[0n], [2n], [4n]]);
    });
  });
});

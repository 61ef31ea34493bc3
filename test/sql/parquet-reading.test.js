import { expect } from "chai";
import { createContext, schemaToDDL } from "headrace";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { crc32 } from "node:zlib";
import { failure, file, folder, gather } from "../support.js";
import { BYTE_ARRAY, FIXED, INT32, INT64, INT96, OPTIONAL, REPEATED, REQUIRED } from "./parquet-files.js";
import {
  columnFile,
  dictionaryPage,
  group,
  ints,
  leaf,
  longs,
  page,
  parquetFile,
  runs,
  strings,
} from "./parquet-files.js";

const [UTF8, MAP, MAP_KEY_VALUE, LIST] = Array(4).keys();
const TEXT = leaf("v", BYTE_ARRAY, REQUIRED, { 6: UTF8 });

describe("reading Parquet", function () {
  this.timeout(60_000);
  let counts;
  const context = createContext({ workers: 0, onReport: (report) => (counts = report.counts) });
  const load = (bytes) => context.read.parquet(bytes);
  const rowsOf = async (bytes) => (await load(bytes)).collect();
  /** JSON shows every digit. */
  const textsOf = async (df) =>
    String(Buffer.concat(await gather(df.write.format("json").stream()))).match(/(?<="v":).*(?=})/g);
  beforeEach(() => (counts = undefined));
  after(() => context.close());

  for (const way of ["dictionary", "delta", "snappy", "lz4", "zstd"]) {
    it(`gives the rows that pyarrow wrote with ${way}`, async () => {
      const expected = Array.from({ length: 40 }, (_, n) => ({
        n: BigInt(-n) ** 3n,
        flag: n % 5 === 0 ? null : n % 3 === 0,
        text: n % 7 === 0 ? null : `é${"ab".repeat(n % 30)}`,
        ratio: n % 2 ? null : n / 4,
        price: (-n / 4).toFixed(2),
        parts:
          n % 9 === 8
            ? null
            : [null, [], ["a", null, `t${n}`]].slice(0, n % 4).map((tags, part) => ({ id: n - part, tags })),
      }));
      expect(await rowsOf(readFileSync(join(import.meta.dirname, `../fuzz/seeds/${way}.parquet`)))).to.eql(expected);
    });
  }

  const nanos = (isUtc) => ({ 10: { 8: { 1: isUtc, 2: { 3: {} } } } });
  const hex = (text) => Buffer.from(text, "hex");
  for (const [name, physical, annotation, stored, type, texts, reported] of [
    ["UINT_8", INT32, { 6: 11 }, ints(255), "short", ["255"]],
    ["UINT_32", INT32, { 6: 13 }, ints(-1), "long", ["4294967295"]],
    ["UINT_64", INT64, { 6: 14 }, longs(-1), "decimal(20,0)", ["18446744073709551615"]],
    ["a decimal in an int", INT32, { 6: 5, 7: 2, 8: 4 }, ints(-125), "decimal(4,2)", ["-1.25"]],
    [
      "a decimal in bytes",
      BYTE_ARRAY,
      { 6: 5, 7: 1, 8: 5 },
      strings(hex("ff".repeat(20)), hex("0080")),
      "decimal(5,1)",
      ["-0.1", "12.8"],
    ],
    ["half floats", FIXED, { 2: 2, 10: { 15: {} } }, hex("00c1ff7b"), "float", ["-2.5", "65504.0"]],
    [
      "a UUID",
      FIXED,
      { 2: 16, 10: { 14: {} } },
      hex("0123456789abcdef".repeat(2)),
      "string",
      ['"01234567-89ab-cdef-0123-456789abcdef"'],
    ],
    ["times of day", INT32, { 6: 7 }, ints(3_723_500, 0), "string", ['"01:02:03.5"', '"00:00:00"']],
    ["milliseconds", INT64, { 6: 9 }, longs(-1), "timestamp", ['"1969-12-31T23:59:59.999Z"']],
    [
      "local nanoseconds",
      INT64,
      nanos(false),
      longs(-1, 1000),
      "timestamp",
      ['"1969-12-31T23:59:59.999999Z"', '"1970-01-01T00:00:00.000001Z"'],
      { "bad-value": 1 },
    ],
    ["nanoseconds in UTC", INT64, nanos(true), longs(1999), "timestamp", ['"1970-01-01T00:00:00.000001Z"']],
    ["INT96", INT96, {}, Buffer.concat([longs(1999), ints(2_440_589)]), "timestamp", ['"1970-01-02T00:00:00.000001Z"']],
  ]) {
    it(`gives ${name} the type ${type}`, async () => {
      const df = await load(
        columnFile(leaf("v", physical, REQUIRED, annotation), texts.length, page(texts.length, stored)),
      );
      expect([schemaToDDL(df.schema), await textsOf(df), counts]).to.eql([`v ${type}`, texts, reported]);
    });
  }

  for (const [name, column, definitions] of [
    ["a bare repeated field", leaf("v", INT32, REPEATED), [1, 1, 0]],
    ["a list of two levels", group("v", OPTIONAL, LIST, leaf("array", INT32, REPEATED)), [2, 2, 1]],
    [
      "Hive's list",
      group("v", OPTIONAL, LIST, group("bag", REPEATED, undefined, leaf("array_element", INT32, OPTIONAL))),
      [3, 3, 1],
    ],
  ]) {
    it(`takes ${name} for an array`, async () => {
      const pages = page(3, ints(7, 8), { repetitions: [0, 1, 0], definitions });
      expect(await rowsOf(columnFile(column, 2, pages, { count: 3 }))).to.eql([{ v: [7, 8] }, { v: [] }]);
    });
  }

  it("takes a map under either annotation, and reads a row that lies in two pages", async () => {
    const entry = (value, repetition) => page(1, ints(value), { repetitions: [repetition], definitions: [1] });
    const chunks = [1, 3].map((first) => ({ count: 2, pages: Buffer.concat([entry(first, 0), entry(first + 1, 1)]) }));
    for (const annotation of [MAP, MAP_KEY_VALUE]) {
      const column = group(
        "v",
        REQUIRED,
        annotation,
        group("map", REPEATED, undefined, leaf("k", INT32), leaf("x", INT32)),
      );
      const [{ v }] = await rowsOf(parquetFile([column], [{ rows: 1, chunks }]));
      expect(v).to.eql([
        { key: 1, value: 3 },
        { key: 2, value: 4 },
      ]);
    }
  });

  it("reads only the wanted leaves, and none for a count", async () => {
    const column = group("s", OPTIONAL, undefined, leaf("good", INT32), leaf("bad", INT32));
    const chunks = [{ pages: page(2, ints(5), { definitions: [1, 0] }) }, { pages: Buffer.alloc(9, 0xff) }];
    const bytes = parquetFile([column], [{ rows: 2, chunks }]);
    const df = await load(bytes);
    expect([await df.count(), await df.select("s.good").collect()]).to.eql([2, [{ "s.good": 5 }, { "s.good": null }]]);
    const absent = await context.read.schema("s struct<other: int>").parquet(bytes);
    expect(await absent.collect()).to.eql([{ s: { other: null } }, { s: null }]);
    await failure(df.collect(), "CORRUPT_FILE", /byte \d+: .*"s\.bad"/);
  });

  it("cuts batches short where a dictionary's strings are long", async () => {
    const indexes = page(100, Buffer.concat([Buffer.of(1), runs([100, 0])]), { isIndexed: true });
    const df = await load(
      columnFile(TEXT, 100, Buffer.concat([dictionaryPage(1, strings("x".repeat(2 ** 20))), indexes])),
    );
    const sizes = [];
    for await (const { numRows } of df.batches()) sizes.push(numRows);
    expect(sizes.reduce((sum, size) => sum + size)).to.equal(100);
    expect(Math.max(...sizes)).to.be.at.most(32);
  });

  it("reads the start of a page of a billion nulls at once", async () => {
    const pages = page(1e9, ints(), { definitions: runs([1e9, 0]) });
    const df = await load(columnFile(leaf("v", INT64, OPTIONAL), 1e9, pages));
    expect(await df.take(2)).to.eql([{ v: null }, { v: null }]);
  });

  it("reads a row group of 70 MiB in parts, from a stream that must wait on disk", async () => {
    const letters = Array.from({ length: 70 }, (_, index) => String.fromCharCode(48 + index));
    const pages = letters.map((letter) => page(1, strings(Buffer.alloc(2 ** 20, letter))));
    const stream = Readable.from([columnFile(TEXT, letters.length, Buffer.concat(pages))]);
    const seen = [];
    for await (const { v } of (await context.read.schema("v string").parquet(stream)).rows())
      seen.push(v[0] + v.at(-1) + v.length);
    expect(seen).to.eql(letters.map((letter) => letter + letter + 2 ** 20));
  });

  it("leaves intervals to DuckDB", async () => {
    const path = join(folder(), "rare.parquet");
    const { DuckDBInstance } = await import("@duckdb/node-api");
    const connection = await (await DuckDBInstance.create()).connect();
    await connection.run(`COPY (SELECT INTERVAL 3 DAY AS span, 1 AS n) TO '${path}'`);
    connection.closeSync();
    for (const input of [path, readFileSync(path)]) expect(await rowsOf(input)).to.eql([{ span: "3 days", n: 1 }]);
  });

  const NUMBER = leaf("v", INT32);
  const LIST_OF = leaf("v", INT32, REPEATED);
  const listPage = (count, repetitions, definitions) => page(count, ints(1, 2), { repetitions, definitions });
  for (const [what, bytes, message, code = "CORRUPT_FILE"] of [
    ["a false checksum", columnFile(NUMBER, 1, page(1, ints(7), { header: { 4: crc32(ints(8)) | 0 } })), /checksum/],
    ["text that is not UTF-8", columnFile(TEXT, 1, page(1, strings(hex("ff")))), /not valid UTF8/],
    [
      "a character that lies in two strings",
      columnFile(TEXT, 2, page(2, strings(hex("c3"), hex("a9")))),
      /not valid UTF8/,
    ],
    ["too few values", columnFile(NUMBER, 2, page(2, ints(7))), /values are malformed or cut short/],
    ["a string past its page", columnFile(TEXT, 1, page(1, ints(-1))), /values are malformed or cut short/],
    ["an index without a dictionary", columnFile(NUMBER, 1, page(1, hex("010200"), { isIndexed: true })), /dictionary/],
    ["a level that is too high", columnFile(LIST_OF, 1, listPage(1, [0], [2])), /levels/],
    ["a list without a start", columnFile(LIST_OF, 1, listPage(1, [1], [1])), /levels/],
    ["too many rows", columnFile(LIST_OF, 1, listPage(2, [0, 0], [1, 1]), { count: 2 }), /more rows/],
    ["too few rows", columnFile(LIST_OF, 2, listPage(2, [0, 1], [1, 1])), /fewer rows/],
    [
      "a snappy copy from before the page",
      columnFile(NUMBER, 1, page(1, hex("040105"), { header: { 2: 4 } }), { codec: 1 }),
      /does not unpack/,
    ],
    [
      "a page of 2 GB",
      columnFile(NUMBER, 1, page(1, ints(7), { header: { 2: 2e9 } }), { codec: 2 }),
      /512 MiB/,
      "LIMIT_EXCEEDED",
    ],
    ["LZO", columnFile(NUMBER, 1, page(1, ints(7)), { codec: 3 }), /LZO compression is not supported/],
    [
      "a footer that has lost a row group",
      parquetFile([NUMBER], [{ rows: 1, chunks: [{ pages: page(1, ints(7)) }] }], { 3: 2n }),
      /said to have 2 rows, but its row groups hold 1/,
    ],
    ["encryption", Buffer.from("PARE........PARE"), /encryption is not supported/],
    ["a footer longer than the file", Buffer.from("PAR1....\xff\xff\xff\xffPAR1", "latin1"), /footer is said to have/],
  ]) {
    it(`refuses ${what}`, () =>
      failure(rowsOf(file(bytes, "bad.parquet")), code, new RegExp(`bad\\.parquet.*${message.source}`)));
  }

  it("accepts a true checksum", async () => {
    expect(await rowsOf(columnFile(NUMBER, 1, page(1, ints(7), { header: { 4: crc32(ints(7)) | 0 } })))).to.eql([
      { v: 7 },
    ]);
  });

  it("does not count rows that the columns lack", async () => {
    await failure(
      (await load(columnFile(NUMBER, 2 ** 50, page(1, ints(7)), { count: 1 }))).count(),
      "CORRUPT_FILE",
      /1 values/,
    );
  });
});

describe("a Parquet file of many row groups", function () {
  this.timeout(60_000);
  const GROUPS = 12;
  const WIDE = "x".repeat(100_000);
  const rowGroups = Array.from({ length: GROUPS }, (_, n) => ({
    rows: 1,
    chunks: [{ pages: page(1, ints(n)) }, { pages: page(1, strings(WIDE)) }],
  }));
  const bytes = parquetFile([leaf("n", INT32), TEXT], rowGroups);
  const rows = rowGroups.map((_, n) => ({ n, v: WIDE }));

  /** The ranges that an action asks a store for. */
  async function requestsOf(settings, action) {
    let requests = [];
    const context = createContext({ workers: 0, ...settings });
    const open = () => ({
      stat: async (path) => ({ path, isDirectory: false, size: bytes.length }),
      list: async () => [],
      async *read(_, start, end) {
        requests.push({ start, end });
        for (let at = start; at < end; at += 7000) yield Buffer.from(bytes.subarray(at, Math.min(end, at + 7000)));
      },
    });
    await context.register({ apiVersion: 1, name: "counting", schemes: ["counting"], open });
    const df = await context.read.parquet("counting://host/a.parquet");
    requests = [];
    await action(df);
    await context.close();
    return requests;
  }

  it("is split between them, with the same rows and all its bytes as progress", async () => {
    const path = file(bytes);
    for (const settings of [{ splitSize: 1 }, { splitSize: 250_000, workers: 2 }]) {
      let progress;
      const context = createContext({ workers: 0, onProgress: (latest) => (progress = latest), ...settings });
      expect(await (await context.read.parquet(path)).collect()).to.eql(rows);
      await context.close();
      expect(progress).to.eql({ bytesRead: bytes.length, totalBytes: bytes.length, rows: GROUPS });
    }
  });

  it("takes one request for a split's metadata and one for its pages, and its footer is read once", async () => {
    const requests = await requestsOf({ splitSize: 350_000 }, async (df) => expect(await df.collect()).to.eql(rows));
    // The planner reads the head and the footer. Three splits have four groups each.
    expect(requests).to.have.lengthOf(2 + 3 * 2);
    expect(requests.filter(({ end }) => end === bytes.length)).to.have.lengthOf(1);
  });

  it("is fetched without the columns that nobody wants", async () => {
    const requests = await requestsOf({ splitSize: 350_000 }, (df) => df.select("n").collect());
    expect(requests.reduce((sum, { start, end }) => sum + end - start, 0)).to.be.below(bytes.length / 8);
  });
});

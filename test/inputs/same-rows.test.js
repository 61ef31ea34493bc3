// How a stream is cut and timed must not show in its rows.
import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import fc from "fast-check";
import { zipSync } from "fflate";
import { createContext } from "headrace";
import { FORMATS, recordsOf } from "../properties/formats.js";
import { file, reading } from "../support.js";
import { inChunks, nextRows, silentAfter } from "./support.js";

const read = reading(createContext);
const joined = (record) => (records) => Buffer.from(records.map(record).join(""));
const syslog = ({ n, s }) => `<13>1 2024-03-01T00:00:00Z host app ${n} - - ${s}é`;
const counted = (text) => `${Buffer.byteLength(text)} ${text}`;
const utf16 = (records) => Buffer.from(`\ufeff${joined(({ n, s }) => `${n};${s}😀\r\n`)(records)}`, "utf16le");

const MORE_FORMATS = [
  { name: "syslog", format: "syslog", encode: joined((record) => `${syslog(record)}\r\n`) },
  { name: "counted syslog", format: "syslog", encode: joined((record) => counted(syslog(record))) },
  { name: "syslog with zeros", format: "syslog", encode: joined((record) => `${syslog(record)}\nmore\0`) },
  { name: "leef", format: "leef", encode: joined(({ n, s }) => `LEEF:1.0|v|p|1|id|srcPort=${n}\tmsg=${s}\n`) },
  { name: "csv in UTF-16", format: "csv", encode: utf16 },
  { name: "csv with breaks in quotes", format: "csv", encode: joined(({ n, s }) => `${n},"${s}\n""${s}"\n`) },
];
const HELD_BACK = [
  {
    name: "a log of several lines",
    format: "syslog",
    options: { multiLine: true },
    encode: joined((record) => `${syslog(record)}\n  at ${record.s}\n`),
  },
  { name: "a zip", format: "json", encode: (records) => Buffer.from(zipSync({ a: joined(JSON.stringify)(records) })) },
];
const ALL = [...FORMATS, ...MORE_FORMATS, ...HELD_BACK];

/** Such a stream has no patience left, so its sample ends at its first chunk, and a test need not wait for that. */
const impatient = (chunks) => Object.assign(chunks, { [Symbol.for("headrace.patience")]: 0 });

describe("a stream gives the rows and reports of the same file", () => {
  for (const { name, format, options = {}, encode, isSlow } of ALL) {
    it(`as ${name}`, async () => {
      const bytes = await encode(recordsOf(120));
      const all = { ...options, metadataColumns: true };
      const then = (df) => df.drop("_file");
      const expected = await read(file(bytes), all, { format, then });
      expect(expected.rows).to.have.length(120);
      const sizes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1, maxLength: 5 });
      const pauses = fc.array(fc.nat(20), { maxLength: 2 });
      await fc.assert(
        fc.asyncProperty(sizes, pauses, fc.boolean(), async (sizes, pauses, isSampleShort) => {
          const chunks = inChunks(bytes, sizes, pauses);
          const actual = await read(isSampleShort ? impatient(chunks) : chunks, all, { format, then });
          expect(actual.rows).to.eql(expected.rows);
          expect(actual.counts).to.eql(expected.counts);
        }),
        { numRuns: isSlow ? 2 : Number(process.env.RUNS ?? 5) },
      );
    });
  }
});

describe("a stream that stays open", () => {
  const context = createContext({ workers: 0 });
  after(() => context.close());
  const live = [...FORMATS, ...MORE_FORMATS].filter(({ name }) => !/parquet|Arrow JS/.test(name));

  it("gives the rows that have come, in every format that has them before its end", () =>
    Promise.all(
      live.map(async ({ name, format, options = {}, encode }) => {
        for (const count of [1, 30]) {
          const bytes = await encode(recordsOf(count));
          const expected = await read(file(bytes), options, { format });
          const df = await context.read.format(format).options(options).load(silentAfter(bytes));
          const late = sleep(10_000, "late", { ref: false });
          expect(await Promise.race([df.limit(count).collect(), late]), name).to.eql(expected.rows);
        }
      }),
    ));

  it("is not cut by a long pause within its first record, nor a later one", () =>
    Promise.all(
      ALL.map(async ({ name, format, options = {}, encode }) => {
        const bytes = await encode(recordsOf(3));
        const stream = new PassThrough();
        const rows = read(stream, options, { format });
        for (const [start, end] of [
          [0, 1],
          [1, 21],
          [21, -3],
        ]) {
          stream.write(bytes.subarray(start, end));
          await sleep(600);
        }
        stream.end(bytes.subarray(-3));
        expect((await rows).rows, name).to.eql((await read(file(bytes), options, { format })).rows);
      }),
    ));

  it("holds a record of several lines only until the next begins", async () => {
    const [first, second] = recordsOf(2).map(syslog);
    const stream = silentAfter(`${first}\n`);
    const rows = (await context.read.option("multiLine", true).syslog(stream)).rows();
    const next = nextRows(rows, 1);
    await sleep(500);
    stream.write(`  and more\n${second}\n`);
    expect(Object.values((await next)[0])).to.include("v0xxxxxxxxé\n  and more");
    await rows.return();
  });
});

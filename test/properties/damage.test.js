// Nothing is lost in silence: whenever records go missing, there is a report or an error.
import { appendFileSync, renameSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { expect } from "chai";
import fc from "fast-check";
import { createContext, HeadraceError } from "headrace";
import Papa from "papaparse";
import { file } from "../support.js";
import { asRecords, FORMATS, recordsOf } from "./formats.js";

const SCALE = Number(process.env.PROPERTY_SCALE ?? 1);
const share = fc.integer({ min: 0, max: 9999 }).map((number) => number / 10_000);
const length = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 40, max: 1500 }));

/** Reads a file. `meddle` is called after `load`, and again after each batch. */
async function attempt(subject, path, settings = {}, meddle = () => undefined) {
  let counts;
  const context = createContext({ workers: 0, onReport: (report) => (counts = report.counts), ...settings });
  try {
    const df = await context.read.format(subject.format).options(subject.options).load(path);
    const rows = [];
    let batches = 0;
    meddle(batches);
    for await (const table of df.batches()) {
      rows.push(...table.toArray());
      meddle(++batches);
    }
    return { records: asRecords(rows, subject), counts };
  } catch (error) {
    expect(error, error.stack).to.be.instanceOf(HeadraceError);
    expect(error.code, error.stack).to.not.equal("PLUGIN_FAILED");
    return { error };
  } finally {
    await context.close();
  }
}

/** Each gives the damaged bytes, or nothing if they could be a valid file of fewer records, which no reader can tell. */
const DAMAGES = {
  zeroed(bytes, start, count, { isText, blockBytes }) {
    const end = Math.min(bytes.length, start + count);
    const passesForText = isText && end - start < 4;
    const joinsFiller =
      blockBytes &&
      bytes.subarray(end, end + blockBytes - (end % blockBytes || blockBytes)).every((byte) => byte === 0);
    return passesForText || joinsFiller ? undefined : Buffer.from(bytes).fill(0, start, end);
  },
  // No byte of these is ASCII, so in text they cannot pass for a value.
  "written over": (bytes, start, count) =>
    Buffer.from(bytes.map((byte, at) => (at >= start && at < start + count ? 0x80 + ((at * at + start) % 64) : byte))),
  swapped(bytes, start, count, { isText, format }) {
    const [middle, end] = [start + count, start + 2 * count];
    // Parts of lines that change places are other lines, as many as before, unless a blank one comes of it.
    const swapped = Buffer.concat([
      bytes.subarray(0, start),
      bytes.subarray(middle, end),
      bytes.subarray(start, middle),
      bytes.subarray(end),
    ]);
    // A quote that has moved may join lines into one valid record.
    if (format === "csv" && Papa.parse(String(swapped)).errors.length === 0) return undefined;
    return isText && (swapped.includes("\n\n") || swapped[0] === 0x0a) ? undefined : swapped;
  },
  "cut short": (bytes, start, _, { endsAnywhere }) =>
    endsAnywhere || start === 0 ? undefined : bytes.subarray(0, start),
};

describe("a file that was damaged", function () {
  this.timeout(60_000 * SCALE);
  const records = recordsOf(120);

  for (const subject of FORMATS) {
    it(`loses no record of ${subject.name} in silence`, async () => {
      const sound = await subject.encode(records);
      expect(await attempt(subject, file(sound))).to.eql({ records, counts: undefined });
      let noticed = 0;
      await fc.assert(
        fc.asyncProperty(
          fc.constantFrom(...Object.keys(DAMAGES)),
          share,
          length,
          fc.boolean(),
          async (kind, where, count, isSplit) => {
            const damaged = DAMAGES[kind](sound, Math.floor(where * sound.length), count, subject);
            fc.pre(damaged !== undefined);
            const outcome = await attempt(subject, file(damaged), { splitSize: isSplit ? 700 : undefined });
            if (outcome.error || outcome.counts) noticed++;
            else expect(outcome.records.length).to.be.at.least(records.length);
          },
        ),
        { numRuns: (subject.isSlow ? 25 : 80) * SCALE },
      );
      expect(noticed).to.be.above(0);
    });
  }
});

/** Each is given the file's bytes, and those of a longer file of other records. */
const CHANGES = {
  "renamed and replaced": (path, _, other) => (renameSync(path, `${path}.1`), writeFileSync(path, other)),
  "removed and made again": (path, _, other) => (rmSync(path), writeFileSync(path, other)),
  removed: (path) => rmSync(path),
  emptied: (path) => truncateSync(path),
  "cut in half": (path, bytes) => truncateSync(path, bytes.length >> 1),
  "emptied and filled again": (path, _, other) => writeFileSync(path, other),
  "written over at the same size": (path, bytes, other) =>
    writeFileSync(path, other.subarray(0, bytes.length), { flag: "r+" }),
  "changed in one byte": (path, bytes) =>
    writeFileSync(
      path,
      bytes.map((byte, at) => (at === bytes.length - 200 ? byte ^ 1 : byte)),
      { flag: "r+" },
    ),
};

describe("a file that changes while it is read", function () {
  this.timeout(60_000 * SCALE);

  for (const subject of FORMATS) {
    it(`gives the listed records of ${subject.name}, or says that it changed`, async () => {
      const sizes = await Promise.all(
        [150, 6000].map(async (count) => ({
          records: recordsOf(count),
          bytes: await subject.encode(recordsOf(count)),
          other: await subject.encode(recordsOf(count + 500, 100_000)),
        })),
      );
      await fc.assert(
        fc.asyncProperty(
          fc.constantFrom(...Object.keys(CHANGES)),
          fc.nat(1),
          fc.nat(2),
          fc.nat(9),
          async (kind, size, moment, dice) => {
            const { records, bytes, other } = sizes[size];
            const path = file(bytes);
            const settings = { splitSize: bytes.length >> 2, workers: dice === 5 && !subject.isSlow ? 2 : 0 };
            const outcome = await attempt(
              subject,
              path,
              settings,
              (batches) => batches === moment && CHANGES[kind](path, bytes, other),
            );
            if (outcome.error || moment === 0)
              expect(outcome.error?.message).to.include(`${path}: the file has changed`);
            else expect(outcome).to.eql({ records, counts: undefined });
          },
        ),
        { numRuns: 12 * SCALE },
      );
    });

    if (subject.format === "parquet") continue;
    it(`reads ${subject.name} that only grows to its listed size`, async () => {
      for (const count of [150, 6000]) {
        const path = file(await subject.encode(recordsOf(count)));
        const more = await subject.encode(recordsOf(50, count));
        const outcome = await attempt(subject, path, { splitSize: 40_000 }, () => appendFileSync(path, more));
        expect(outcome.records).to.eql(recordsOf(count));
      }
    });
  }
});

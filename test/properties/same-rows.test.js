// A value depends on the input and the options alone.
import { expect } from "chai";
import fc from "fast-check";
import { col, createContext } from "headrace";
import { file, folder } from "../support.js";
import { asRecords, FORMATS, recordsOf } from "./formats.js";
import { framedCodec, pack } from "./fixtures/keeping.js";

const SCALE = Number(process.env.PROPERTY_SCALE ?? 1);
const KEEPING = import.meta.resolve("./fixtures/keeping.js");

describe("the rows of a format", function () {
  this.timeout(120_000 * SCALE);
  const onReport = (report) => expect.fail(JSON.stringify(report));
  const contexts = [];

  // Threads are slow to start, so the contexts serve every format.
  before(async () => {
    for (const settings of [{ workers: 0 }, { workers: 0, splitSize: 900 }, { workers: 2, splitSize: 3000 }]) {
      for (const codec of [framedCodec, `${KEEPING}#framedCodec`]) {
        contexts.push(createContext({ ...settings, onReport }));
        await contexts.at(-1).register(codec);
      }
    }
  });
  after(() => Promise.all(contexts.map((context) => context.close())));

  const reading = fc.record({
    context: fc.nat(5),
    columns: fc.constantFrom([0, 1], [1, 0], [0], [1]),
    from: fc.option(fc.nat(400)),
    limit: fc.option(fc.nat(300)),
  });

  for (const subject of FORMATS) {
    it(`are the same in ${subject.name} under any plan, size, codec and company`, () =>
      fc.assert(
        fc.asyncProperty(
          fc.array(fc.oneof(fc.integer({ min: 3, max: 40 }), fc.integer({ min: 200, max: 900 })), {
            minLength: 1,
            maxLength: 3,
          }),
          fc.boolean(),
          fc.array(reading, { minLength: 1, maxLength: subject.isSlow ? 1 : 3 }),
          async (counts, isPacked, readings) => {
            const parts = counts.map((count, index) => recordsOf(count, 1000 * index));
            const files = await Promise.all(parts.map(subject.encode));
            const path = folder(
              Object.fromEntries(files.map((bytes, index) => [index, isPacked ? pack(bytes, 333) : bytes])),
            );
            await Promise.all(
              readings.map(async ({ context, columns, from, limit }) => {
                let df = await contexts[context].read.format(subject.format).options(subject.options).load(path);
                if (from !== null) df = df.filter(col(subject.columns[0]).gte(from));
                if (limit !== null) df = df.limit(limit);
                df = df.select(columns.map((index) => subject.columns[index]));
                const expected = parts
                  .flat()
                  .filter(({ n }) => n >= from)
                  .slice(0, limit ?? Infinity);
                const picked = (records) => records.map((record) => columns.map((index) => record[["n", "s"][index]]));
                const [rows, count] = await Promise.all([df.collect(), df.count()]);
                expect([picked(asRecords(rows, subject)), count]).to.eql([picked(expected), expected.length]);
              }),
            );
          },
        ),
        { numRuns: 8 * SCALE },
      ));
  }
});

describe("a plugin that keeps or slices its buffers", () => {
  // Several chunks of the local store, whose memory is what could be used twice.
  const records = recordsOf(120_000);
  const lines = records.map(({ n, s }) => `${n},${s}`);
  const text = Buffer.from(`${lines.join("\n")}\n`);

  async function read(plugins, settings, load) {
    const context = createContext(settings);
    try {
      for (const plugin of plugins) await context.register(plugin);
      const rows = (await (await load(context.read)).toArrow()).toArray();
      return rows.map((row) => Object.values(row).join().trim());
    } finally {
      await context.close();
    }
  }
  const csv = (path) => (reader) => reader.schema("n int, s string").csv(path);
  const expectLines = (found) =>
    expect(found.filter((line, index) => line === lines[index]).length).to.equal(lines.length);

  for (const settings of [{ workers: 0 }, { workers: 2, splitSize: 1_500_000 }]) {
    it(`gets right rows as a codec, live or by module, on ${settings.workers} threads`, async () => {
      for (const codec of [framedCodec, KEEPING])
        for (const frameBytes of [5000, 700_000])
          expectLines(await read([codec], settings, csv(file(pack(text, frameBytes)))));
    });

    it(`gets right rows as a store, on ${settings.workers} threads`, async () => {
      const path = `kept://${file(text)}`;
      await read([KEEPING], settings, async (reader) => {
        const df = await csv(path)(reader);
        await df.count();
        return df;
      }).then(expectLines);
    });

    for (const format of ["zero-copy", "late-framer"]) {
      it(`gets right rows as the format ${format}, on ${settings.workers} threads`, async () => {
        expectLines(await read([KEEPING], settings, (reader) => reader.format(format).load(file(text))));
        const small = lines.map((_, index) => index).filter((index) => index % 2000 === 0);
        const files = small.map((start) => [
          String(start).padStart(6, "0"),
          `${lines.slice(start, start + 2000).join("\n")}\n`,
        ]);
        expectLines(
          await read([KEEPING], settings, (reader) => reader.format(format).load(folder(Object.fromEntries(files)))),
        );
      });
    }
  }

  it("keeps its bytes as a decoder", async () => {
    const { kept } = await import(KEEPING);
    await read([KEEPING], { workers: 0 }, (reader) => reader.format("hoarder").load(file(text)));
    expectLines(kept.splice(0).map(String));
  });
});

import { utimesSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import fc from "fast-check";
import { failure, file, folder, types } from "../../../test/support.js";
import { HEADER, read, readPairs, wording } from "./cef.js";

const GUESSED = { "guessed-time": 2 };

describe("CEF times", () => {
  for (const [pairs, expected, options, reported = {}] of [
    ["rt=Mar 05 10:11:12", "1970-03-05T10:11:12Z", {}, GUESSED],
    ["rt=MAR  5 10:11:12.5 GMT+02:00", "1970-03-05T08:11:12.500Z", {}, GUESSED],
    ["rt=Jul 05 2020 10:11:12 EST", "2020-07-05T15:11:12Z"],
    ["rt=2020 Jul 05 10:11:12", "2020-07-05T10:11:12Z"],
    ["rt=2020-07-05 10:11:12.123456789+0200", "2020-07-05T08:11:12.123Z"],
    ["rt=Jul 05 2020 10:11:12 dtz=Europe/Prague", "2020-07-05T08:11:12Z", { timeZone: "+09:00" }],
    ["rt=Jul 05 2020 10:11:12 dtz=-0100", "2020-07-05T11:11:12Z"],
    ["rt=Jul 05 2020 10:11:12 dtz=Nowhere", "2020-07-05T01:11:12Z", { timeZone: "Asia/Tokyo" }],
    ["rt=Jul 05 2020 10:11:12 IST", "2020-07-05T09:11:12Z", { zoneAbbreviations: "IST=Europe/Dublin" }],
    ["rt=Feb 29 10:11:12", "2024-02-29T10:11:12Z", { year: 2024 }],
    ["rt=Dec 31 23:00:00", "2023-12-31T23:00:00Z", { nearestTo: "2024-01-02" }],
    ["rt=1600000000", "2020-09-13T12:26:40Z", { epochUnit: "auto" }],
    ["rt=1600000000", "1970-01-19T12:26:40Z", { epochUnit: "millis" }, GUESSED],
    ["rt=1600000000", "2020-09-13T12:26:40Z"],
    ["rt=946684800", "2000-01-01T00:00:00Z"],
    ["rt=1600000000.25", "2020-09-13T12:26:40.250Z"],
    ["rt=946684800250", "2000-01-01T00:00:00.250Z"],
    ["rt=1600000000250.5", "2020-09-13T12:26:40.250Z"],
    ["rt=1600000000250000", "2020-09-13T12:26:40.250Z"],
    ["rt=1600000000250000000", "2020-09-13T12:26:40.250Z"],
    ["rt=0", "1970-01-01T00:00:00Z", {}, GUESSED],
    ["rt=-1", "1969-12-31T23:59:59.999Z", {}, GUESSED],
    ["rt=20200705", "1970-01-01T05:36:40.705Z", {}, GUESSED],
    ["rt=5", "1970-01-01T00:00:05Z", { epochUnit: "auto" }, GUESSED],
    ["rt=0", "1970-01-01T00:00:00Z", { epochUnit: "seconds" }],
    ["rt=Jul 05 2020 10:11:12 dtz=Pacific Time", "2020-07-05T10:11:12Z", {}, GUESSED],
    [
      "rt=Jul 05 2020 10:11:12 dtz=Pacific Time",
      "2020-07-05T17:11:12Z",
      { zoneAbbreviations: "Pacific Time=America/Los_Angeles" },
    ],
    ["rt=Jul 05 2020 10:11:12 dtz=-", "2020-07-05T10:11:12Z"],
    ["rt=Mar 05 10:11:12", "1970-03-05T10:11:12Z", { year: 1970 }],
    ...[
      "Sun Jul  5 10:11:12 2020",
      "Sun Jul 5 12:11:12 CEST 2020",
      "Jul 5 10:11:12 2020 UTC",
      "Sun, 05 Jul 2020 12:11:12 +0200",
      "Sun Jul 05 2020 12:11:12 GMT+0200 (Central European Summer Time)",
      "Sunday, July 5, 2020 10:11:12 AM",
      "Jul 5, 2020, 10:11:12",
      "Jul/05/2020 10:11:12",
      "05/Jul/2020:12:11:12 +0200",
      "5-JUL-2020 10:11:12",
      "2020/07/05 10:11:12",
      "2020-07-05 12:11:12 +0200 CEST",
      "2020-07-05T12:11:12+02:00[Europe/Paris]",
      "2020-07-05-10.11.12.000000",
      "20200705T101112Z",
      "20200705101112",
    ].map((text) => [`rt=${text}`, "2020-07-05T10:11:12Z"]),
    ["rt=Jul 05 2020 12:11:12 AM", "2020-07-05T00:11:12Z"],
    ["rt=Sept 05 2020 1:11:12 pm", "2020-09-05T13:11:12Z"],
    ['rt=Jul 05 2020 10:11:12 dtz="+0900"', "2020-07-05T01:11:12Z"],
    ["rt=05/07/2020 10:11:12", null],
    ["rt=Jul 05 2020 10:11:12 2021", null],
    ["rt=20200705101112", "2020-07-05T10:11:12Z", { timestampFormat: "yyyyMMddHHmmss" }],
    ["rt=juil. 05 2020 10:11:12", "2020-07-05T10:11:12Z", { locale: "fr-FR" }],
    ["rt=Feb 29 10:11:12", null],
    ["rt=Jul 05 2020 24:11:12", null],
    ["rt=Jul 05 2020 10:11:12 XYZ", null],
    ["rt=99999999999999999", null],
  ]) {
    it(`${pairs} ${JSON.stringify(options ?? {})}`, async () => {
      // The kernel learns zones from the first block, so a later one checks that it agrees.
      const padding = [`x=${"x".repeat(800_000)}`];
      const { rows, counts } = await readPairs([pairs, ...padding, pairs], options, {
        schema: "rt timestamp, dtz string, x string",
      });
      expect([rows[0].rt, rows.at(-1).rt]).to.eql(Array(2).fill(expected && new Date(expected)));
      expect(counts).to.eql(expected ? reported : { "bad-value": 2 });
    });
  }
});

describe("a time with no year", () => {
  const start = async (line, options, settings) => {
    const result = await read(file(line), options, { then: (df) => df.select("start"), ...settings });
    return [result.rows[0].start.toISOString().slice(0, 10), result.counts];
  };

  for (const [name, line, options] of [
    ["rt", `${HEADER}start=Dec 31 23:59:00 rt=1704067260000`],
    ["a time that the kernel does not read", `${HEADER}start=Sun Dec 31 23:59:00 end=Mon Jan 1 00:01:00 2024`],
    ["the prefix", `<14>1 2024-01-01T00:01:00Z h a - - - ${HEADER}start=Dec 31 23:59:00 rt=0`],
    ["rt before others", `${HEADER}end=1600000000000 start=Dec 31 23:59:00 rt=1704067260000`],
    ["a time that is not far off", `${HEADER}rt=Dec 31 9999 00:00:00 start=Dec 31 23:59:00 end=1704067260000`],
    ["a folded key", `${HEADER}start=Dec 31 23:59:00 deviceReceiptTime=1704067260000`, { foldKeys: true }],
    ["rt before the clock", `${HEADER}start=Dec 31 23:59:00 rt=1704067260000`, { nearestTo: "now" }],
  ]) {
    it(`takes it from ${name}`, async () => expect(await start(line, options)).to.eql(["2023-12-31", {}]));
  }

  it("takes it from a key that the schema lacks", async () => {
    const line = `${HEADER}start=Mar 05 10:11:12 rt=1709287200000`;
    expect(await start(line, {}, { schema: "start timestamp" })).to.eql(["2024-03-05", { "unknown-field": 1 }]);
  });

  it("takes it from a file's time only with a report", async () =>
    expect(await start(`${HEADER}start=Mar 05 10:11:12 fileCreateTime=1709287200000`)).to.eql([
      "2024-03-05",
      { "guessed-time": 1 },
    ]));

  it("takes a year or an instant that the user gave before any other", async () => {
    const line = `${HEADER}start=Mar 05 10:11:12 rt=1709287200000`;
    expect(await start(line, { year: 2017 })).to.eql(["2017-03-05", {}]);
    expect(await start(line, { nearestTo: "2019-01-01" })).to.eql(["2019-03-05", {}]);
  });

  it("names the options, where nothing tells it", async () =>
    expect(wording(await readPairs(["rt=Mar 05 10:11:12"]), "guessed-time")).to.match(
      /"Mar 05 10:11:12" of "rt" has no year, and was put in 1970\. Set year, or set nearestTo/,
    ));

  it("is nearest to now, on request", async () => {
    const lastWeek = new Date(Date.now() - 7 * 86_400_000);
    const [, day, month] = lastWeek.toUTCString().split(" ");
    expect(await start(`${HEADER}start=${month} ${day} 10:11:12`, { nearestTo: "NOW" })).to.eql([
      lastWeek.toISOString().slice(0, 10),
      {},
    ]);
    await failure(readPairs([""], { nearestTo: "today" }), "INVALID_OPTION", /now or file, not "today"/);
  });

  it("is nearest to the last change of its own file, on request, and is reported long after that", async () => {
    const line = `${HEADER}rt=Dec 31 10:00:00\n`;
    const changed = { a: "2020-01-02", b: "2022-12-31", "c.gz": "2018-03-01", d: "2015-08-01" };
    const root = folder({ a: line, b: line, "c.gz": gzipSync(line), d: line });
    for (const [name, day] of Object.entries(changed)) utimesSync(join(root, name), new Date(day), new Date(day));
    for (const settings of [{}, { workers: 2, splitSize: 20 }]) {
      const { rows, examples } = await read(root, { nearestTo: "file" }, settings);
      expect(rows.map(({ rt }) => rt.getUTCFullYear())).to.eql([2019, 2022, 2017, 2015]);
      expect(examples.map((found) => [found.kind, found.file])).to.eql([["guessed-time", join(root, "d")]]);
    }
  });

  it("is the nearest of all years, in the kernel and out of it", () => {
    const date = fc.date({ min: new Date("1972-01-01"), max: new Date("2200-01-01"), noInvalidDate: true });
    const days = fc.integer({ min: -182, max: 182 });
    return fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(date, days), { minLength: 1 }), async (cases) => {
        const times = cases.map(([near, apart]) => new Date(Math.floor(near / 1000) * 1000 + apart * 86_400_000));
        const lines = cases.map(([near], index) => {
          const [weekday, day, month, , clock] = times[index].toUTCString().split(" ");
          return `rt=${near.toISOString()} start=${month} ${day} ${clock} end=${weekday} ${month} ${day} ${clock}`;
        });
        const { rows } = await readPairs(lines);
        expect(rows.map(({ start, end }) => [start, end])).to.eql(times.map((time) => [time, time]));
      }),
    );
  });
});

describe("a time that cannot be read", () => {
  for (const [text, remedy, options] of [
    ["déc. 01 2022 13:40:34", "locale=fr", { locale: "fr" }],
    ["01. Okt. 2022 13:40:34", "locale=de", { locale: "de" }],
    ["01/12/2022 13:40", '"dd/MM/yyyy HH:mm" or "MM/dd/yyyy HH:mm"', { timestampFormat: "dd/MM/yyyy HH:mm" }],
    ["3/30/2022 1:55:34 PM", ': "MM/dd/yyyy hh:mm:ss a".', { timestampFormat: "MM/dd/yyyy hh:mm:ss a" }],
    ["Dec 01 2022 13:40:34 TRT", "zoneAbbreviations, as in TRT=", { zoneAbbreviations: "TRT=+03:00" }],
    ['"Dec 01 2022 13:40:34"', "stripQuotes", { stripQuotes: true }],
    ["Feb 29 13:40:34", "Set year", { year: 2024 }],
    ["946684800000000000", "epochUnit", { epochUnit: "nanos" }],
  ]) {
    it(`names the option that reads ${text}`, async () => {
      const asText = await readPairs([`rt=${text}`]);
      expect(asText.rows).to.eql([{ rt: text }]);
      expect(wording(asText, "ambiguous-column")).to.include(remedy);
      expect(wording(await readPairs(["rt=1600000000", `rt=${text}`]), "bad-value")).to.include(remedy);
      const mended = await readPairs([`rt=${text}`], options);
      expect([types(mended.df), mended.counts]).to.eql([{ rt: "timestamp" }, {}]);
    });
  }
});

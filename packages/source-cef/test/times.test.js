import { expect } from "chai";
import { failure, file } from "../../../test/support.js";
import { HEADER, read, readPairs } from "./cef.js";

describe("CEF times", () => {
  for (const [pairs, expected, options] of [
    ["rt=Mar 05 10:11:12", "1970-03-05T10:11:12Z"],
    ["rt=MAR  5 10:11:12.5 GMT+02:00", "1970-03-05T08:11:12.500Z"],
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
    ["rt=1600000000", "1970-01-19T12:26:40Z"],
    ["rt=20200705101112", "2020-07-05T10:11:12Z", { timestampFormat: "yyyyMMddHHmmss" }],
    ["rt=juil. 05 2020 10:11:12", "2020-07-05T10:11:12Z", { locale: "fr-FR" }],
    ["rt=Feb 29 10:11:12", null],
    ["rt=Jul 05 2020 24:11:12", null],
    ["rt=Jul 05 2020 10:11:12 XYZ", null],
    ["rt=99999999999999999", null],
  ]) {
    it(`${pairs} ${options ? JSON.stringify(options) : ""}`, async () => {
      // The kernel learns zones from the first block, so a later one checks that it agrees.
      const padding = Array(20).fill(`x=${"x".repeat(60_000)}`);
      const { rows, counts } = await readPairs([pairs, ...padding, pairs], options, {
        schema: "rt timestamp, dtz string, x string",
      });
      expect([rows[0].rt, rows.at(-1).rt]).to.eql(Array(2).fill(expected && new Date(expected)));
      expect(counts).to.eql(expected ? {} : { "bad-value": 2 });
    });
  }
});

describe("syslog", () => {
  for (const [prefix, priority, time, host] of [
    ["<134>Apr  3 09:41:27", 134, "1970-04-03T09:41:27Z", null],
    ["Apr 03 2021 09:41:27 CET FW01", null, "2021-04-03T08:41:27Z", "FW01"],
    ["Apr 03 09:41:27 NAS app[1]:", null, "1970-04-03T09:41:27Z", "NAS"],
    [
      "99 <14>1 2021-04-03T09:41:27.5+02:00 CEF-relay.example app - - -",
      14,
      "2021-04-03T07:41:27.5Z",
      "CEF-relay.example",
    ],
    ["<14>1 - - app - - -", 14, null, null],
    ["??", null, null, null],
  ]) {
    it(`prefix ${prefix}`, async () => {
      expect((await read(file(`${prefix} ${HEADER}`), { syslog: true })).rows[0]).to.deep.include({
        syslogPriority: priority,
        syslogTime: time && new Date(time),
        syslogHost: host,
        syslogPrefix: prefix,
        CEFVersion: "CEF:0",
      });
    });
  }

  it("frames by octet count on request", async () => {
    const framed = [`${HEADER}msg=é\nsecond line`, `${HEADER}msg=b\n`]
      .map((record) => `${Buffer.byteLength(record)} ${record}`)
      .join("");
    const options = { framing: "octet-counted" };
    expect((await read(file(framed), options, { splitSize: 10 })).rows.map(({ msg }) => msg)).to.eql([
      "é\nsecond line",
      "b",
    ]);
    await failure(read(file(framed.slice(0, -5)), options), "CORRUPT_FILE", /middle of a record/);
    await failure(read(file(HEADER), options), "CORRUPT_FILE", /leave out framing/);
  });
});

import { gzipSync } from "node:zlib";
import { expect } from "chai";
import fc from "fast-check";
import { zipSync } from "fflate";
import { file, withoutNulls } from "../../../test/support.js";
import { ANCHORMEN, HEADER, read, readPairs } from "./cef.js";
import { parseLine } from "./reference.js";
import { splitRecords } from "./reference/records.js";

const LONG_KEY = "k".repeat(32);
const SYSLOG = "<14>Mar  1 10:00:00 gw1 ";
const piece = fc.constantFrom(
  ...'ab_ =|\\n\t.-"é\0',
  " a=",
  " b=",
  "\tc=",
  " ad.x[0]=",
  ...[15, 16, 17].map((length) => ` ${"k".repeat(length)}=`),
  ` ${LONG_KEY}=`,
  ` x${LONG_KEY}=`,
  ` y${LONG_KEY}=`,
  "\\=",
  "\\\\",
  "\\n",
  "C:\\",
  ' q="',
  '" ',
  "#012",
  "#011",
  " n=22",
  "CEF:",
  "CEF: 1|",
  HEADER,
  `${HEADER}d=`,
  SYSLOG,
  "v".repeat(29),
  " z=1".repeat(300),
);
const noise = fc.array(piece, { maxLength: 25, size: "max" }).map((pieces) => pieces.join(""));
const line = fc
  .tuple(
    fc.constantFrom(
      ["", ""],
      ["", ""],
      ["<14>CEF-relay | ", ""],
      ["x", ""],
      [`${SYSLOG}message repeated 2 times: [ `, "]"],
    ),
    fc.constantFrom(HEADER, HEADER, "CEF:0.1|", "CEF:0|a|b|c|d|e|", "x"),
    noise,
    fc.constantFrom("\n", "\n", "\r\n", "\0"),
  )
  .map(([[before, after], header, pairs, end]) => before + header + pairs + after + end);
const lines = fc.array(line, { minLength: 1, maxLength: 30, size: "max" });
const flags = fc.record({ multiLine: fc.boolean(), stripQuotes: fc.boolean() });

describe("the CEF kernel", () => {
  it("agrees with the reference parser", () =>
    fc.assert(
      fc.asyncProperty(lines, flags, async (all, options) => {
        const text = all.join("");
        const { rows, counts } = await read(file(text), { ...options, "string.trim": false, nullValue: "\x01" });
        const expected = splitRecords(text, options).map((record) => parseLine(record, options));
        expect(
          rows.map((row) =>
            Object.values(row)
              .slice(0, 7)
              .filter((value) => value !== null),
          ),
        ).to.eql(expected.map(({ header }) => header));
        expect(rows.map((row) => withoutNulls(Object.fromEntries(Object.entries(row).slice(7))))).to.eql(
          expected.map(({ pairs }) => Object.fromEntries(pairs)),
        );
        expect(counts["malformed-record"] ?? 0).to.equal(expected.filter(({ isMalformed }) => isMalformed).length);
      }),
      { numRuns: 300 },
    ));

  it("reads soundly escaped text as it was, whatever that holds", () => {
    const pieces = [..."anr5\\\n\r=| \t\"']é,", "C:", "<13>", "CEF:0|a|b|c|d|e|f|", SYSLOG];
    const text = fc.array(fc.constantFrom(...pieces), { maxLength: 7 }).map((all) => all.join(""));
    const inHeader = (name) => name.replace(/[\r\n]/g, "");
    const escape = (value) => value.replace(/[\\=]/g, "\\$&").replaceAll("\n", "\\n").replaceAll("\r", "\\r");
    const lineOf = ([name, msg, cs1]) =>
      `CEF:0|v|p|1|s|${name.replace(/[\\|]/g, "\\$&")}|5|msg=${escape(msg)} cs1=${escape(cs1)} dpt=1`;
    return fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(text.map(inHeader), text, text), { minLength: 200 }), async (events) => {
        const { rows } = await read(file(events.map(lineOf).join("\n")), { "string.trim": false });
        expect(rows.map(({ Name, msg, cs1 }) => [Name, msg, cs1])).to.eql(events);
      }),
      { numRuns: 30 },
    );
  });

  it("gives the same values under any projection", () => {
    const pair = fc.constantFrom(
      ...["rt", "start", "RT"].flatMap((key) =>
        ["Mar 05 10:11:12", '"Mar 05 2020 10:11:12"', " 1709287200 ", '""1709287200""'].map((time) => `${key}=${time}`),
      ),
      ...["dtz", "deviceTimeZone"].flatMap((key) =>
        ['"Asia/Tokyo"', ' ""+0100"" ', "-"].map((zone) => `${key}=${zone}`),
      ),
      "dpt=x",
      "cs1=a cs1Label=L",
    );
    const names = ["stripQuotes", "foldKeys", "pivotFields", "syslog", "string.trim", "ignore.exception"];
    const event = fc.tuple(fc.constantFrom("", SYSLOG, "2021-01-01T00:00:00Z h "), fc.array(pair, { maxLength: 5 }));
    return fc.assert(
      fc.asyncProperty(
        fc.array(event, { minLength: 1, maxLength: 6 }),
        fc.record(Object.fromEntries(names.map((name) => [name, fc.boolean()]))),
        fc.constantFrom("cef", ANCHORMEN),
        async (events, options, format) => {
          const path = file(events.map(([prefix, pairs]) => prefix + HEADER + pairs.join(" ")).join("\n"));
          const settings = { ...options, mode: "dropmalformed" };
          const { rows, df } = await read(path, settings, { format });
          for (const { name } of df.schema.fields.slice(6)) {
            const selected = await read(path, settings, { format, then: (all) => all.select(name) });
            expect(selected.rows, name).to.eql(rows.map((row) => ({ [name]: row[name] })));
          }
        },
      ),
      { numRuns: 60 },
    );
  });

  it("gives the same rows at every split size, worker count and codec", () =>
    fc.assert(
      fc.asyncProperty(
        lines,
        flags,
        fc.integer({ min: 40, max: 3000 }),
        fc.nat(2),
        fc.nat(2),
        async (all, chosen, splitSize, workers, codec) => {
          const text = Buffer.from(all.join(""));
          const options = { ...chosen, corruptRecordColumnName: "raw", rescuedDataColumn: "rest" };
          const packed = [text, gzipSync(text), zipSync({ log: text })][codec];
          const [serial, other] = [
            await read(file(text), options),
            await read(file(packed), options, { splitSize, workers }),
          ];
          expect([other.rows, other.counts]).to.eql([serial.rows, serial.counts]);
        },
      ),
      { numRuns: 20 },
    ));

  it("reads numbers as JavaScript does", () => {
    const digits = fc.oneof(fc.stringMatching(/^-?\d{1,20}(\.\d{1,12})?$/), fc.stringMatching(/^-?\d{15,19}$/));
    return fc.assert(
      fc.asyncProperty(fc.array(digits, { minLength: 1 }), async (texts) => {
        const { rows } = await readPairs(
          texts.map((text) => `i=${text} l=${text} d=${text}`),
          {},
          { schema: "i int, l long, d double" },
        );
        const whole = (text, bits) =>
          !text.includes(".") && BigInt.asIntN(bits, BigInt(text)) === BigInt(text) ? BigInt(text) : null;
        expect(rows.map(({ i, l, d }) => [i === null ? null : BigInt(i), l, d])).to.eql(
          texts.map((text) => [whole(text, 32), whole(text, 64), Number(text)]),
        );
      }),
    );
  });

  it("reads times as Date does", () => {
    const date = fc.date({ min: new Date("1000-01-01"), max: new Date("9999-12-30"), noInvalidDate: true });
    return fc.assert(
      fc.asyncProperty(fc.array(date, { minLength: 1 }), async (dates) => {
        const forms = dates.flatMap((time) => {
          const [, day, month, year, clock] = time.toUTCString().split(" ");
          const fraction = time.toISOString().slice(19, 23);
          return [
            time.getTime(),
            time.toISOString(),
            `${month} ${day} ${year} ${clock}${fraction}`,
            `${month} ${+day} ${year} ${clock}${fraction} -0130`,
          ];
        });
        const { rows } = await readPairs(forms.map((form) => `rt=${form}`));
        expect(rows.map(({ rt }) => rt.getTime())).to.eql(
          dates.flatMap((time) => [+time, +time, +time, +time + 90 * 60_000]),
        );
      }),
    );
  });
});

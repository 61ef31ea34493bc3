import { gzipSync } from "node:zlib";
import { expect } from "chai";
import fc from "fast-check";
import { zipSync } from "fflate";
import { file, withoutNulls } from "../../../test/support.js";
import { HEADER, read, readPairs } from "./cef.js";
import { parseLine } from "./reference.js";

const LONG_KEY = "k".repeat(32);
const piece = fc.constantFrom(
  ...'ab_ =|\\n\t.-"é',
  " a=",
  " b=",
  " ad.x[0]=",
  ...[15, 16, 17].map((length) => ` ${"k".repeat(length)}=`),
  ` ${LONG_KEY}=`,
  ` x${LONG_KEY}=`,
  ` y${LONG_KEY}=`,
  "\\=",
  "\\\\",
  "CEF:",
  "CEF: 1|",
  "v".repeat(29),
  " z=1".repeat(300),
);
const noise = fc.array(piece, { maxLength: 25, size: "max" }).map((pieces) => pieces.join(""));
const line = fc
  .tuple(
    fc.constantFrom("", "<14>CEF-relay | ", "x"),
    fc.constantFrom(HEADER, HEADER, "CEF:0|", "CEF:0|a|b|c|d|e|", "x"),
    noise,
  )
  .map((parts) => parts.join(""));
const lines = fc.array(line, { minLength: 1, maxLength: 30, size: "max" });

describe("the CEF kernel", () => {
  it("agrees with the reference parser", () =>
    fc.assert(
      fc.asyncProperty(lines, async (all) => {
        const { rows, counts } = await read(file(all.join("\n")), { "string.trim": false, nullValue: "\0" });
        const expected = all.map(parseLine);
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
        expect(counts["malformed-record"] ?? 0).to.equal(expected.filter(({ header }) => header.length < 7).length);
      }),
      { numRuns: 300 },
    ));

  it("gives the same rows at every split size, worker count and codec", () =>
    fc.assert(
      fc.asyncProperty(
        lines,
        fc.integer({ min: 40, max: 3000 }),
        fc.nat(2),
        fc.nat(2),
        async (all, splitSize, workers, codec) => {
          const text = Buffer.from(all.join("\r\n"));
          const options = { corruptRecordColumnName: "raw", rescuedDataColumn: "rest" };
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

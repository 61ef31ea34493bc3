import { expect } from "chai";
import { failure, file } from "../../../test/support.js";
import { ascii, bytes, decode, moduleText, read, tlv } from "./asn1.js";

const schemaFilePath = file(moduleText("Rec ::= SEQUENCE { id [0] INTEGER, data [1] OCTET STRING }"), "rec.asn");
/** 32 bytes, so that zeroed records also start and end where blocks could. */
const record = (id) => bytes(tlv("30", tlv("80", id.toString(16).padStart(4, "0")), tlv("81", "30".repeat(24))));
const records = (count) => Buffer.concat(Array.from({ length: count }, (_, id) => record(id)));
const outcome = async (content, options, settings) => {
  const { rows, counts } = await read(file(content), { schemaFilePath, mainTag: "Rec", ...options }, settings);
  return [rows.length, counts];
};
const SKIPPED = { "skipped-bytes": 1 };

describe("zeros among BER records", () => {
  for (const first of [0, 100, 4000]) {
    const zeroed = records(8000).fill(0, 32 * first, 32 * (first + 400));

    it(`are reported in place of 400 from number ${first}, unless the framing has filler`, async () => {
      for (const framing of ["auto", "concatenated"]) {
        for (const splitSize of [undefined, 5000])
          expect(await outcome(zeroed, { framing }, { splitSize })).to.eql([7600, SKIPPED]);
        await failure(
          outcome(zeroed, { framing, mode: "failfast" }),
          "MALFORMED_RECORD",
          new RegExp(`byte ${32 * first}:`),
        );
      }
      expect(await outcome(zeroed, { framing: "blocks" })).to.eql([7600, {}]);
      for (const format of ["asn1-records", "asn1-dump"])
        expect((await read(file(zeroed), {}, { format })).counts).to.eql(SKIPPED);
    });
  }

  it("are reported however long they are", async () => {
    const zeroed = Buffer.concat([records(10), Buffer.alloc(2_500_000), records(10)]);
    for (const framing of ["auto", "concatenated"])
      expect(await outcome(zeroed, { framing })).to.eql([20, { "skipped-bytes": 3 }]);
  });

  it("at the end are padding if they fill a block, and otherwise a doubt that fails no read", async () => {
    for (const framing of ["auto", "concatenated"]) {
      const options = { framing, mode: "failfast" };
      expect(await outcome(Buffer.concat([records(101)], 4096), options)).to.eql([101, {}]);
      expect(await outcome(records(101).fill(0, 32 * 90), options)).to.eql([90, SKIPPED]);
    }
  });

  for (const size of [2048, 1000]) {
    it(`are filler where they end blocks of ${size}, but not in place of a block`, async () => {
      const blocks = Buffer.concat(
        Array.from({ length: 100 }, (_, index) => Buffer.concat([records(20 + (index % 5))], size)),
      );
      expect(await outcome(blocks, {}, { splitSize: 7000 })).to.eql([2200, {}]);
      expect(await outcome(Buffer.from(blocks).fill(0, 80 * size, 81 * size))).to.eql([2180, SKIPPED]);
    });
  }
});

describe("a wrapper", () => {
  it("whose list has lost its tag is reported", async () => {
    const body = "File ::= SEQUENCE { name [0] IA5String, rows [1] SEQUENCE OF SEQUENCE { id INTEGER } OPTIONAL }";
    const hex = (tag) => tlv("30", "800141", tlv(tag, "3003020101"));
    const load = async (tag) => {
      const { rows, counts } = await decode(body, hex("a1") + hex(tag), { recordPath: "rows" });
      return [rows.length, counts];
    };
    expect(await load("a1")).to.eql([2, {}]);
    for (const tag of ["a9", "81", "a0"]) expect(await load(tag)).to.eql([1, { "unknown-field": 1 }]);
  });
});

describe("a GeneralizedTime", () => {
  it("with nanoseconds is reported", async () => {
    const hex = ["20240317100000.123456000Z", "20240317100000.123456789Z"].map((time) =>
      tlv("30", tlv("18", ascii(time))),
    );
    expect((await decode("T ::= SEQUENCE { t GeneralizedTime }", hex.join(""))).counts).to.eql({ "changed-value": 1 });
  });
});

import { expect } from "chai";
import fc from "fast-check";
import { failure, file, types } from "../../../test/support.js";
import { ascii, bytes, decode, indefinite, plain, read, tlv } from "./asn1.js";

const TELECOM = `TBCD-STRING ::= OCTET STRING  IMSI ::= TBCD-STRING  AddressString ::= OCTET STRING  MSISDN ::= AddressString
  BCDDirectoryNumber ::= OCTET STRING  BCDString ::= OCTET STRING  CalledNumber ::= BCDString  AsciiString ::= OCTET STRING
  TimeStamp ::= OCTET STRING  PLMN-Id ::= OCTET STRING
  IPAddress ::= CHOICE { v4 [0] OCTET STRING, v6 [1] OCTET STRING, text [2] IA5String, prefixed [4] SEQUENCE { a OCTET STRING, n INTEGER DEFAULT 64 } }`;
const V6 = "20010db8000000000001000000000001";

describe("ASN.1 values", () => {
  for (const [type, hex, expected] of [
    ["OBJECT IDENTIFIER", tlv("06", "69 83ffffffffffffffffff7f"), "2.25.4722366482869645213695"],
    ["RELATIVE-OID", tlv("0d", "8101 02"), "129.2"],
    ["REAL", "090140", Infinity],
    ["REAL", "0904 81fbce 01", 2 ** -1074],
    ["BMPString", tlv("1e", "00e9 20ac"), "é€"],
    ["UniversalString", tlv("1c", "0001f600"), "😀"],
    ["TeletexString", tlv("14", "e9"), "é"],
    ["UTF8String", indefinite("2c", "0401c3", tlv("24", "0401a9")), "é"],
    ["BIT STRING", tlv("23", "030200ff", "030204f0"), { bytes: "fff0", bits: 12 }],
    ["UTCTime", tlv("17", ascii("5001020304+0100")), "1950-01-02T02:04:00Z"],
    ["GeneralizedTime", tlv("18", ascii("99991231235959Z")), "9999-12-31T23:59:59Z"],
    ["GeneralizedTime", tlv("18", ascii("2024031714,5")), "2024-03-17T14:30:00Z"],
    ["DATE", tlv("1f1f", ascii("20240317")), "2024-03-17T00:00:00Z"],
    ["INTEGER", tlv("02", "ffffffffffffffffff80"), -128],
    ["IMSI", tlv("04", "00 01 01 21 43 65 87 f9"), "001010123456789"],
    ["MSISDN", tlv("04", "91 51 55 55 05 01 f0"), "15555550100"],
    ["BCDDirectoryNumber", tlv("04", "11 80 ba 55"), "*#55"],
    ["CalledNumber", tlv("04", "00 10 10 12 34 56 78 9f"), "001010123456789"],
    ["AsciiString", tlv("04", ascii(" +0200 ")), "+0200"],
    ["TimeStamp", tlv("04", "24 03 17 14 05 09 2b 01 00"), "2024-03-17T13:05:09Z"],
    ["TimeStamp", tlv("04", "24 03 17"), "240317"],
    ["PLMN-Id", tlv("04", "62 f2 10"), "262-01"],
    ["PLMN-Id", tlv("04", "13 00 14"), "310-410"],
    ["IPAddress", tlv("80", "c0 00 02 0a"), "192.0.2.10"],
    ["IPAddress", tlv("81", V6), "2001:db8::1:0:0:1"],
    ["IPAddress", tlv("a4", tlv("04", V6)), "2001:db8::1:0:0:1/64"],
    ["IPAddress", tlv("82", ascii("192.0.2.7")), "192.0.2.7"],
  ]) {
    it(`${type} ${hex}`, async () => {
      const { rows, counts } = await decode(`Rec ::= SEQUENCE { v ${type} } ${TELECOM}`, tlv("30", hex), {
        mainTag: "Rec",
      });
      expect([plain(rows[0].v), counts]).to.eql([expected, {}]);
    });
  }

  it("are the same from the kernel as from TypeScript, which takes a column that has an odd value", () => {
    const two = (least, most) => fc.integer({ min: least, max: most }).map((number) => String(number).padStart(2, "0"));
    const time = fc.tuple(
      two(0, 99),
      two(1, 12),
      two(1, 28),
      two(0, 23),
      two(0, 59),
      two(0, 59),
      fc.constantFrom("2b", "2d"),
      two(0, 14),
      two(0, 59),
    );
    const digits = fc.stringMatching(/^([0-9a-e]{2}){0,14}(f1|ff)?$/);
    const body = `Rec ::= SEQUENCE { t TimeStamp, i IMSI, m MSISDN, c CalledNumber, a IPAddress } ${TELECOM}`;
    const odd = tlv("30", "0400", tlv("04", "ff11"), tlv("04", "91ff11"), tlv("04", "ff11"), tlv("81", V6));
    return fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(time, digits, fc.stringMatching(/^[0-9a-f]{8}$/)), { minLength: 2 }),
        async (values) => {
          const hex = values
            .map(([t, d, a]) =>
              tlv(
                "30",
                tlv("04", ...t),
                tlv("04", d),
                tlv("04", "91", d),
                tlv("04", d.replace("f1", "1f")),
                tlv("80", a),
              ),
            )
            .join("");
          expect((await decode(body, hex)).rows).to.eql((await decode(body, hex + odd)).rows.slice(0, -1));
        },
      ),
      { numRuns: 40 },
    );
  });

  it("have a TimeStamp for every day that the calendar has, and for no other", async () => {
    const two = (number) => String(number).padStart(2, "0");
    const days = [0, 23, 24].flatMap((year) =>
      Array.from({ length: 12 * 31 }, (_, n) => [year, Math.floor(n / 31) + 1, (n % 31) + 1]),
    );
    const exists = ([year, month, day]) => new Date(Date.UTC(2000 + year, month - 1, day)).getUTCDate() === day;
    const times = async (some) => {
      const hex = some.map((day) => tlv("30", tlv("04", ...day.map(two), "235959 2b0000"))).join("");
      const options = { mainTag: "Rec", maxRecords: 1 };
      return (await decode(`Rec ::= SEQUENCE { t TimeStamp } ${TELECOM}`, hex, options)).rows.map(({ t }) => t);
    };
    const expected = (day) => (exists(day) ? new Date(Date.UTC(2000 + day[0], day[1] - 1, day[2], 23, 59, 59)) : null);
    const real = days.filter(exists);
    for (const some of [real, ...days.filter((day) => !exists(day)).map((day) => [real[0], day])])
      expect(await times(some)).to.eql(some.map(expected));
  });

  for (const [type, tag, limit] of [
    ["INTEGER", "02", 65_536],
    ["OBJECT IDENTIFIER", "06", 4096],
  ]) {
    it(`report an ${type} of more than ${limit} bytes`, async () => {
      const hex = [limit, limit + 1].map((length) => tlv("30", tlv(tag, "01".repeat(length)))).join("");
      const { rows, counts } = await decode(`Rec ::= SEQUENCE { v ${type} }`, hex);
      const whole = type === "INTEGER" ? String(BigInt(`0x${"01".repeat(limit)}`)) : `0${".1".repeat(limit)}`;
      expect([rows, counts]).to.eql([[{ v: whole }, { v: null }], { "bad-value": 1 }]);
    });
  }

  it("widen an INTEGER that the sample outgrows, and report one that does so later", async () => {
    const body =
      "max INTEGER ::= 255  Rec ::= SEQUENCE { a INTEGER (0..max), b INTEGER (0..4294967295), c INTEGER (0..9, ...) }";
    const data =
      tlv("30", "020101 020101 020101") + tlv("30", "02050100000000", tlv("02", "010000000000000000"), "020101");
    expect(types((await decode(body, data)).df)).to.eql({ a: "long", b: "string", c: "long" });
    const late = await decode(body, data, { maxRecords: 1, bigIntegers: "b", rescuedDataColumn: "rest" });
    expect(late.rows).to.eql([
      { a: 1, b: "1", c: 1n, rest: null },
      { a: null, b: "18446744073709551616", c: 1n, rest: '{"a":"0100000000"}' },
    ]);
    expect(late.counts).to.eql({ "bad-value": 1 });
    await failure(decode(body, data, { bigIntegers: "bb" }), "INVALID_OPTION", /Did you mean "b"/);
  });

  it("take the user's decoders by type name and by path", async () => {
    const fieldDecoders = file(
      `export default { Flags: { type: "int", decode: (bytes: Uint8Array): number => bytes[0] >> 4 }, "inner.raw": "tbcd", IMSI: "bytes" };`,
      "fields.ts",
    );
    const body = `Rec ::= SEQUENCE { f Flags, inner SEQUENCE { raw OCTET STRING }, i IMSI, m MSISDN } Flags ::= OCTET STRING ${TELECOM}`;
    const { rows } = await decode(
      body,
      tlv("30", "040170", tlv("30", "040121"), "040121", "04029121").repeat(2),
      { fieldDecoders },
      { workers: 2, splitSize: 5 },
    );
    expect(plain(rows[1])).to.eql({ f: 7, inner: { raw: "12" }, i: "21", m: "12" });
  });

  for (const [name, hex] of Object.entries({
    "the reserved tag, constructed": "2000",
    "the reserved tag in long form": "1f0000",
    "the reserved tag with a long length": "208100",
    "the reserved tag within an open length": indefinite("a1", "2000"),
    "open lengths nested too deeply": `${"a180".repeat(101)}${"0000".repeat(101)}`,
  })) {
    it(`are malformed with ${name}`, async () => {
      for (const type of ["NULL OPTIONAL", "INTEGER", "IPAddress", "SEQUENCE OF NULL", "ANY"]) {
        const body = `Rec ::= SEQUENCE { n BOOLEAN, v ${type} } ${TELECOM}`;
        const records = tlv("30", "0101ff", hex).repeat(3);
        const { rows, counts } = await decode(body, records + "30030101ff".repeat(2), { mainTag: "Rec" });
        expect(
          rows.map(({ n, v }) => [n, v]),
          type,
        ).to.eql(Array(5).fill([true, null]));
        expect(counts["malformed-record"], type).to.equal(type === "NULL OPTIONAL" ? 3 : 5);
      }
    });
  }

  it("stop at the limit of recursion, with a report", async () => {
    const deep = Array.from({ length: 400 }).reduce((inner) => tlv("30", inner), "");
    const { rows, counts } = await decode("Rec ::= SEQUENCE { next Rec OPTIONAL }", deep + "30023000" + "3000");
    expect([rows.length, rows[1].next, counts]).to.eql([3, "{}", { "bad-value": 1 }]);
  });
});

describe("ASN.1 columns", () => {
  const HUMAN =
    "Human ::= SEQUENCE { the-foo SEQUENCE { bar INTEGER, class NULL OPTIONAL }, name UTF8String OPTIONAL, age INTEGER OPTIONAL }";
  const ADAM = "30 0f a0 03 80 01 01 81 04 41 64 61 6d 82 02 01 00";
  const human = (options, settings) => decode(HUMAN, ADAM, options, { tagging: "AUTOMATIC", ...settings });

  it("are flat and in camel case under the original's name", async () => {
    expect((await human({}, { format: "asn1V1" })).rows).to.eql([
      { "theFoo.bar": 1n, "theFoo.class_": null, name: "Adam", age: 256n },
    ]);
    expect((await human({ flatten: true }, { then: (df) => df.select("age", "the-foo.bar") })).rows).to.eql([
      { age: 256n, "the-foo.bar": 1n },
    ]);
    expect((await human({}, { then: (df) => df.select("the-foo.bar") })).rows).to.eql([{ "the-foo.bar": 1n }]);
  });

  it("follow a user's schema by position, or by name where it picks from the module's", async () => {
    expect((await human({}, { schema: "a struct<b: byte>, c binary, d short" })).rows.map(plain)).to.eql([
      { a: { b: 1 }, c: "4164616d", d: 256 },
    ]);
    expect((await human({}, { schema: "age long" })).rows).to.eql([{ age: 256n }]);
    expect((await read(file(bytes(ADAM)), {}, { format: "asn1V1", schema: "a struct<b: int>, c string" })).rows).to.eql(
      [{ "a.b": 1, c: "Adam" }],
    );
  });

  it("follow a JSON schema, with every type", async () => {
    const schemaFilePath = file(
      '{"s":"String","2":"Integer","l":"Long","h":"Short","y":"Bit","b":"Boolean","r":"REAL","f":"Float","d":"DATE","t":"Time","n":"Null"}',
      "s.json",
    );
    const hex = tlv(
      "30",
      tlv("80", ascii(" ".repeat(200))),
      tlv("a1", "0201ff"),
      "82050100000000 83020100 840180 850101 860380fb05 020102",
      tlv("88", ascii("20240317")),
      tlv("89", ascii("134534")),
      "8a00",
    );
    expect(plain((await read(file(bytes(hex)), { schemaFilePath, mainTag: "sequence" })).rows)).to.eql([
      {
        s: " ".repeat(200),
        2: -1,
        l: 2 ** 32,
        h: 256,
        y: -128,
        b: true,
        r: 0.15625,
        f: 2,
        d: "2024-03-17T00:00:00Z",
        t: "1970-01-01T13:45:34Z",
        n: true,
      },
    ]);
    await failure(read(file(bytes(hex)), { schemaFilePath, mainTag: "set" }), "INVALID_SCHEMA", /starts with SEQUENCE/);
    await failure(
      read(file(bytes(hex)), { schemaFilePath: file('{"a":"string"}', "s.json") }),
      "INVALID_SCHEMA",
      /Did you mean "String"/,
    );
  });

  it("are named by tag when there is no schema", async () => {
    const hex =
      tlv("30", "020101 020102", tlv("45", ascii("text")), tlv("a3", "0c0161 0c0162")) + tlv("30", "020103 9f81000100");
    expect(plain((await read(file(bytes(hex)))).rows)).to.eql([
      { integer: 1, integer_2: 2, application5: "text", context3: ["a", "b"] },
      { integer: 3, context128: "00" },
    ]);
  });
});

describe("members that do not fit", () => {
  const body =
    "Rec ::= SET { a [0] INTEGER, list [1] SEQUENCE OF INTEGER OPTIONAL, seq [2] SEQUENCE { i INTEGER, s UTF8String } OPTIONAL }";
  const rescue = async (hex, options) => {
    const { rows, counts } = await decode(body, tlv("31", hex) + tlv("31", "800109").repeat(2), {
      rescuedDataColumn: "rest",
      ...options,
    });
    return [plain(rows[0]), counts, rows.length];
  };

  it("are skipped, counted and rescued if unknown, or refused if strict", async () => {
    expect(await rescue("9f810201ff 800101")).to.eql([
      { a: 1, rest: '{"[130]":"9f810201ff"}' },
      { "unknown-field": 1 },
      3,
    ]);
    await failure(
      rescue("9f810201ff 800101", { strict: true }),
      "MALFORMED_RECORD",
      /byte 0: .*unknown member \[130\]/,
    );
  });

  it("cost only themselves if of the wrong type", async () => {
    expect(await rescue("810105 800101")).to.eql([{ a: 1, rest: '{"list":"810105"}' }, { "bad-value": 1 }, 3]);
    expect((await rescue(`800101 ${tlv("a2", "0c0178 0c0179")}`))[0]).to.eql({
      a: 1,
      seq: { s: "y" },
      rest: '{"seq.i":"0c0178"}',
    });
    expect((await rescue("810105 800101", { mode: "dropmalformed" }))[2]).to.equal(2);
  });

  it("are reported if repeated, absent or broken", async () => {
    expect(await rescue("800101 800102")).to.eql([{ a: 1, rest: '{"a":"800102"}' }, { "duplicate-field": 1 }, 3]);
    expect(await rescue(`800101 ${tlv("a2", "0c0179")}`)).to.eql([
      { a: 1, seq: { s: "y" } },
      { "malformed-record": 1 },
      3,
    ]);
    expect(await rescue(`${tlv("a1", "020101 0205")} 800101`)).to.eql([
      { a: 1, list: [1] },
      { "malformed-record": 1 },
      3,
    ]);
  });
});

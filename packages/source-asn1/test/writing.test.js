import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { failure, file, folder } from "../../../test/support.js";
import { ascii, bytes, context, encoded, moduleText, plain, tlv, written } from "./asn1.js";
import { DER, MESSAGES, SIGNALS } from "./signals.js";

const TELECOM = `IMSI ::= OCTET STRING  MSISDN ::= OCTET STRING  BCDString ::= OCTET STRING  TimeStamp ::= OCTET STRING
  PLMN-Id ::= OCTET STRING  IPAddress ::= CHOICE { v4 [0] OCTET STRING, v6 [1] OCTET STRING, net [4] SEQUENCE { a OCTET STRING, n INTEGER DEFAULT 64 } }`;
const V6 = "20010db8000000000000000000000001";

/** Writes one column as the member v. */
function write(type, column, values, options) {
  const schemaFilePath = file(moduleText(`Rec ::= SEQUENCE { v ${type} } ${TELECOM}`));
  const df = context.createDataFrame(
    values.map((value) => [value]),
    `v ${column}`,
  );
  return encoded(df, { schemaFilePath, mainTag: "Rec", ...options });
}

describe("writing DER", () => {
  for (const [type, column, value, hex, options] of [
    ["INTEGER", "long", -129n, "0202ff7f"],
    ["INTEGER", "string", "18446744073709551616", "0209010000000000000000"],
    ["INTEGER DEFAULT 5", "int", 5, ""],
    ["ENUMERATED { a, b(7) }", "string", "b", "0a0107"],
    ["REAL", "double", -0.375, "0903c0fd03"],
    ["OBJECT IDENTIFIER", "string", "2.999.3", "0603883703"],
    ["BIT STRING { a(0), b(9) }", "struct<names: array<string>>", { names: ["a"] }, "03020780"],
    ["BMPString", "string", "é", "1e0200e9"],
    ["OCTET STRING", "string", "0aff", "04020aff"],
    ["OCTET STRING", "binary", Buffer.alloc(200), `0481c8${"00".repeat(200)}`],
    ["UTCTime", "timestamp", new Date("2049-12-31T23:59:59Z"), tlv("17", ascii("491231235959Z"))],
    ["GeneralizedTime", "timestamp", new Date("1969-12-31T23:59:50.5Z"), tlv("18", ascii("19691231235950.5Z"))],
    ["GeneralizedTime", "timestamp", new Date("2024-03-17T10:00:00Z"), tlv("18", ascii("20240317100000Z"))],
    ["DATE", "date", "2024-02-29", tlv("1f1f", ascii("20240229"))],
    ["SET OF INTEGER", "array<int>", [300, 2, 1], "310a 020101 020102 0202012c"],
    ["SET { b [200] NULL, a [1] NULL }", "struct<a: boolean, b: boolean>", { a: true, b: true }, "3106 8100 9f814800"],
    ["IMSI", "string", "001010123456789", "040800010121436587f9"],
    ["SEQUENCE {}", "boolean", true, "3000"],
    ["IMSI", "string", "0001", "04020001", { fieldDecoders: "none" }],
    ["MSISDN", "string", "15555550100", "0407915155550501f0"],
    ["MSISDN", "string", "BANK", "0405d0c2a07309"],
    ["BCDString", "string", "123", "0402123f"],
    ["PLMN-Id", "string", "310-410", "0403130014"],
    [
      "TimeStamp",
      "timestamp",
      new Date("2024-03-17T13:05:09Z"),
      "0409 240317090509 2d0400",
      { timeZone: "America/New_York" },
    ],
    ["IPAddress", "string", "192.0.2.1", "8004c0000201"],
    ["IPAddress", "string", "2001:db8::1/48", tlv("a4", tlv("04", V6), "020130")],
  ]) {
    it(`${type} from the ${column} ${JSON.stringify(plain(value)).slice(0, 30)}`, async () => {
      const contents = bytes(hex);
      const header = contents.length < 128 ? [0x30, contents.length] : [0x30, 0x81, contents.length];
      expect((await write(type, column, [value], options)).toString("hex")).to.equal(
        Buffer.from([...header, ...contents]).toString("hex"),
      );
    });
  }

  for (const [type, column, good, bad, message] of [
    ["INTEGER (0..9)", "int", 1, 10, /"v" is 10, which is outside 0..9/],
    ["INTEGER", "double", 1, 1.5, /"v" is "1.5", which is not a valid INTEGER/],
    ["INTEGER", "int", 1, null, /"v" is mandatory, but null/],
    ["ENUMERATED { a }", "string", "a", "b", /"v" is "b"/],
    ["PrintableString", "string", "a", "a@b", /"v" has the character U\+0040/],
    ["SEQUENCE OF IA5String (SIZE (1))", "array<string>", [], ["a", "bc"], /"v\[1\]" has 2 characters/],
    [
      "CHOICE { a NULL, b BOOLEAN }",
      "struct<a: boolean, b: boolean>",
      { a: true },
      { a: true, b: true },
      /"v" has 2 alternatives/,
    ],
    ["MSISDN", "string", "123456@", "1234567@", /not a valid MSISDN/],
    ["IMSI", "string", "1", "12x", /"v" is "12x", which is not a valid IMSI/],
    [
      "TimeStamp",
      "timestamp",
      new Date("2000-01-01T00:00:00Z"),
      new Date("2000-01-01T00:00:00.5Z"),
      /not a valid TimeStamp/,
    ],
    ["UTCTime", "timestamp", new Date(0), new Date("2050-01-01T00:00:00Z"), /not a valid UTCTime/],
    ["ANY", "binary", bytes("0500"), bytes("0501"), /"v" is not the bytes of one BER value/],
  ]) {
    it(`refuses what ${type} cannot hold, by row and field`, () =>
      failure(write(type, column, [good, bad]), "INVALID_ARGUMENT", new RegExp(`In row 2, .*${message.source}`)));
  }

  it("refuses a column that the type lacks, before any row", async () => {
    const df = context.createDataFrame([], "serial int, nota string");
    await failure(encoded(df, SIGNALS), "INVALID_SCHEMA", /"nota" is no member of Signal.*"note"/);
  });

  it("gives back the bytes that were read, with open types and recursion, flat or not", async () => {
    for (const options of [
      {},
      { openTypes: "decode" },
      { openTypes: "decode", flatten: true },
      { openTypes: "decode", maxDepth: 1 },
    ]) {
      const output = await written(
        file(Buffer.concat(DER)),
        { ...SIGNALS, ...options },
        { ...SIGNALS, openTypes: options.openTypes },
      );
      expect(output.toString("hex"), JSON.stringify(options)).to.equal(Buffer.concat(DER).toString("hex"));
    }
  });

  it("turns PER into DER", async () => {
    const input = file(Buffer.concat([MESSAGES.uper[0], MESSAGES.uper[2]]));
    const output = await written(
      input,
      { ...SIGNALS, encodingRules: "uper" },
      { schemaFilePath: SIGNALS.schemaFilePath },
    );
    expect(output).to.eql(Buffer.concat([DER[0], DER[2]]));
  });

  it("refuses a type that its identifier does not call for", () => {
    const df = context.createDataFrame(
      [[1, [{ id: 2, value: { IMSI: "123456" } }]]],
      "serial int, fields array<struct<id: int, value: struct<IMSI: string>>>",
    );
    return failure(
      encoded(df, SIGNALS),
      "INVALID_ARGUMENT",
      /"fields\[0\].value" holds a "IMSI", but its identifier calls for Route/,
    );
  });

  it("writes a directory of parts", async () => {
    const target = join(folder(), "out");
    const all = Buffer.concat(Array(50).fill(DER).flat());
    const df = await context.read
      .format("asn1")
      .options(SIGNALS)
      .load(folder({ a: all, b: all }));
    await df.write.format("asn1").options(SIGNALS).save(target);
    const parts = readdirSync(target).filter((name) => name.endsWith(".der"));
    expect(Buffer.concat(parts.sort().map((name) => readFileSync(join(target, name))))).to.eql(
      Buffer.concat([all, all]),
    );
  });
});

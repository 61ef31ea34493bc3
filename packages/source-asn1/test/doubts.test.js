import { expect } from "chai";
import { failure, file, folder, types } from "../../../test/support.js";
import { ascii, bytes, decode, moduleText, plain, read, tlv } from "./asn1.js";

describe("an INTEGER without its leading zero", () => {
  for (const [range, hex, value, counts] of [
    ["0..255", "ff", 255, { "guessed-value": 1 }],
    ["1..MAX", "ffffffffffffffff", "18446744073709551615", { "guessed-value": 1 }],
    ["0..255", "00ff", 255, {}],
    ["0..100", "ff", -1, {}],
    ["-1..255", "ff", -1, {}],
    ["0..255, ...", "ff", -1, {}],
  ]) {
    it(`${hex} in (${range}) is ${value}`, async () => {
      const result = await decode(`Rec ::= SEQUENCE { n INTEGER (${range}) }`, tlv("30", tlv("02", hex)));
      expect([plain(result.rows), result.counts]).to.eql([[{ n: value }], counts]);
    });
  }
});

describe("under strict, a value outside its constraint", () => {
  for (const [type, good, bad, message] of [
    ["INTEGER (1..3 | 7)", "020107", "020105", /is 5, which is outside 1..3 \| 7/],
    ["INTEGER (0..255)", "020200ff", "0201ff", /is -1/],
    ["Small (2<..most)", "020103", "020102", /outside 3..9/],
    ["OCTET STRING (SIZE (2))", "04020102", "040101", /has 1 bytes/],
    ["IMSI", "0403214365", "04022143", /has 2 bytes/],
    ["UTF8String (SIZE (1))", "0c02c3a9", "0c026162", /has 2 characters/],
    ['IA5String (FROM ("a".."c"))', "160161", "160164", /U\+0064/],
    ["NumericString", "120131", "120141", /U\+0041/],
    ["INTEGER (0…9)", "020109", "02010a", /outside 0..9/],
    ["BIT STRING (SIZE (4))", "030204f0", "030200f0", /has 8 bits/],
    ["SEQUENCE SIZE (1..2) OF NULL", "30020500", "3000", /has 0 elements/],
    ["ENUMERATED { a, b }", "0a0101", "0a0102", /is 2, which has no name/],
  ]) {
    it(`${type} is malformed`, async () => {
      const body = `Rec ::= SEQUENCE { v ${type} } Small INTEGER ::= { 0..9 } most INTEGER ::= 20 IMSI ::= OCTET STRING (SIZE (3..8))`;
      const hex = tlv("30", good) + tlv("30", bad);
      const { rows, examples } = await decode(body, hex, { mainTag: "Rec", strict: true, mode: "dropmalformed" });
      expect([rows.length, examples[0].offset]).to.eql([1, tlv("30", good).length / 2]);
      expect(examples[0].message).to.match(message);
      expect((await decode(body, hex, { mainTag: "Rec", mode: "failfast" })).rows).to.have.lengthOf(2);
    });
  }
});

describe("a number that is not laid out as its type's name says", () => {
  const value = (type, hex) =>
    decode(`Rec ::= SEQUENCE { v ${type} } ${type} ::= OCTET STRING`, tlv("30", tlv("04", hex)));
  for (const [type, hex, expected, isGuess] of [
    ["AddressString", "d0 e8329bfd4697d9ec37", "hellohello"],
    ["AddressString", "d0 c7f7fbcc2e8700", "Google!"],
    ["BCDDirectoryNumber", "d0 9b32", "€"],
    ["IMSI", ascii("001010123456789"), "001010123456789", true],
    ["MSISDN", ascii("+15555550100"), "15555550100", true],
    ["MSISDN", `91${ascii("15555550100")}`, "15555550100", true],
    ["BCDString", ascii("12345678"), "12345678", true],
    ["MSISDN", "91 3333333333", "3333333333"],
    ["MSISDN", "11 5155550501f0", "15555550100"],
    ["MSISDN", "94 7121436587", "1712345678", true],
    ["MSISDN", "51 55550501f0", "5155550501f0"],
  ]) {
    it(`${type} ${hex} is ${expected}`, async () => {
      const { rows, counts } = await value(type, hex);
      expect([plain(rows), counts]).to.eql([[{ v: expected }], isGuess ? { "guessed-value": 1 } : {}]);
    });
  }
});

describe("a schema that leaves a doubt", () => {
  const doubtsOf = async (files, hex = "3003800105") => {
    const { examples } = await read(file(bytes(hex)), { schemaFilePath: folder(files), mainTag: "Rec" });
    return examples
      .filter(({ kind }) => kind === "doubtful-schema")
      .map((each) => `${each.file}:${each.line} ${each.message}`);
  };
  const REC = "Rec ::= SEQUENCE { n [0] INTEGER }";

  it("says which release was used", async () => {
    const files = { "a.asn": moduleText(REC), "b.asn": moduleText(`${REC} X ::= NULL`) };
    expect((await doubtsOf(files)).join()).to.match(
      /a\.asn:1 .*two releases. This one was used, and not the one in .*b\.asn, line 1$/,
    );
  });

  it("says which assignment was used", async () => {
    const files = { "a.asn": moduleText(`Rec ::= NULL\n${REC}`) };
    expect((await doubtsOf(files)).join()).to.match(/a\.asn:3 Rec is assigned twice.*line 2$/);
  });

  it("says which member takes a tag", async () => {
    const files = { "a.asn": moduleText("Rec ::= SEQUENCE { n [0] INTEGER OPTIONAL,\n m [0] INTEGER OPTIONAL }") };
    expect((await doubtsOf(files)).join()).to.match(/a\.asn:3 n and m both have the tag \[0\].*taken for n$/);
  });

  it("says nothing of copies, or of what the main type does not reach", async () => {
    const text = moduleText(`${REC} X ::= NULL X ::= SET { a [0] NULL, b [0] NULL }`);
    expect(await doubtsOf({ "a.asn": text, "b.asn": `-- a copy\n${text}` })).to.eql([]);
  });

  it("says which tagging was assumed", async () => {
    expect((await doubtsOf({ "a.asn": REC }, "3005a003020105")).join()).to.include("EXPLICIT TAGS was assumed");
    expect((await doubtsOf({ "a.asn": REC }, "3003810105")).join()).to.include("IMPLICIT TAGS was assumed");
  });

  it("gives the error of a broken module that is needed, and takes no namesake for it", () => {
    const files = {
      "a.asn": moduleText("IMPORTS N FROM B; Rec ::= SEQUENCE { n [0] N }"),
      "b.asn": "B DEFINITIONS ::= BEGIN N ::= INTEGER ( END",
      "c.asn": "C DEFINITIONS ::= BEGIN N ::= BOOLEAN END",
    };
    return failure(doubtsOf(files), "INVALID_SCHEMA", /b\.asn, line 1.*never closed/);
  });
});

describe("a schema as people have it", () => {
  const typesIn = async (text) => {
    const { df, examples } = await read(file(""), { schemaFilePath: file(text, "s.asn"), mainTag: "Rec" });
    expect(examples).to.eql([]);
    return types(df);
  };

  it("pasted from a document", async () => {
    const text = moduleText(`Rec\u200b ::= SEQUENCE {\u00a0— don’t
      o\ufb00set INTEGER (−5..5) DEFAULT –1， h OCTET STRING DEFAULT ‘0A’H, t My\u2013Te\u00adxt DEFAULT “x”, … }
      My\u2010Text ::= IA5String`);
    expect(await typesIn(text)).to.eql({ offset: "int", h: "binary", t: "string" });
    const { rows } = await read(file(bytes("3000")), { schemaFilePath: file(text) });
    expect(plain(rows)).to.eql([{ offset: -1, h: "0a", t: "x" }]);
  });

  it("saved in Windows-1252", async () => {
    const text = moduleText("Rec ::= SEQUENCE { a IA5String DEFAULT \x93x\x94, \x96 note\n \x85 }");
    expect(await typesIn(Buffer.from(text, "latin1"))).to.eql({ a: "string" });
  });

  it("within an RFC", async () => {
    const text = `3.  DEFINITIONS\n\n   It's a 5" disk, see a/*b.\n\n${moduleText(`Rec ::= SEQUENCE { a INTEGER,

Author                      Standards Track                     [Page 7]
\f
RFC 9999                       A Title                          May 2008

      b BOOLEAN }`)}\n4.  The "end\n${"Other DEFINITIONS ::= BEGIN ? END"}`;
    expect(await typesIn(text)).to.eql({ a: "long", b: "boolean" });
  });

  it("with the margins of a PDF", async () => {
    const margins = "3GPP\nRelease 14   212   3GPP TS 36.413 V14.4.0 (2017-09)\n12 Rec. ITU-T X.501 (10/2016)";
    expect(await typesIn(moduleText(`Rec ::= SEQUENCE { a INTEGER,\n${margins}\nb NULL }`))).to.eql({
      a: "long",
      b: "boolean",
    });
  });

  it("in marked parts", async () => {
    const parts = ["M DEFINITIONS ::= BEGIN", "Rec ::= SEQUENCE { a INTEGER }", "END"];
    expect(
      await typesIn(parts.map((part) => `The UE's "part (1\n-- ASN1START\n${part}\n-- ASN1STOP\n`).join("")),
    ).to.eql({ a: "long" });
  });

  it("with the macros of 1988", async () => {
    const text = moduleText(`OPERATION MACRO ::= BEGIN TYPE NOTATION ::= "ARGUMENT" type | empty
        VALUE NOTATION ::= value (VALUE CHOICE { localValue INTEGER, globalValue OBJECT IDENTIFIER }) END
      Send ::= OPERATION ARGUMENT
        arg SEQUENCE { x INTEGER }
        RESULT
      Fault ::= ERROR PARAMETER cause Cause
      send Send ::= localValue 3
      Service ::= APPLICATION-SERVICE-ELEMENT CONSUMER INVOKES { send }
      Rec ::= SEQUENCE { code OPERATION, n INTEGER (0..most) }
      most INTEGER ::= 5`);
    const { code, n } = await typesIn(text);
    expect([code.fields.map(({ name }) => name), n]).to.eql([["localValue", "globalValue"], "int"]);
  });

  it("with members that have no names", async () => {
    const text = moduleText(
      "Rec ::= SEQUENCE { INTEGER, INTEGER (0..9), [0] Name OPTIONAL, OCTET STRING, SET OF NULL } Name ::= IA5String",
    );
    expect(Object.keys(await typesIn(text))).to.eql(["integer", "integer_2", "name", "octetString", "setOf"]);
  });
});

import { expect } from "chai";
import { failure, file, folder, types } from "../../../test/support.js";
import { ascii, bytes, decode, moduleText, plain, read, tlv } from "./asn1.js";

const rowsOf = async (...args) => plain((await decode(...args)).rows);

describe("ASN.1 notation", () => {
  it("skips comments, macros, classes and objects", async () => {
    const body = `-----
      /* a /* nested */ comment */ OBJECT-TYPE MACRO ::= BEGIN TYPE NOTATION ::= "SYNTAX" type(TYPE Any) END
      sysName OBJECT-TYPE SYNTAX INTEGER ACCESS read-only ::= { system 5 }
      C ::= CLASS { &id INTEGER UNIQUE, &Type OPTIONAL } WITH SYNTAX { ID &id [TYPE &Type] }
      one C ::= { ID 1 TYPE BOOLEAN }  All C ::= { one, ... }
      Rec ::= SEQUENCE { id-- it's the id --[0]C.&id({All}), --- more
        -- old [1] NULL, ---- was wrong
        value [1] C.&Type({All}{@id}), }`;
    expect(await rowsOf(body, tlv("30", "800101", tlv("a1", "0101ff")))).to.eql([{ id: 1, value: "0101ff" }]);
  });

  it("names a stray character whole", () =>
    failure(decode("Rec ::= 😀", ""), "INVALID_SCHEMA", /line 2, column 9: the character "😀"/));

  it("numbers automatic tags after COMPONENTS OF, roots before additions", async () => {
    const body = `Base ::= SEQUENCE { b INTEGER, ..., never INTEGER }
      Rec ::= SEQUENCE { a INTEGER, COMPONENTS OF Base, ..., [[ 2: added INTEGER ]], ..., c CHOICE { x NULL } }`;
    expect(
      await rowsOf(
        body,
        tlv("30", "800101 810102 830104", tlv("a2", "8000")),
        { mainTag: "Rec" },
        { tagging: "AUTOMATIC" },
      ),
    ).to.eql([{ a: 1, b: 2, added: 4, c: { x: true } }]);
  });

  it("makes a tag on a parameter explicit, and one on a tagged CHOICE implicit", async () => {
    const body = `Box{T, INTEGER:n} ::= SEQUENCE { v [n] T, rest [9] Box{T, n} OPTIONAL }
      Tagged ::= [APPLICATION 1] CHOICE { i INTEGER }
      Rec ::= SEQUENCE { box Box{BOOLEAN, 3}, t [2] Tagged, s i < Tagged }`;
    expect(await rowsOf(body, tlv("30", tlv("30", tlv("a3", "010101")), tlv("a2", "020107"), "020108"))).to.eql([
      { box: { v: true }, t: { i: 7 }, s: 8 },
    ]);
  });

  it("numbers enumerations as X.680 does, and keeps unknown numbers", async () => {
    const body = "Rec ::= SEQUENCE OF ENUMERATED { a, b(0), c(5), d, ..., e, f(9), g }";
    expect(await rowsOf(body, tlv("30", "0a0101 0a0100 0a0102 0a0103 0a010a 0a0163"))).to.eql([
      { value: ["a", "b", "d", "e", "g", "99"] },
    ]);
  });

  it("fills in every kind of default", async () => {
    const body = `base OBJECT IDENTIFIER ::= { iso(1) 2 }  limit INTEGER ::= -300
      Rec ::= SEQUENCE { n [0] INTEGER { one(1) } DEFAULT one, r [1] EXPLICIT INTEGER DEFAULT limit, e [2] ENUMERATED { x, y } DEFAULT y,
        f [3] BIT STRING { p(0), q(9) } DEFAULT { q }, l [4] SET OF INTEGER DEFAULT {}, o [5] OCTET STRING DEFAULT 'AB'H,
        t [6] UTF8String DEFAULT "a""b", s [7] SEQUENCE { id OBJECT IDENTIFIER } DEFAULT { id { base 840 } },
        c [8] CHOICE { b BOOLEAN } DEFAULT b : TRUE, d [9] REAL DEFAULT 1.5 }`;
    expect(await rowsOf(body, "3000")).to.eql([
      {
        n: 1,
        r: -300,
        e: "y",
        f: { bytes: "0040", bits: 10, names: ["q"] },
        l: [],
        o: "ab",
        t: 'a"b',
        s: { id: "1.2.840" },
        c: { b: true },
        d: 1.5,
      },
    ]);
  });

  it("scopes names by module, and needs an import only when it is reached", async () => {
    const schemaFilePath = folder({
      "a.asn":
        "A DEFINITIONS ::= BEGIN IMPORTS T FROM B {1 2 9} Lost FROM Gone; Rec ::= SEQUENCE { t T } Other ::= SEQUENCE { l Lost } END",
      "b.asn":
        "B {1 2 3} DEFINITIONS IMPLICIT TAGS ::= BEGIN T ::= [1] INTEGER Rec ::= SET {} END C DEFINITIONS ::= BEGIN T ::= BOOLEAN END",
      "notes.md": "Not a schema.",
    });
    const path = file(bytes("3003810105"));
    expect((await read(path, { schemaFilePath, mainTag: "A.Rec" })).rows).to.eql([{ t: 5n }]);
    expect((await read(path, { schemaFilePath: `${schemaFilePath}/a.asn, ${schemaFilePath}/{b,c}.asn` })).rows).to.eql([
      { t: 5n },
    ]);
    await failure(read(path, { schemaFilePath, mainTag: "Rec" }), "INVALID_OPTION", /A\.Rec, B\.Rec/);
    await failure(
      read(path, { schemaFilePath, mainTag: "Other" }),
      "INVALID_SCHEMA",
      /a\.asn, line 1, column 114: .*module Gone/,
    );
  });

  it("takes assignments with no module around them", async () => {
    expect(
      (
        await read(file(bytes(tlv("61", tlv("42", ascii("x"))))), {
          schemaFilePath: file("R ::= [APPLICATION 1] SEQUENCE { t [APPLICATION 2] IA5String }"),
        })
      ).rows,
    ).to.eql([{ t: "x" }]);
  });

  for (const [body, message] of [
    ["Rec ::= SEQUENCE { a INTEGER\n  b BOOLEAN }", /line 3, column 3: expected "," or "}", found "b"/],
    ["Rec ::= SEQUENCE { a Integr } Integer ::= INTEGER", /column 22: "Integr" is not defined. Did you mean "Integer"/],
    ["Rec ::= SEQUENCE { a INTEGER (0..9 }", /expected "\)"/],
    ["Rec ::= Other Other ::= Rec", /defined by itself/],
    ["Rec ::= SEQUENCE { a G{INTEGER} } G{T} ::= SEQUENCE { g G{SET OF T} }", /without end/],
    [`Rec ::= ${"SET OF ".repeat(500)} NULL`, /100 deep/],
  ]) {
    it(`refuses ${body.slice(0, 40)}`, () =>
      failure(decode(body, "3000", { mainTag: "Rec" }), "INVALID_SCHEMA", message));
  }
});

describe("choosing the main type", () => {
  const body =
    "A ::= SEQUENCE { a INTEGER } B ::= SEQUENCE { b BOOLEAN } C ::= SEQUENCE { c BOOLEAN } S ::= SET { s INTEGER }";

  it("takes the one root that fits", async () =>
    expect(types((await decode(body, "3003020101")).df)).to.eql({ a: "long" }));
  it("lists the candidates", () => failure(decode(body, "3003010101"), "INVALID_OPTION", /one of: B, C/));
  it("takes the kind of outer tag", async () =>
    expect(await rowsOf(body, "3103020101", { mainTag: "set" })).to.eql([{ s: 1 }]));
  it("refuses a type that the data is not", () =>
    failure(
      decode(body, "3003020101", { mainTag: "S" }),
      "INVALID_SCHEMA",
      /starts with SEQUENCE, but S starts with SET/,
    ));

  it("reads UTF-16 schemas", async () => {
    expect(
      (
        await read(file(bytes("3103020101")), {
          schemaFilePath: file(Buffer.from(`\ufeff${moduleText(body)}`, "utf16le")),
        })
      ).rows,
    ).to.eql([{ s: 1n }]);
  });
});

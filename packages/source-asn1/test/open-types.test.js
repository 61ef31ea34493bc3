import { typeName } from "@headrace/core";
import { expect } from "chai";
import { failure, types } from "../../../test/support.js";
import { ascii, decode, plain, tlv } from "./asn1.js";

const CLASS = "C ::= CLASS { &id INTEGER UNIQUE, &Type OPTIONAL } WITH SYNTAX { ID &id [TYPE &Type] }";
const decoded = (body, hex, options) =>
  decode(`${CLASS} ${body}`, hex, { mainTag: "Rec", openTypes: "decode", ...options });
const rowsOf = async (...args) => plain((await decoded(...args)).rows);

describe("open types in BER", () => {
  const PAIR = "Rec ::= SEQUENCE { id C.&id ({All}), v C.&Type ({All}{@id}) }";

  it("stay bytes unless they are asked for", async () => {
    const body = `${PAIR} All C ::= { { ID 1 TYPE BOOLEAN } }`;
    expect(await rowsOf(body, "3006 020101 0101ff", { openTypes: undefined })).to.eql([{ id: 1, v: "0101ff" }]);
  });

  it("have a member for each type, whichever identifiers share it", async () => {
    const body = `${PAIR} Name ::= IA5String  two C ::= { ID 2 TYPE Name }  More C ::= { two | { ID 3 TYPE Name } }
      point C ::= { ID 4 TYPE SEQUENCE { x INTEGER } }  All C ::= { { ID 1 TYPE OCTET STRING }, ..., More UNION point | { ID 5 } }`;
    const { df, rows, counts } = await decoded(body, "3006 020103 160161  3008 020104 3003020107  3005 020163 0500");
    expect(typeName(types(df).v)).to.equal(
      "struct<OCTET_STRING: binary, Name: string, point: struct<x: long>, unknown: binary>",
    );
    expect([plain(rows).map(({ v }) => v), counts]).to.eql([
      [{ Name: "a" }, { point: { x: 7 } }, { unknown: "0500" }],
      {},
    ]);
  });

  it("keep the bytes of a value that is not of its identifier's type", async () => {
    const { rows, counts } = await decoded(`${PAIR} All C ::= { { ID 1 TYPE BOOLEAN } }`, "3006 020101 020105");
    expect([plain(rows), counts]).to.eql([[{ id: 1, v: { unknown: "020105" } }], { "bad-value": 1 }]);
  });

  it("find an identifier that comes later, lies deeper, or is a CHOICE", async () => {
    const body = `Code ::= CHOICE { local INTEGER, global OBJECT IDENTIFIER }
      OP ::= CLASS { &code Code, &Arg }  Ops OP ::= { { &code local:7, &Arg BOOLEAN } | { &code global:{1 2 3}, &Arg NULL } }
      Rec ::= SEQUENCE { args SET OF OP.&Arg ({Ops}{@head.op}), head SEQUENCE { op OP.&code ({Ops}) } }`;
    const rows = await rowsOf(body, "300a 31030101ff 3003020107  300a 31020500 300406022a03");
    expect(rows.map(({ args }) => args)).to.eql([[{ BOOLEAN: true }], [{ NULL: true }]]);
  });

  it("keep their own identifier when one of the same type lies within", async () => {
    const body = `Rec ::= SEQUENCE { id C.&id ({All}), v SET OF C.&Type ({All}{@id}) }
      All C ::= { { ID 1 TYPE Rec } | { ID 2 TYPE BOOLEAN } }`;
    const inner = tlv("30", "020102", tlv("31", "0101ff"));
    const [{ v }] = await rowsOf(body, tlv("30", "020101", tlv("31", inner, inner)));
    expect(v).to.eql(Array(2).fill({ Rec: '{"id":2,"v":[{"BOOLEAN":true}]}' }));
  });

  it("know the arcs that a name alone stands for", async () => {
    const body = `All TYPE-IDENTIFIER ::= { { BOOLEAN IDENTIFIED BY { itu-t recommendation q 773 } } }
      Rec ::= SEQUENCE { id TYPE-IDENTIFIER.&id ({All}), v TYPE-IDENTIFIER.&Type ({All}{@id}) }`;
    expect(await rowsOf(body, "3009 060400118605 0101ff")).to.eql([{ id: "0.0.17.773", v: { BOOLEAN: true } }]);
  });

  it("keep all the bytes of a value that was tagged implicitly", async () => {
    const body = "Rec ::= SEQUENCE { id C.&id ({All}), v [2] C.&Type ({All}{@id}) } All C ::= { { ID 1 TYPE NULL } }";
    const { rows, counts } = await decoded(body, "300b 020101 a206800107810141");
    expect([plain(rows)[0].v, counts]).to.eql([{ unknown: "800107810141" }, { "bad-value": 1 }]);
  });

  it("follow CONTAINING through segments and bits", async () => {
    const body = "Rec ::= SEQUENCE { o OCTET STRING (CONTAINING INTEGER), b BIT STRING (CONTAINING BOOLEAN) }";
    expect(await rowsOf(body, tlv("30", tlv("24", "04020201 040109"), "0304000101ff"))).to.eql([{ o: 9, b: true }]);
  });

  it("lose only the type that needs a missing module", async () => {
    const body = `IMPORTS Lost FROM Gone; ${CLASS} ${PAIR} Part ::= SEQUENCE { l Lost } All C ::= { { ID 1 TYPE Part } | { ID 2 TYPE BOOLEAN } }`;
    const { rows, examples } = await decode(body, "3005 020101 3000  3006 020102 010100", {
      mainTag: "Rec",
      openTypes: "decode",
    });
    expect(plain(rows).map(({ v }) => v)).to.eql([{ unknown: "3000" }, { BOOLEAN: false }]);
    expect(examples.map(({ message }) => /stay bytes.*module Gone/.test(message))).to.eql([true]);
  });
});

describe("typesById", () => {
  const body = `Rec ::= SEQUENCE { id OBJECT IDENTIFIER, v [0] ANY DEFINED BY id OPTIONAL, raw OCTET STRING OPTIONAL, loose [1] SET OF ANY OPTIONAL }
    Site ::= SEQUENCE { name IA5String }`;
  const site = tlv("30", tlv("16", ascii("a")));
  const hex = tlv("30", "06022a03", tlv("a0", site), tlv("04", site), tlv("a1", site));
  const withTypes = (typesById) => decode(body, hex, { mainTag: "Rec", typesById });

  it("serves every open type that follows such an identifier", async () => {
    const value = { Site: { name: "a" } };
    expect(plain((await withTypes("1.2.3=Site,1.2.4=INTEGER")).rows)).to.eql([
      { id: "1.2.3", v: value, raw: site, loose: [value] },
    ]);
  });

  it("serves only the member that it names, which may be a string", async () => {
    expect(plain((await withTypes("raw:1.2.3=Test.Site")).rows)).to.eql([
      { id: "1.2.3", v: site, raw: { Site: { name: "a" } }, loose: [site] },
    ]);
  });

  for (const [entry, message] of [
    ["Site", /is not like/],
    ["1.2.3=Sight", /"Sight" is not a type.*"Site"/],
    ["7=Site", /fits no open type/],
  ]) {
    it(`refuses ${entry}`, () => failure(withTypes(entry), "INVALID_OPTION", message));
  }
});

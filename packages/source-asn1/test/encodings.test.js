import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { failure, file, folder } from "../../../test/support.js";
import { ascii, bytes, context, decode, plain, read } from "./asn1.js";
import { DER, MESSAGES, ROWS, SIGNALS } from "./signals.js";

const COPIES = 30;
const many = (items) => Array(COPIES).fill(items).flat();
const lengthOf = (message, size) => Buffer.from(message.length.toString(16).padStart(2 * size, "0"), "hex");
const prefixed = (messages, size) => Buffer.concat(messages.flatMap((message) => [lengthOf(message, size), message]));
const lines = (messages, digits) => messages.map((message) => `${message.toString(digits)}\r\n`).join("");
const wrapped = (text) => text.replace(/.{64}/g, "$&\n");
const padded = (message, size) => Buffer.concat([message], size);

function inTs32297(messages, code) {
  const header = padded(bytes("ffffffff 00000034"), 0x34);
  return Buffer.concat([
    header,
    ...messages.flatMap((message) => [lengthOf(message, 2), Buffer.of(0, code << 5), message]),
  ]);
}

const FRAMINGS = [
  ["run together", (messages) => Buffer.concat(messages)],
  ["compressed", (messages) => gzipSync(Buffer.concat(messages))],
  ["hex lines", (messages) => lines(messages, "hex")],
  [
    "hex lines with blanks, in UTF-16",
    (messages) => Buffer.from(`\ufeff${lines(messages, "hex").replace(/\w\w/g, "0x$& ")}`, "utf16le"),
  ],
  ["base64 lines", (messages) => lines(messages, "base64")],
  ["after lengths of four bytes", (messages) => prefixed(messages, 4), { framing: "length-prefixed" }],
  ["after lengths of two bytes", (messages) => prefixed(messages, 2), { lengthBytes: 2 }],
  [
    "in a fixed size",
    (messages) => Buffer.concat(messages.map((message) => padded(message, 300))),
    { recordBytes: 300 },
  ],
];
const JOINED = [
  ["wrapped hex", (messages) => wrapped(Buffer.concat(messages).toString("hex"))],
  ["wrapped base64", (messages) => wrapped(Buffer.concat(messages).toString("base64"))],
  [
    "base64 on one line, each with its padding",
    (messages) => messages.map((message) => message.toString("base64")).join(""),
  ],
];

const IN_BER = structuredClone(ROWS);
IN_BER[1].fields[1].value.unknown = "0101ff";

for (const [encodingRules, messages, expected] of [
  ["ber", DER, IN_BER],
  ...Object.entries(MESSAGES).map((entry) => [...entry, ROWS]),
]) {
  describe(`messages in ${encodingRules}`, () => {
    const base = { ...SIGNALS, encodingRules, openTypes: "decode" };
    const code = ["", "ber", "uper", "aper", "xer"].indexOf(encodingRules);
    const framings = [
      ...FRAMINGS,
      ...(encodingRules === "xer" ? [] : JOINED),
      ...(encodingRules === "ber" ? [] : [["after lengths that no option names", (all) => prefixed(all, 4)]]),
      ["in a TS 32.297 file", (all) => inTs32297(all, code)],
    ];
    for (const [name, frame, options] of framings) {
      it(`${name}, at any split size and from a stream`, async () => {
        const content = Buffer.from(frame(many(messages)));
        const chunks = Array.from({ length: content.length / 50 + 1 }, (_, at) =>
          content.subarray(50 * at, 50 * at + 50),
        );
        for (const [input, splitSize] of [[file(content)], [file(content), 101], [Readable.from(chunks)]]) {
          const { rows, examples } = await read(input, { ...base, ...options }, { splitSize });
          expect([plain(rows), examples]).to.eql([many(expected), []]);
        }
      });
    }

    it("one to a file, and with no mainTag", async () => {
      const directory = folder(Object.fromEntries(messages.map((message, index) => [`m${index}`, message])));
      for (const framing of ["auto", "single"])
        expect(plain((await read(directory, { ...base, mainTag: undefined, framing })).rows)).to.eql(expected);
    });

    it("in a column", async () => {
      const cells = context.createDataFrame(
        messages.map((message) => [message]),
        "m binary",
      );
      const rows = await (await cells.parse("m", "asn1", base)).collect();
      expect(plain(rows).map(({ serial, fields }) => [serial, fields])).to.eql(
        expected.map(({ serial, fields }) => [serial, fields]),
      );
    });

    it("lose only the line that is damaged", async () => {
      const [first, second, third] = messages.map((message) => message.toString("hex"));
      const input = file([first, "zz12", second.slice(0, 8), third, first, third].join("\n"));
      const { rows, counts, examples } = await read(input, { ...base, mode: "dropmalformed" });
      expect(plain(rows)).to.eql([0, 2, 0, 2].map((index) => expected[index]));
      expect([counts, examples.map(({ line }) => line)]).to.eql([
        { "skipped-bytes": 1, "malformed-record": 1 },
        [2, 3],
      ]);
    });

    it("are named as such when other rules are asked for", async () => {
      const input = file(Buffer.concat(many(messages)));
      const other = encodingRules === "ber" ? "xer" : "ber";
      const error = await read(input, { ...base, encodingRules: other }).catch((thrown) => thrown);
      expect(error.message).to.include(`encodingRules=${encodingRules}`);
    });
  });
}

describe("PER", () => {
  const per = (body, hex, options) =>
    decode(body, hex, { mainTag: "Rec", encodingRules: "uper", ...options }, { tagging: "AUTOMATIC" });

  it("reads the example of X.691, annex A.4", async () => {
    const body = `Rec ::= SEQUENCE { a INTEGER (250..253), b BOOLEAN, c CHOICE { d INTEGER, ..., [[ e BOOLEAN, f IA5String ]], ... },
      ..., [[ g NumericString (SIZE (3)), h BOOLEAN OPTIONAL ]], ..., i BMPString OPTIONAL, j PrintableString OPTIONAL }`;
    for (const [encodingRules, hex] of [
      ["aper", "9e000180010291a4"],
      ["uper", "9e000600040a4690"],
    ])
      expect(plain((await per(body, hex, { encodingRules })).rows)).to.eql([
        { a: 253, b: true, c: { e: true }, g: "123", h: true },
      ]);
  });

  it("reads dates and times as asn1tools writes them", async () => {
    const body = "Rec ::= SEQUENCE { d DATE, t TIME-OF-DAY, b DATE-TIME }";
    for (const [encodingRules, hex] of [
      ["aper", "3c76d1494003280420c0 40031db4525003280420c0 80fa1db4525003280420c0 c00206401db4525003280420c0"],
      ["uper", "3c76d14940ca010830 40c76d14940ca01083 be876d14940ca01083 c08190076d14940ca01083"],
    ]) {
      expect(plain((await per(body, hex, { encodingRules })).rows)).to.eql(
        [2020, 2024, 1999, 1600].map((year) => ({
          d: `${year}-02-28T00:00:00Z`,
          t: "1970-01-01T13:05:09Z",
          b: "2024-03-17T01:02:03Z",
        })),
      );
    }
  });

  it("orders a CHOICE by its tags, and pads no empty string", async () => {
    const choice = "Rec ::= CHOICE { late [5] BOOLEAN, early [1] INTEGER (0..127) }";
    expect(plain((await per(choice, "05 c0")).rows)).to.eql([{ early: 5 }, { late: true }]);
    const empty = "Rec ::= SEQUENCE { s OCTET STRING (SIZE (0..3)), n INTEGER (0..63) }";
    expect(plain((await per(empty, "2a", { encodingRules: "aper" })).rows)).to.eql([{ s: "", n: 42 }]);
  });

  it("notices data that does otherwise, as pycrate's and asn1tools' does", async () => {
    const body = "Rec ::= SEQUENCE { s OCTET STRING (SIZE (0..3)), n INTEGER (0..63) }";
    const { rows, examples } = await per(body, "00a8", { encodingRules: "aper", framing: "single" });
    expect(plain(rows)).to.eql([{ s: "", n: 42 }]);
    expect(examples[0].message).to.include("perQuirks=true was assumed");
  });

  it("tells members with the same tag apart", async () => {
    const body = "Rec ::= SEQUENCE { a INTEGER (0..63) OPTIONAL, b INTEGER (0..127) }";
    expect(plain((await decode(body, "07", { encodingRules: "uper" })).rows)).to.eql([{ b: 7 }]);
  });

  it("reports and rescues what later versions add, and gives an unknown item no default", async () => {
    const body = "Rec ::= SEQUENCE { e ENUMERATED { x, y, ... } DEFAULT x, ... }";
    // 1 1, the item 1 0000010, one addition 0000000 1, and its byte.
    const { rows, counts } = await per(body, "e080406ac0", { rescuedDataColumn: "rest" });
    expect([plain(rows), counts]).to.eql([[{ rest: '{"e":"3","extension1":"ab"}' }], { "unknown-field": 2 }]);
    await failure(per(body, "e080406ac0", { strict: true }), "MALFORMED_RECORD", /"e" is the unknown item 3/);
  });

  it("keeps the bytes of an open type that is not what its identifier says", async () => {
    const input = file("000001080101ff\n");
    const { rows, examples } = await read(input, { ...SIGNALS, encodingRules: "aper" });
    expect(plain(rows)[0].fields).to.eql([{ id: 1, value: { unknown: "ff" } }]);
    expect(examples[0].message).to.match(/"fields.value.IMSI" /);
  });

  it("leaves open types as bytes when asked to", async () => {
    const { rows } = await read(file(MESSAGES.aper[1]), { ...SIGNALS, encodingRules: "aper", openTypes: "bytes" });
    expect(plain(rows)[0].fields.map(({ value }) => value)).to.eql(["abc0", "0102"]);
  });

  for (const [what, body, hex, message] of [
    ["a number beyond its range", "Rec ::= INTEGER (0..200)", "ff", /beyond its bounds/],
    ["more elements than there are bits", "Rec ::= SEQUENCE OF BOOLEAN", "c4ff", /more bits than there are/],
    [
      "millions of elements that take no bits",
      "Rec ::= SEQUENCE OF SEQUENCE OF NULL",
      `7f${"c400".repeat(127)}`,
      /131072 items/,
    ],
    ["endless nesting", "Rec ::= SEQUENCE { next Rec }", "00", /more than 100 deep/],
    ["bytes after a message", "Rec ::= BOOLEAN", "8001", /followed by 1 more byte/],
  ]) {
    it(`refuses ${what}`, () =>
      failure(per(body, hex, { framing: "single", mode: "failfast" }), "MALFORMED_RECORD", message));
  }

  it("hands on all that follows damage, where messages are run together", async () => {
    const { rows, examples } = await per("Rec ::= INTEGER (0..200)", "0102ff0304", { corruptRecordColumnName: "bad" });
    expect(plain(rows)).to.eql([{ value: 1 }, { value: 2 }, { bad: "ff0304" }]);
    expect(examples[0]).to.include({ offset: 2 });
  });

  for (const text of [
    "05-07\n06-08",
    "{ 0x5, 0x7,\n0x6, 0x8 };",
    "'0507'H\n'0608'H",
    '[\n"0507",\n"0608"\n]',
    "\\x05\\x07\\x06\\x08",
  ]) {
    it(`reads hex as ${JSON.stringify(text)}`, async () => {
      const { rows, examples } = await per(
        "Rec ::= SEQUENCE { a INTEGER (0..255), b INTEGER (0..255) }",
        ascii(`${text}\n`),
      );
      expect([rows, examples]).to.eql([
        [
          { a: 5, b: 7 },
          { a: 6, b: 8 },
        ],
        [],
      ]);
    });
  }

  for (const [text, message] of [
    ["0000   05 07", /hex dump with offsets/],
    ["00000000: 0507  ..", /hex dump with offsets/],
    ["5 7 6 8", /text, but not hex or base64/],
    ["payload: (0507)", /text, but not hex or base64/],
  ]) {
    it(`takes no values from ${text}`, () =>
      failure(per("Rec ::= INTEGER (0..255)", ascii(`${text}\n`), { mainTag: "Rec" }), "CORRUPT_FILE", message));
  }

  it("needs every bound, which BER does not", async () => {
    const body = "IMPORTS most FROM Gone; Rec ::= INTEGER (0..most)";
    await failure(per(body, "00"), "INVALID_SCHEMA", /module Gone/);
    expect((await decode(body, "020105", { mainTag: "Rec" })).rows).to.eql([{ value: 5n }]);
  });
});

describe("XER", () => {
  const BODY = `File ::= SEQUENCE { name IA5String, items SEQUENCE OF Rec }
    Rec ::= SEQUENCE { n INTEGER, t UTF8String OPTIONAL, flags SEQUENCE OF BOOLEAN OPTIONAL }`;
  const xer = (text, options, settings) =>
    decode(BODY, Buffer.from(text).toString("hex"), { mainTag: "Rec", encodingRules: "xer", ...options }, settings);

  it("reads records within an element that the schema lacks, past comments and prefixes", async () => {
    const text = `<?xml version="1.0"?><!-- <Rec> --><all xmlns:a="urn:x">
      <a:Rec><n> 1 </n><t>a&lt;<bel/>&#233;<![CDATA[</Rec>]]></t></a:Rec>
      <Rec><n>2</n><flags><true/><false/></flags></Rec></all>`;
    const { rows, examples } = await xer(text);
    expect([plain(rows), examples]).to.eql([
      [
        { n: 1, t: "a<\x07é</Rec>" },
        { n: 2, flags: [true, false] },
      ],
      [],
    ]);
  });

  it("streams a list by recordPath, and notices a file that is cut", async () => {
    const start = `<File><name>x</name><items>${"<Rec><n>7</n></Rec>".repeat(20)}`;
    const options = { mainTag: "File", recordPath: "items" };
    for (const [end, counts] of [
      ["</items></File>", {}],
      ["", { "skipped-bytes": 1 }],
    ]) {
      const result = await xer(start + end, options, { splitSize: 50 });
      expect([plain(result.rows), result.counts]).to.eql([Array(20).fill({ n: 7 }), counts]);
    }
  });

  it("loses only the record that is not well formed", async () => {
    const { rows, counts } = await xer("<Rec><n>1</n></Rec><Rec><n>2</<Rec><n>3</n></Rec>", { mode: "dropmalformed" });
    expect([plain(rows), counts]).to.eql([[{ n: 1 }, { n: 3 }], { "malformed-record": 1 }]);
  });

  it("reports and rescues bad values and unknown members", async () => {
    const { rows, counts } = await xer("<Rec><n>one</n><x>2</x></Rec>", { rescuedDataColumn: "rest" });
    expect([plain(rows), counts]).to.eql([
      [{ rest: '{"n":"one","x":"<x>2</x>"}' }],
      { "bad-value": 1, "unknown-field": 1 },
    ]);
  });

  it("goes by the encoding that the file declares", async () => {
    const text = '<?xml version="1.0" encoding="ISO-8859-2"?><Rec><n>1</n><t>\xa3\xf3d\xbc</t></Rec>';
    const { rows, examples } = await xer(Buffer.from(text, "latin1"));
    expect([rows[0].t, examples]).to.eql(["Łódź", []]);
  });

  it("expands no entity", async () => {
    const text = `<!DOCTYPE Rec [<!ENTITY a "text"><!ENTITY b SYSTEM "file:///nothing">]><Rec><n>1</n><t>&a;&b;</t></Rec>`;
    for (const framing of ["auto", "single"])
      await failure(xer(text, { mode: "failfast", framing }), "MALFORMED_RECORD", /invalid character entity/);
  });
});

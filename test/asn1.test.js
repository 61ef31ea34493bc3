import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { createContext } from "headrace";
import { example, headrace } from "./command.js";
import { file, folder, reading } from "./support.js";

describe("headrace asn1 dump", () => {
  const data = file(Buffer.from("3080800105a1040c0268690000300502", "hex"));

  it("prints the tag tree with offsets, up to any damage", () => {
    const { stdout, stderr } = headrace(["asn1", "dump", data]);
    expect(stdout.split("\n")).to.eql([
      "       0  SEQUENCE (indefinite)",
      "       2    [0] (1) 05",
      "       5    [1] (4)",
      '       7      UTF8String (2) "hi"',
      "      13  SEQUENCE (5)",
      "",
    ]);
    expect(stderr).to.match(/byte 15: this is not a valid BER header/);
  });

  it("names fields from a schema", () => {
    const schema = file(
      "M DEFINITIONS IMPLICIT TAGS ::= BEGIN R ::= SEQUENCE { id [0] INTEGER, c [1] CHOICE { text UTF8String } } END",
    );
    expect(headrace(["asn1", "dump", data, "--schema", schema, "-n", "4"]).stdout).to.match(
      /SEQUENCE R .*\n.*\[0\] id \(1\) 5\n.*\[1\] c .*\n.*UTF8String text \(2\) "hi"\n$/,
    );
  });
});

describe("the example decoders", () => {
  const read = reading(createContext, "asn1");
  const threads = { workers: 2, splitSize: 100 };

  it("give the right part of a field's value, to a selection and to a narrower schema", async () => {
    const options = { schemaFilePath: example("calls.asn"), fieldDecoders: example("../src/decoders/cell-fields.ts") };
    const first = async (settings) => (await read(example("calls.ber"), options, settings)).rows[0];
    // The cell's bytes are 01 02 03 04.
    expect(await first({ then: (df) => df.select("call.cell.id") })).to.eql({ "call.cell.id": 0x0304 });
    const schema = "call struct<charges: array<struct<cents: long>>, cell: struct<id: int>, seconds: int>";
    expect(await first({ schema })).to.eql({
      call: { charges: [{ cents: 10n }, { cents: 27n }], cell: { id: 0x0304 }, seconds: 65 },
    });
  });

  it("decode whole records from their asn1js tree", async () => {
    const { rows } = await read(
      example("calls.ber"),
      { customDecoder: example("../src/decoders/call-summary.ts") },
      threads,
    );
    expect(rows.slice(0, 2)).to.eql([
      { kind: "call", members: 6 },
      { kind: "message", members: 3 },
    ]);
  });

  it("decode single fields", async () => {
    const options = { schemaFilePath: example("calls.asn"), fieldDecoders: example("../src/decoders/cell-fields.ts") };
    expect((await read(example("calls.ber"), options, threads)).rows[0].call).to.deep.include({
      imsi: "001010123456789",
      cell: { area: 258, id: 772 },
    });
  });
});

describe("headrace convert to .der", () => {
  it("writes with the schema that it read with", () => {
    const schema = file("M DEFINITIONS ::= BEGIN R ::= SEQUENCE { n INTEGER } END");
    const target = join(folder(), "out.der");
    headrace(["convert", file(Buffer.from("30800201050000", "hex")), target, "-o", `schemaFilePath=${schema}`]);
    expect(readFileSync(target, "hex")).to.equal("3003020105");
  });
});

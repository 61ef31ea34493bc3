import { expect } from "chai";
import fc from "fast-check";
import { failure, file } from "../../../test/support.js";
import { read } from "./pairs.js";

const ROWS = [
  { id: 1, text: "é€" },
  { id: 2, text: "b" },
];

describe("text files", () => {
  const utf16 = Buffer.from("\ufeff1,é€\r\n2,b\r\n", "utf16le");
  for (const [name, content] of Object.entries({
    "a byte-order mark": "\ufeff1,é€\n2,b\n",
    "CR alone": "1,é€\r2,b\r",
    "blank lines and no last newline": "\n \t\r\n1,é€\n\n\n2,b",
    "UTF-16LE": utf16,
    "UTF-16BE": Buffer.from(utf16).swap16(),
    "UTF-16 with no mark": Buffer.from("001,é€\n2,b", "utf16le"),
  })) {
    it(`read the same with ${name}`, async () => {
      for (const splitSize of [1, 2, 3, 1000])
        expect(await read(file(content), {}, { splitSize })).to.deep.include({ rows: ROWS, counts: {} });
    });
  }

  it("fall back on Windows-1252 with a report, unless the encoding is given", async () => {
    const path = file(Buffer.concat([Buffer.from("1,\xe9\x80\n", "latin1"), Buffer.from("2,ü\n")]));
    const { rows, examples } = await read(path, { metadataColumns: true });
    expect(rows.map(({ text, _offset }) => [text, _offset])).to.eql([
      ["é€", 0n],
      ["ü", 5n],
    ]);
    expect(examples).to.have.length(1);
    expect(examples[0]).to.include({ kind: "legacy-encoding", line: 1 });
    expect((await read(path, { encoding: "windows-1251" })).rows[0].text).to.equal("йЂ");
  });

  it("give each line to the split that holds its first byte", () => {
    const line = fc.tuple(fc.stringMatching(/^[a-zé ]{0,20}$/), fc.constantFrom("\n", "\r\n", "\r", "\n\n"));
    return fc.assert(
      fc.asyncProperty(fc.array(line), fc.integer({ min: 1, max: 60 }), async (lines, splitSize) => {
        const content = lines.map(([text, end], id) => `${id},${text}${end}`);
        const { rows } = await read(file(content.join("")), { metadataColumns: true }, { splitSize });
        expect(rows.map(({ id, text, _offset }) => [id, text, Number(_offset)])).to.eql(
          lines.map(([text], id) => [id, text, Buffer.byteLength(content.slice(0, id).join(""))]),
        );
      }),
    );
  });

  it("hold lines up to the limit, and no longer", async () => {
    const long = (length) => file(`1,a\n2,${"x".repeat(length - 2)}\n3,c\n`);
    expect((await read(long(16 << 20))).rows.map(({ text }) => text.length)).to.eql([1, (16 << 20) - 2, 1]);
    await failure(read(long((16 << 20) + 1)), "LIMIT_EXCEEDED", /byte 4: .*maxRecordBytes/);
    await failure(read(long(101), { maxRecordBytes: 100 }), "LIMIT_EXCEEDED");
  });
});

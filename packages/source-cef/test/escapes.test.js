import { expect } from "chai";
import { file } from "../../../test/support.js";
import { HEADER, read, readPairs, wording } from "./cef.js";

const { raw } = String;

describe("backslashes", () => {
  for (const value of [
    raw`C:\Windows\System32\notepad.exe`,
    raw`C:\new\readme.txt`,
    raw`C:\temp\run`,
    raw`"D:\Program Files\nodejs\node.exe" -v`,
    raw`ran C:\Program Files\nodejs\node.exe`,
    raw`\\files\reports\new.txt`,
    raw`\\files\share\new`,
    raw`copy \\files\share now`,
    raw`HKLM\Software\run`,
    raw`\Device\HarddiskVolume2\notes`,
  ]) {
    it(`are text in ${value}`, async () => {
      const result = await readPairs([`cs1=${value} late=1`, `x=${value}`], { maxRecords: 1, rescuedDataColumn: "r" });
      expect([result.rows[0].cs1, JSON.parse(result.rows[1].r).x]).to.eql([value, value]);
      expect(result.counts).to.eql({ "unknown-field": 1 });
    });
  }

  it("are text in a path under a key for files and programs", async () => {
    const paths = { sproc: raw`%SystemRoot%\notepad.exe`, filePath: raw`C:\new` };
    expect((await readPairs([`sproc=${paths.sproc} filePath=${paths.filePath}`])).rows).to.eql([paths]);
  });

  for (const [written, value] of [
    [raw`C:\\Windows\\notepad.exe`, raw`C:\Windows\notepad.exe`],
    [raw`\\\\files\\new`, raw`\\files\new`],
    [raw`one\ntwo\r\nthree`, "one\ntwo\r\nthree"],
    [raw`OK\nNext`, "OK\nNext"],
    [raw`said \"hi\"\n\tand left`, 'said \\"hi\\"\n\\tand left'],
    [raw`C:\dir\a\=b`, raw`C:\dir\a=b`],
  ]) {
    it(`are escapes in ${written}`, async () => {
      const result = await readPairs([`msg=${written}`]);
      expect([result.rows[0].msg, result.counts]).to.eql([value, {}]);
    });
  }

  for (const [pairs, expected] of [
    [raw`suser=corp\nancy`, { suser: "corp\nancy" }],
    [raw`cs1=CORP\robert`, { cs1: "CORP\robert" }],
    [raw`msg=User: LAB\svc\nType: 3`, { msg: "User: LAB\\svc\nType: 3" }],
    [raw`msg=Q:\nWhy?`, { msg: "Q:\nWhy?" }],
    [raw`msg=\\d+\nnext`, { msg: "\\d+\nnext" }],
    [raw`msg=%TEMP%\run.bat`, { msg: "%TEMP%\run.bat" }],
    [raw`cs1=NT AUTHORITY\network service`, { cs1: "NT AUTHORITY\network service" }],
    [raw`msg=opened C:\new`, { msg: "opened C:\new" }],
    [raw`cs1=docs\new duser=LAB\svc`, { cs1: "docs\new" }],
  ]) {
    it(`are escapes, with a report, in ${pairs}`, async () => {
      const result = await readPairs([pairs]);
      expect(result.rows[0]).to.include(expected);
      expect(result.counts).to.eql({ "ambiguous-escape": 1 });
      expect(wording(result, "ambiguous-escape")).to.include("unescape=false");
      expect((await readPairs([pairs], { unescape: false })).counts).to.eql({});
    });
  }
});

describe("a byte that is not UTF-8", () => {
  const message = async (...parts) =>
    await read(file(Buffer.concat([`${HEADER}msg=`, ...parts].map((part) => Buffer.from(part)))));

  it("leaves the other characters of its line alone", async () => {
    const { rows, counts } = await message("Zoë 東京 Привет 🙂 ", [0xe9, 0x20, 0x80], " ü", [0xc3]);
    expect([rows[0].msg, counts]).to.eql(["Zoë 東京 Привет 🙂 é € üÃ", { "legacy-encoding": 1 }]);
  });

  it("is Windows-1252 even where two such bytes spell a character by chance", async () =>
    expect((await message([0x84], "Gru", [0xdf, 0x93])).rows[0].msg).to.equal("„Gruß“"));
});

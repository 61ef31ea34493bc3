import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { createContext } from "headrace";
import { headrace } from "./command.js";
import { failure, file, folder } from "./support.js";

const HEADER = "CEF:0|Acme|Gate|1|100|Blocked|5|";
const LEEF = "LEEF:1.0|Acme|Gate|1|deny|";
const SYSLOG = "<13>Mar  1 2024 10:00:00 gw1 ";

describe("logs", () => {
  for (const [format, text] of [
    ["cef", `${SYSLOG}sshd: hello\n${SYSLOG}CEF:0.1|a|b|c|d|e|f|`],
    ["leef", `${SYSLOG}${LEEF}src=a`],
    ["syslog", `${SYSLOG}sshd: hello`],
    ["syslog", "Mar  1 10:00:00 gw1 sshd[1]: hello"],
    ["syslog", "2024-03-01T10:00:00.5+01:00 gw1 sshd[1]: hello"],
    ["json", JSON.stringify({ _raw: `${LEEF}src=a` })],
  ])
    it(`are guessed to be ${format}`, async () =>
      expect(await createContext().guessFormat([file(text)])).to.equal(format));

  it("parse from a syslog message into CEF or LEEF, on workers too", async () => {
    const context = createContext({ workers: 2, splitSize: 100, onReport: () => undefined });
    const path = file(`${SYSLOG}${HEADER}dpt=22\n${SYSLOG}sshd: hello\n${SYSLOG}app: ${LEEF}dstPort=80\n`.repeat(2));
    const lines = await context.read.syslog(path);
    const parsed = async (format, column) =>
      (await (await lines.parse("message", format)).select(column).collect()).map((row) => row[column]);
    expect(await parsed("cef", "dpt")).to.eql([22, null, null, 22, null, null]);
    expect(await parsed("cef", "Severity")).to.eql(["5", null, null, "5", null, null]);
    expect(await parsed("leef", "dstPort")).to.eql([null, null, 80, null, null, 80]);
    await context.close();
  });

  it("keep the line breaks of a cell, but never blend a second record into it", async () => {
    let counts;
    const context = createContext({ onReport: (report) => ({ counts } = report) });
    const ends = ["\nb act=c", `\n${HEADER}dpt=2 act=c`, `${HEADER}act=c`, `\n${SYSLOG}sshd: for act=c`];
    const df = context.createDataFrame(ends.map((end) => ({ raw: `${HEADER}dpt=1 msg=a${end}` })));
    const rows = await (await df.parse("raw", "cef")).select("dpt", "msg", "act").collect();
    expect(rows.map(Object.values)).to.eql([[1, "a\nb", "c"], ...Array(3).fill([1, "a", null])]);
    expect(counts).to.eql({ "malformed-record": 3 });
  });

  it("take the zone of -o in a parsed column too", () => {
    const path = file(`${SYSLOG}${HEADER}rt=Mar 01 2024 10:00:00`);
    const flags = ["-f", "syslog", "-o", "timeZone=Asia/Tokyo", "--parse", "message=cef", "--select", "syslogTime,rt"];
    expect(Object.values(JSON.parse(headrace(["cat", path, ...flags]).stdout))).to.eql(
      Array(2).fill("2024-03-01T01:00:00.000Z"),
    );
  });

  it("fail a count of a parsed column under failOn", async () => {
    const df = createContext({ failOn: "any", onReport: () => undefined }).createDataFrame([{ raw: "junk" }]);
    await failure((await df.parse("raw", "cef")).count(), "MALFORMED_RECORD", /no "CEF:0\|" marker/);
  });

  it("give way to a user's plugin in a parsed column, from the time that it is registered", async () => {
    const context = createContext({ workers: 2, splitSize: 10 });
    const df = await context.read.json(file(`${JSON.stringify({ raw: `${LEEF}dstPort=80` })}\n`.repeat(2)));
    const before = await df.parse("raw", "leef");
    await context.register(import.meta.resolve("../examples/leef/dist/index.js"));
    const after = await df.parse("raw", "leef");
    expect((await before.collect())[1]).to.include({ DeviceVendor: "Acme" });
    expect((await after.collect())[1]).to.include({ vendor: "Acme" });
    await context.close();
  });
});

describe("convert", () => {
  const lines = (line) => `${line("a=1")}\n`.repeat(10_000) + line("late=2");
  const cef = file(lines((pairs) => HEADER + pairs));

  function lastRow(path, ...flags) {
    const target = join(folder(), "out.jsonl");
    const { stderr } = headrace(["convert", path, target, "--workers", "0", ...flags]);
    return { row: JSON.parse(readFileSync(target, "utf8").trimEnd().split("\n").at(-1)), stderr };
  }

  it("keeps a key that comes after the sample", () => {
    const wrapped = file(lines((pairs) => JSON.stringify({ _raw: HEADER + pairs })));
    for (const args of [[cef], [file(lines((pairs) => LEEF + pairs))], [wrapped, "--parse", "_raw=cef"]]) {
      const { row, stderr } = lastRow(...args);
      expect([row.late, stderr]).to.eql(["2", ""]);
    }
  });

  it("reports it where the user chose the sample's size", () => {
    const { row, stderr } = lastRow(cef, "-o", "schema.lines=10000");
    expect(row).to.not.have.property("late");
    expect(stderr).to.include("unknown-field (1)");
  });
});

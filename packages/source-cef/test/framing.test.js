import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { failure, file, folder, withoutNulls } from "../../../test/support.js";
import { counted, HEADER, read, readPairs, wording } from "./cef.js";

const SYSLOG = "<134>Mar  1 10:00:00 gw1 ";
const pairsOf = ({ rows }) => rows.map((row) => withoutNulls(Object.fromEntries(Object.entries(row).slice(7))));
const readText = (text, options, settings) => read(file(text), options, settings);

describe("zero bytes", () => {
  it("end records, which may then hold line breaks, in a stream longer than a record may be", async () => {
    const text = Array.from({ length: 3000 }, (_, n) => `${SYSLOG}${HEADER}msg=a\nb cnt=${n}\0`).join("");
    for (const [content, splitSize] of [
      [text, 10_000],
      [gzipSync(text), undefined],
    ]) {
      const { rows, counts } = await readText(content, { maxRecordBytes: 200 }, { splitSize });
      expect(rows.map(({ cnt, msg }) => [Number(cnt), msg])).to.eql(rows.map((_, n) => [n, "a\nb"]));
      expect([rows.length, counts]).to.eql([3000, {}]);
    }
  });

  it("stay in a value, or go from its end, where no record follows", async () => {
    expect(pairsOf(await readText(`${HEADER}msg=a\0b suser=ann\0 dpt=1\0\n`))).to.eql([
      { msg: "a\0b", suser: "ann", dpt: 1 },
    ]);
  });

  it("part other syslog messages from events", async () => {
    const result = await readText(`${HEADER}act=a\0${SYSLOG}sshd: bye\0${HEADER}act=b\0ping\0`, {
      mode: "dropmalformed",
    });
    expect([pairsOf(result), result.counts]).to.eql([[{ act: "a" }, { act: "b" }], { "malformed-record": 2 }]);
  });
});

describe("counted records", () => {
  const events = ["msg=é\nmore dpt=1", "dpt=22", "dpt=333"].map((pairs) => SYSLOG + HEADER + pairs);
  const ports = ({ rows }) => rows.map(({ dpt }) => dpt);

  it("are found by themselves, file by file", async () => {
    const path = folder({ a: counted(events), b: `${HEADER}dpt=4\n`, c: gzipSync(counted(events.slice(1))) });
    const result = await read(path, {}, { splitSize: 50 });
    expect([ports(result), result.rows[0].msg, result.counts]).to.eql([[1, 22, 333, 4, 22, 333], "é\nmore", {}]);
  });

  it("are lines, with the count in their prefix, where each is one", async () => {
    const { rows } = await readText(counted([`${events[1]}\n`, `${events[2]}\n`]), { syslog: true, year: 2024 });
    expect(rows.map(({ syslogPrefix, syslogHost }) => [syslogPrefix, syslogHost])).to.eql([
      ["64 <134>Mar  1 10:00:00 gw1", "gw1"],
      ["65 <134>Mar  1 10:00:00 gw1", "gw1"],
    ]);
  });

  it("go on after a wrong count or a cut record, with a report", async () => {
    const cut = counted([events[2]]).slice(0, -20);
    const text = counted(events.slice(0, 2)) + cut + counted(events.slice(1)) + cut;
    const result = await readText(text);
    expect([ports(result), result.counts]).to.eql([[1, 22, 22, 333], { "skipped-bytes": 2 }]);
    const { rows } = await readText(text, { corruptRecordColumnName: "raw" });
    expect(rows.map(({ raw }) => raw)).to.eql([null, null, cut, null, null, cut]);
  });

  it("may be followed by plain lines", async () =>
    expect(ports(await readText(`${counted(events)}\n${HEADER}dpt=4\n${HEADER}dpt=5`))).to.eql([1, 22, 333, 4, 5]));

  it("are found after a line or the end of a record, and in UTF-16", async () => {
    const frames = counted([events[1], events[2], events[1]]);
    for (const lead of ["\n", "# capture\n", "=a dpt=44"]) {
      const result = await readText(lead + frames, { mode: "dropmalformed" });
      expect([ports(result), result.counts], lead).to.eql([
        [22, 333, 22],
        lead === "\n" ? {} : { "malformed-record": 1 },
      ]);
    }
    expect(ports(await readText(Buffer.from(`\ufeff${frames}`, "utf16le")))).to.eql([22, 333, 22]);
    expect(ports(await readText(`${frames}${events[2]}\n${events[1]}\n`))).to.eql([22, 333, 22, 333, 22]);
  });

  it("are malformed where one holds two events, of which the first is kept", async () => {
    const result = await readText(counted([`${HEADER}dpt=1\n${HEADER}dpt=2`, events[1]]));
    expect([ports(result), result.counts]).to.eql([[1, 22], { "malformed-record": 1 }]);
  });

  it("must be sound where the user says that they are counted", async () => {
    const options = { framing: "octet-counted" };
    expect(ports(await readText(counted(events), options, { splitSize: 10 }))).to.eql([1, 22, 333]);
    await failure(readText(counted(events).slice(0, -5), options), "CORRUPT_FILE", /middle of a record/);
    await failure(readText(HEADER, options), "CORRUPT_FILE", /leave out framing/);
  });
});

describe("multiLine", () => {
  const text = `lost\n${HEADER}msg=one\r\n\r\n  two\ndpt=1\r\n\n${SYSLOG}sshd: hello\nagain\n${HEADER}dpt=2\n`;

  it("joins the lines that start no record, wherever splits fall", async () => {
    for (const splitSize of [1, 2, 3, 7, 40, 1000]) {
      const result = await readText(text, { multiLine: true, corruptRecordColumnName: "raw" }, { splitSize });
      expect(pairsOf(result)).to.eql([
        { raw: "lost" },
        { msg: "one\r\n\r\n  two", dpt: 1 },
        { raw: `${SYSLOG}sshd: hello\nagain` },
        { dpt: 2 },
      ]);
    }
  });

  it("is suggested for such lines, but not for other syslog messages", async () => {
    const { examples } = await readText(text);
    expect(examples.map(({ message }) => message.includes("multiLine=true"))).to.eql([true, true, true, false, true]);
  });

  it("refuses a record without end", () =>
    failure(readText(HEADER + "x\n".repeat(600_000), { multiLine: true, maxRecordBytes: 999 }), "LIMIT_EXCEEDED"));
});

describe("a second event on a line", () => {
  const second = `${HEADER}act=b dpt=2`;

  for (const [name, first, pairs] of [
    ["glued to a word", "act=a", { act: "a" }],
    ["glued with its priority", `act=a${SYSLOG}`, { act: "a" }],
    ["glued with its time", "act=aMar  1 10:00:00 gw1 ", { act: "a" }],
    ["glued with an ISO time", "dpt=12024-03-01T10:00:00Z gw1 app: ", { dpt: 1 }],
    ["after an address and a space", "src=192.0.2.1 ", { src: "192.0.2.1" }],
    ["after a header with no pairs", "", {}],
    ["after #012", "act=a#012", { act: "a" }],
  ]) {
    it(`is a row of its own ${name}`, async () =>
      expect(pairsOf(await readText(HEADER + first + second))).to.eql([pairs, { act: "b", dpt: 2 }]));
  }

  it("is a row of its own after an event that was cut short, which is malformed", async () => {
    const { rows } = await readText(`CEF:0|Acme|Ga${second}`, {
      corruptRecordColumnName: "raw",
      metadataColumns: true,
    });
    expect(rows.map(({ raw, dpt, _offset }) => [raw, dpt, _offset])).to.eql([
      ["CEF:0|Acme|Ga", null, 0n],
      [null, 2, 13n],
    ]);
  });

  it("stays a value where its signs are escaped, or it has no pairs", async () => {
    const result = await readPairs([`rawEvent=${HEADER}act\\=b dpt\\=2 dpt=1`, `msg=saw ${HEADER} there`]);
    expect(result.rows.map(withoutNulls)).to.eql([{ rawEvent: second, dpt: 1 }, { msg: `saw ${HEADER} there` }]);
    expect(result.counts).to.eql({});
  });

  it("is reported, in a count too, where its pairs pass for the first one's", async () => {
    for (const lead of ["msg=saw ", "rawEvent=", `rawEvent=${SYSLOG}`, 'msg="', "act=a\\n"]) {
      const result = await readPairs([lead + second], {}, { then: (df) => df.select("Name") });
      expect([result.rows.length, result.counts], lead).to.eql([1, { "joined-records": 1 }]);
    }
  });

  it("cannot be forged by the text of a value whose signs are escaped", async () => {
    const result = await readPairs([`suser=x${HEADER} dpt=1`, `dpt=2 suser=x${HEADER}`]);
    expect(result.rows).to.eql([1, 2].map((dpt) => ({ suser: `x${HEADER}`, dpt })));
    expect(result.counts).to.eql({ "joined-records": 2 });
  });

  it("stays a whole value within quotes, with stripQuotes", async () => {
    const result = await readPairs([`msg="${second}" dpt=1`], { stripQuotes: true });
    expect([result.rows, result.counts]).to.eql([[{ msg: second, dpt: 1 }], {}]);
  });

  it("takes time in step with their number", async () =>
    expect((await readText(`${HEADER}dpt=1`.repeat(50_000))).rows).to.have.length(50_000));
});

describe("what relays leave", () => {
  for (const [line, pairs, message] of [
    [`${HEADER}act=a dpt=1#015#012`, { act: "a", dpt: 1 }, /"#015#012".*removed.*end\.of\.record=#015#012/],
    [`${HEADER}act=a#012dpt=1`, { act: "a", dpt: 1 }, /"#012".*removed/],
    [`${HEADER}msg=one#012two dpt=1`, { msg: "one#012two", dpt: 1 }, /holds "#012"/],
    [`${HEADER}msg=see ticket #012`, { msg: "see ticket #012" }, /holds "#012"/],
    [`${HEADER}act=a#011dpt=1`, { act: "a", dpt: 1 }],
    [`${HEADER}msg=#1 fan request=/a#0123 cs1=color:#000`, { msg: "#1 fan", cs1: "color:#000", request: "/a#0123" }],
    [`"${SYSLOG}${HEADER}msg=a ""b"" dpt=1"`, { msg: 'a "b"', dpt: 1 }, /quotes/],
    [`${SYSLOG}app: "${HEADER}msg="a" dpt=1"`, { msg: '"a"', dpt: 1 }, /quotes/],
    [`'${HEADER}dpt=1'`, { dpt: 1 }, /quotes/],
    [`<14>1 - h a - - [x y="1,2"] ${HEADER}msg="a"`, { msg: '"a"' }],
    [`${SYSLOG}message repeated 12 times: [ ${HEADER}dpt=1]`, { dpt: 1 }, /repeated 12 times/],
    [`${SYSLOG}${HEADER}msg=[a]`, { msg: "[a]" }],
  ]) {
    it(line.replace(HEADER, "…|"), async () => {
      const result = await readText(line);
      expect([pairsOf(result), result.counts]).to.eql([[pairs], message ? { "relay-leftover": 1 } : {}]);
      if (message) expect(wording(result, "relay-leftover")).to.match(message);
    });
  }

  it("stays, as do zero bytes and second events, with framing=lines", async () => {
    const lines = [`${HEADER}msg=a#012`, `"${HEADER}msg=b"`, `${HEADER}msg=c\0${HEADER}x=1`];
    const result = await readText(lines.join("\n"), { framing: "lines" }, { splitSize: 9 });
    expect(result.rows.map(({ msg }) => msg)).to.eql(["a#012", 'b"', `c\0${HEADER}x=1`]);
    expect(result.counts).to.eql({ "joined-records": 1 });
  });

  it("is looked for in time that grows with the line", async () =>
    expect((await readText(`${"message repeated ".repeat(400_000)}${HEADER}msg=[a]`)).rows[0].msg).to.equal("[a]"));

  it("goes without a word where end.of.record names it", async () =>
    expect((await readPairs(["dpt=1#015"], { "end.of.record": "#015" })).counts).to.eql({}));
});

describe("events within another format", () => {
  const event = `${SYSLOG}${HEADER}dpt=1 act=a`;

  for (const [name, text, remedy] of [
    ["Docker's JSON", JSON.stringify({ time: "now", log: `${event}\n` }), 'json.*df.parse\\("log", "cef"\\)'],
    ["indented JSON", JSON.stringify([{ _raw: event }], null, 1), "json.*--parse _raw=cef"],
    ["quoted CSV", `gw1,"${event}",7`, "csv.*--parse"],
    ["its first quoted field", `"${event}","gw1"`, "csv.*--parse"],
    ["plain CSV", `gw1,${event},7`, "csv.*--parse"],
    ["nested JSON", JSON.stringify({ result: { _raw: event } }), "--parse result._raw=cef"],
    ["JSON in JSON", JSON.stringify({ value: JSON.stringify({ m: event }) }), "--parse value=json --parse m=cef"],
    ["a quoted value", `${SYSLOG}msg="${event}" host=gw1`, "--parse"],
    ["Python's bytes", `b'${event}'`, "--parse"],
    ["CSV with a header", `_raw,host\n${event},gw1`, "csv.*--parse"],
  ]) {
    it(`are reported with the remedy: ${name}`, async () =>
      expect(wording(await readText(text), "wrapped-record")).to.match(new RegExp(remedy)));
  }
});

describe("a header", () => {
  it("with a pipe too many is malformed, whichever columns are wanted", async () => {
    const text = ["CEF:0|a|b|1|2|SQL|injection|5|dpt=1", "CEF:0||a|b|1|2|n|5|", `${HEADER}msg=a|b`].join("\n");
    const result = await readText(text);
    expect(pairsOf(result)).to.eql([{ dpt: 1 }, {}, { msg: "a|b" }]);
    expect(wording(result, "malformed-record")).to.match(/header has more than 7 fields/);
    expect((await readText(text, { mode: "dropmalformed" }, { then: (df) => df.select("Name") })).rows).to.have.length(
      1,
    );
  });

  it("with a pipe too few does not take one from a value", async () => {
    const result = await readText("CEF:0|a|b|1|2|n|act=allow msg=a|b");
    expect([result.rows[0].Severity, pairsOf(result)]).to.eql([null, [{ act: "allow", msg: "a|b" }]]);
    expect(wording(result, "malformed-record")).to.match(/ends before Severity/);
  });

  it("whose last pipe is a space has its severity and its pairs", async () => {
    const result = await readText("CEF:0|a|b|1|2|n|5 act=allow dpt=1\nCEF:0|a|b|1|2|n|High act=allow|log");
    expect(result.rows.map(({ Severity, act }) => [Severity, act])).to.eql([
      ["5", "allow"],
      ["High", "allow|log"],
    ]);
  });

  it("keeps a version with a point as text, and its whole part as a number", async () => {
    const line = "CEF: 1.2|a|b|1|2|n|5|";
    expect((await readText(line)).rows[0].CEFVersion).to.equal("CEF:1.2");
    expect((await readText(line, {}, { schema: "CEFVersion int" })).rows).to.eql([{ CEFVersion: 1 }]);
  });
});

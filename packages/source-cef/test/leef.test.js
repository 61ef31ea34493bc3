import { expect } from "chai";
import fc from "fast-check";
import { file, types, withoutNulls } from "../../../test/support.js";
import { counted, read, wording } from "./cef.js";

const ONE = "LEEF:1.0|Acme|Gate|2.4|deny|";
const TWO = "LEEF:2.0|Acme|Gate|2.4|deny|";
const readLeef = (text, options, settings) => read(file(text), options, { format: "leef", ...settings });
const attributes = ({ rows }) => rows.map((row) => withoutNulls(Object.fromEntries(Object.entries(row).slice(5))));

describe("LEEF", () => {
  it("has a header of five columns, and the standard's types", async () => {
    const { df, rows } = await readLeef(
      "<13>Mar  1 10:00:00 gw1 LEEF: 1.0|A\\|B|Gate|2.4|deny|devTime=1709287200000\tsev=5\tsrcBytes=5000000000\tisLoginEvent=true\tproto=6\teventId=x",
      { syslog: true },
    );
    expect(rows).to.eql([
      {
        LEEFVersion: "LEEF:1.0",
        DeviceVendor: "A|B",
        DeviceProduct: "Gate",
        DeviceVersion: "2.4",
        EventID: "deny",
        devTime: new Date("2024-03-01T10:00:00Z"),
        sev: 5,
        srcBytes: 5_000_000_000n,
        isLoginEvent: true,
        proto: "6",
        eventId_1: "x",
        syslogPriority: 13,
        syslogTime: new Date("2024-03-01T10:00:00Z"),
        syslogHost: "gw1",
        syslogPrefix: "<13>Mar  1 10:00:00 gw1",
      },
    ]);
    expect(types(df)).to.include({ sev: "int", srcBytes: "long" });
  });

  for (const [start, delimiter] of [
    [ONE, "\t"],
    [ONE, "#011"],
    [ONE, "|"],
    [ONE, "^"],
    [ONE, "\\t"],
    [ONE, ";"],
    [TWO, "\t"],
    [`${TWO}^|`, "\t"],
    [`${TWO}|`, "\t"],
    [`${TWO}\t|`, "\t"],
    [`${TWO}x09|`, "#011"],
    [`${TWO}^|`, "^"],
    [`${TWO}x5E|`, "^"],
    [`${TWO}0x5e|`, "^"],
    [`${TWO}x7C|`, "|"],
    [`${TWO}||`, "|"],
    [`${TWO}¦|`, "¦"],
    [`${TWO}xa6|`, "¦"],
    [`${TWO}0x2502|`, "│"],
  ]) {
    it(`parts ${JSON.stringify(start.slice(5))} at ${JSON.stringify(delimiter)}`, async () => {
      const result = await readLeef(start + ["src=192.0.2.1", "msg=a b=c", "empty=", "dstPort=22", ""].join(delimiter));
      expect(attributes(result)).to.eql([{ src: "192.0.2.1", msg: "a b=c", empty: "", dstPort: 22 }]);
      expect(result.counts).to.eql({});
    });
  }

  it("parts at spaces where a line has no delimiter", async () =>
    expect(attributes(await readLeef(`${ONE}cat=System Events dstPort=22`))).to.eql([
      { cat: "System Events", dstPort: 22 },
    ]));

  it("keeps backslashes, keys with spaces, and delimiters that start no attribute", async () => {
    const line = `${ONE}usrName=CORP\\nancy\tPolicy Name=a\\=b\tmsg=one\ttwo\t/x?y=1\t sev=1`;
    expect(attributes(await readLeef(line))).to.eql([
      { usrName: "CORP\\nancy", "Policy Name": "a\\=b", msg: "one\ttwo\t/x?y=1", sev: 1 },
    ]);
    expect((await readLeef(line, { unescape: true }, { schema: "`Policy Name` string" })).rows).to.eql([
      { "Policy Name": "a=b" },
    ]);
  });

  for (const [time, pattern, expected] of [
    ["Mar 01 2024 10:00:00.250 CET", "MMM dd yyyy HH:mm:ss.SSS z", "2024-03-01T09:00:00.250Z"],
    ["Mar 01 2024 10:00:00 PM", "MMM dd yyyy hh:mm:ss a", "2024-03-01T22:00:00Z"],
    ["01/03/2024 10:00", "dd/MM/yyyy HH:mm", "2024-03-01T10:00:00Z"],
    ["01/03/2024 10:00", "MM/dd/yyyy HH:mm", "2024-01-03T10:00:00Z"],
    ["2024-01-03 10:00:00", "yyyy-dd-MM HH:mm:ss", "2024-03-01T10:00:00Z"],
    ["2024-03-01T10:00:00+0100", "yyyy-MM-dd'T'HH:mm:ssZ", "2024-03-01T09:00:00Z"],
    ["2024030110", "yyyyMMddHH", "2024-03-01T10:00:00Z"],
    ["1709287200000", "Milliseconds", "2024-03-01T10:00:00Z"],
    ["1709287200", "", "2024-03-01T10:00:00Z"],
    ["a".repeat(60), "Ez".repeat(40), null],
  ]) {
    it(`reads devTime=${time} by ${pattern}, selected or not`, async () => {
      const line = `${ONE}devTime=${time}\tdevTimeFormat=${pattern}`;
      const { rows } = await readLeef(line, {}, { schema: "devTime timestamp" });
      expect(rows).to.eql([{ devTime: expected && new Date(expected) }]);
    });
  }

  it("falls back on text for a key whose values are mostly something else", async () =>
    expect(attributes(await readLeef(`${ONE}sev=High\tisLoginEvent=maybe`))).to.eql([
      { sev: "High", isLoginEvent: "maybe" },
    ]));

  it("is framed as CEF is", async () => {
    const events = [1, 2].map((n) => `${ONE}act=a\tdstPort=${n}`);
    for (const text of [
      events.join("\0"),
      events.join(""),
      counted(events),
      events.map((event) => `"${event}"\n`).join(""),
    ])
      expect((await readLeef(text)).rows.map(({ dstPort }) => dstPort)).to.eql([1, 2]);
  });

  for (const [line, cause] of [
    ["LEEF:1.0|Acme|Gate|src=a", /LEEF header ends before DeviceVersion/],
    ["LEEF:1.0|Acme|Gate|1|src=a\turl=a|b\td=2", /LEEF header ends before EventID/],
    [`${ONE}5|src=a`, /LEEF header has more than 5 fields/],
    ["CEF:0|a|b|c|d|e|f|", /is CEF, which the format cef reads/],
  ]) {
    it(`says what is wrong with ${line}`, async () =>
      expect(wording(await readLeef(line), "malformed-record")).to.match(cause));
  }

  it("gives back any attributes that were written with a delimiter which they lack", () => {
    const value = fc.stringMatching(/^[a-z]([a-z =|\\é"]{0,40}[a-z])?$/);
    const event = fc.tuple(
      fc.constantFrom(["", "\t"], ["^|", "^"], ["x3B|", ";"], ["xA6|", "¦"]),
      fc.dictionary(fc.stringMatching(/^k[a-z ._-]{0,30}k$/), value, { minKeys: 2, maxKeys: 8, noNullPrototype: true }),
    );
    const lineOf = ([[field, delimiter], pairs]) =>
      TWO +
      field +
      Object.entries(pairs)
        .map((pair) => pair.join("="))
        .join(delimiter);
    return fc.assert(
      fc.asyncProperty(
        fc.array(event, { minLength: 1 }),
        fc.integer({ min: 50, max: 900 }),
        async (events, splitSize) => {
          const result = await readLeef(events.map(lineOf).join("\n"), {}, { splitSize });
          expect([attributes(result), result.counts]).to.eql([events.map(([, pairs]) => pairs), {}]);
        },
      ),
      { numRuns: 60 },
    );
  });
});

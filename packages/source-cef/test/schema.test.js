import { expect } from "chai";
import { failure, file, folder, types, withoutNulls } from "../../../test/support.js";
import { ANCHORMEN, HEADER, read, readPairs } from "./cef.js";

describe("CEF columns", () => {
  it("have the dictionary's types, in order of first appearance", async () => {
    const { df, rows } = await readPairs(["x=1 in=3000000000 spt=80 ", "cfp1=0.1 fsize=7 rt=0 x=2"]);
    expect(Object.entries(types(df))).to.eql([
      ["x", "string"],
      ["in", "long"],
      ["spt", "int"],
      ["cfp1", "double"],
      ["fsize", "long"],
      ["rt", "timestamp"],
    ]);
    expect(rows.map(withoutNulls)).to.eql([
      { x: "1", in: 3000000000n, spt: 80 },
      { x: "2", cfp1: 0.1, fsize: 7n, rt: new Date(0) },
    ]);
  });

  it("are strings when most values do not convert; otherwise a bad value costs its cell, in any mode", async () => {
    const { rows, counts } = await readPairs(["type=audit dpt=1", "type=audit dpt=ssh", "type=1 dpt=3"], {
      mode: "failfast",
      rescuedDataColumn: "rest",
    });
    expect(rows).to.eql([
      { type: "audit", dpt: 1, rest: null },
      { type: "audit", dpt: null, rest: '{"dpt":"ssh"}' },
      { type: "1", dpt: 3, rest: null },
    ]);
    expect(counts).to.eql({ "bad-value": 1 });
  });

  it("report and rescue late keys, repeated keys and text with no key", async () => {
    const { rows, counts } = await readPairs(["a=1 a=2 a=3", "hello a=4 late=x\\=y dtz=UTC"], {
      maxRecords: 1,
      rescuedDataColumn: "rest",
    });
    expect(rows.map(({ a, rest }) => [a, JSON.parse(rest)])).to.eql([
      ["3", { a: ["1", "2"] }],
      ["4", { _unkeyed: "hello", late: "x=y", dtz: "UTC" }],
    ]);
    expect(counts).to.eql({ "duplicate-field": 2, "unknown-field": 3 });
  });

  it("come from the first 10,000 records across files, or from all", async () => {
    const path = folder({ a: `${HEADER}a=1\n`.repeat(9999).trim(), b: `${HEADER}b=1\n${HEADER}c=1` });
    expect(Object.keys(types((await read(path)).df)).slice(7)).to.eql(["a", "b"]);
    expect(Object.keys(types((await read(path, { maxRecords: -1 })).df)).slice(7)).to.eql(["a", "b", "c"]);
  });

  it("come from events alone, however many other lines there are", async () => {
    const path = file(
      `${"<13>Mar  1 10:00:00 gw1 sshd: hello\n".repeat(30_000)}${HEADER}a=1\nx\n${HEADER}b=1\n${HEADER}c=1`,
    );
    expect(Object.keys(types((await read(path, { maxRecords: 2 })).df)).slice(7)).to.eql(["a", "b"]);
  });

  describe("with scanKeys", () => {
    const early = Array(10_000).fill("dpt=1 a=1");

    it("include late keys and labels, and keep the sample's types", async () => {
      const late = [...Array(10_001).fill("dpt=ssh"), "spt=7 type=audit cn1=5 cn1Label=Hits"];
      const { df, rows } = await readPairs([...early, ...late], { scanKeys: true, pivotFields: true });
      expect(types(df)).to.eql({ dpt: "int", a: "string", spt: "int", type: "string", Hits: "long" });
      expect(withoutNulls(rows.at(-1))).to.eql({ spt: 7, type: "audit", Hits: 5n });
    });

    it("include a late key wherever it stands", async () => {
      const late = ["first=1", "a=1\ttabbed=1", "a=1#011octal=1", `a=1 ${"long".repeat(9)}=1`, "a=1 x?no=1"];
      const lines = late.flatMap((pairs) => [`a=${"x".repeat(800_000)}`, pairs]);
      const { df } = await readPairs([...early, ...lines], { scanKeys: true });
      expect(Object.keys(types(df))).to.eql(["dpt", "a", "first", "tabbed", "octal", "long".repeat(9)]);
    });

    it("stop at a sample size that the user chose", async () =>
      expect(types((await readPairs(["a=1", "b=1"], { scanKeys: true, maxRecords: 1 })).df)).to.eql({ a: "string" }));

    it("gain up to 1,000 keys, and report the rest", async () => {
      const late = Array.from({ length: 1500 }, (_, index) => `k${index}=1`).join(" ");
      const then = (df) => df.select("k0", "k999");
      const { rows, counts } = await readPairs([...early, late], { scanKeys: true }, { then });
      expect([rows.at(-1), counts]).to.eql([{ k0: "1", k999: "1" }, { "unknown-field": 500 }]);
    });
  });

  it("have the standard's full names on request", async () => {
    const lines = ["spt=1 msg=a externalId=b own=c rt=Mar 05 2020 10:00:00 dtz=+0100", "sourcePort=2"];
    const { rows } = await readPairs(lines, { keyNames: "full" });
    expect(rows.map(withoutNulls)).to.eql([
      {
        sourcePort: 1,
        message: "a",
        externalId: "b",
        own: "c",
        deviceReceiptTime: new Date("2020-03-05T09:00Z"),
        deviceTimeZone: "+0100",
      },
      { sourcePort: 2 },
    ]);
    const given = await readPairs(lines, { keyNames: "full" }, { schema: "sourcePort long" });
    expect(given.rows).to.eql([{ sourcePort: 1n }, { sourcePort: 2n }]);
  });

  it("may have any name", async () => {
    const [row] = (await readPairs(["__proto__=a constructor=b severity=c externalID=d externalId=e"])).rows;
    expect(Object.entries(row)).to.eql([
      ["__proto__", "a"],
      ["constructor", "b"],
      ["severity_1", "c"],
      ["externalID", "d"],
      ["externalId", "e"],
    ]);
  });

  it("fold case and full names on request", async () => {
    expect((await readPairs(["sourcePort=1", "SPT=2"], { foldKeys: true })).rows).to.eql([{ spt: 1 }, { spt: 2 }]);
  });

  it("follow a user's schema", async () => {
    const schema = "Severity int, severity_1 string, spt string, ok boolean, cn1 decimal(20,0), absent long";
    expect((await readPairs(["spt=007 ok=TRUE cn1=18446744073709551615 severity=low"], {}, { schema })).rows).to.eql([
      { Severity: 4, severity_1: "low", spt: "007", ok: true, cn1: "18446744073709551615", absent: null },
    ]);
  });

  it("number up to 20,000", async () => {
    const keys = (count) => [Array.from({ length: count }, (_, index) => `k${index}=1`).join(" ")];
    expect((await readPairs(keys(3000))).df.schema.fields).to.have.length(3000);
    await failure(readPairs(keys(20_001)), "LIMIT_EXCEEDED", /Give a schema/);
  });
});

describe("pivoting", () => {
  const pivot = async (extensions, settings) =>
    (await readPairs(extensions, { pivotFields: true }, settings)).rows.map(withoutNulls);

  it("names columns by their labels, line by line", async () => {
    expect(await pivot(["cn1=5 cn1Label=Hits per\\=day my=x myLabel=Own", "cn1=6 cs2Label=Lonely"])).to.eql([
      { "Hits per=day": 5n, Own: "x" },
      { cn1: 6n, cs2Label: "Lonely" },
    ]);
  });

  it("loses nothing to empty, null, repeated or colliding labels", async () => {
    expect(
      await pivot([
        "cs1=a cs1Label=cs1",
        "cs2=b cs2Label=-",
        "cs2=c cs2Label=",
        "src=d cs3=e cs3Label=src",
        "cs3=f cs3Label=L cs4=g cs4Label=L",
      ]),
    ).to.eql([
      { cs1: "a" },
      { cs2: "b" },
      { cs2: "c", cs2Label: "" },
      { src: "d", src_1: "e" },
      { L: "f", cs4: "g", cs4Label: "L" },
    ]);
  });

  it("falls back on string for a label of two types", async () => {
    expect(await pivot(["cn1=1 cn1Label=L", "cs1=x cs1Label=L"])).to.eql([{ L: "1" }, { L: "x" }]);
  });

  it("reports a label first seen after the sample", async () => {
    const { rows } = await readPairs(["cs1=a cs1Label=A", "cs1=b cs1Label=B"], {
      pivotFields: true,
      maxRecords: 1,
      rescuedDataColumn: "rest",
    });
    expect(JSON.parse(rows[1].rest)).to.eql({ cs1: "b", cs1Label: "B" });
  });

  it("works with a user's schema", async () =>
    expect(await pivot(["cs1=7 cs1Label=Hits"], { schema: "Hits int" })).to.eql([{ Hits: 7 }]));
});

describe("the presets", () => {
  const path = file(`host CEF: 1|A\\|B|P\\\\|1|2|N|High|a=-  b= x   c=\n`);

  it("cef trims, and takes a dash for null", async () => {
    expect((await read(path, {}, { format: "COM.BP.SDS.CEF" })).rows).to.eql([
      {
        CEFVersion: "CEF:1",
        DeviceVendor: "A|B",
        DeviceProduct: "P\\",
        DeviceVersion: "1",
        SignatureID: "2",
        Name: "N",
        Severity: "High",
        a: null,
        b: "x",
        c: "",
      },
    ]);
    expect((await read(path, { defensiveMode: true, nullValue: "x" })).rows[0]).to.include({
      a: "-",
      b: null,
      c: null,
    });
  });

  it("Anchormen's keeps values as they are", async () => {
    expect((await read(path, {}, { format: ANCHORMEN })).rows).to.eql([
      {
        CEF_Version: 1,
        "CEF_Device Vendor": "A|B",
        "CEF_Device Product": "P\\",
        "CEF_Device Version": "1",
        "CEF_Device Event Class ID": "2",
        CEF_Name: "N",
        CEF_Severity: "High",
        a: "- ",
        b: " x  ",
        c: "",
      },
    ]);
  });

  it("Anchormen's fails fast, unless told to drop or explain", async () => {
    const broken = file(`${HEADER}t=5#015\nCEF:0|v|p\n`);
    const anchormen = (options) =>
      read(broken, { "end.of.record": "#015", "epoch.millis.fields": "t, u", ...options }, { format: ANCHORMEN });
    await failure(anchormen(), "MALFORMED_RECORD", /line 2: the CEF header ends before DeviceVersion/);
    expect((await anchormen({ "ignore.exception": true })).rows.map(({ t, u }) => [t, u])).to.eql([
      [new Date(5), null],
    ]);
    const { rows } = await anchormen({ "ignore.exception": true, "exception.add.result": true });
    expect(rows.map((row) => row.parse_exception)).to.eql([null, "the CEF header ends before DeviceVersion"]);
  });

  it("Anchormen's gives up on a line with a value that does not convert, whichever columns are wanted", async () => {
    const path = file(`${HEADER}act=a spt=x\n${HEADER}act=b spt=y\n${HEADER}act=c spt=3\n`);
    const anchormen = (options, names = ["act"]) =>
      read(path, options, { format: ANCHORMEN, then: (df) => df.select(names) });
    await failure(anchormen(), "MALFORMED_RECORD", /line 1: the value "x" of "spt" is not a valid int/);
    const dropped = await anchormen({ "ignore.exception": true });
    expect([dropped.rows, dropped.counts]).to.eql([[{ act: "c" }], { "malformed-record": 2 }]);
    const explained = await anchormen({ "ignore.exception": true, "exception.add.result": true }, ["parse_exception"]);
    expect(explained.rows.map((row) => row.parse_exception?.slice(0, 13))).to.eql([
      'the value "x"',
      'the value "y"',
      undefined,
    ]);
    expect((await anchormen({ mode: "permissive" }, ["spt"])).rows.map(({ spt }) => spt)).to.eql(["x", "y", "3"]);
  });

  it("strip quotes and leave escapes on request", async () => {
    expect((await readPairs(['a="x y" b=LAB\\nina'], { stripQuotes: true, unescape: false })).rows).to.eql([
      { a: "x y", b: "LAB\\nina" },
    ]);
  });
});

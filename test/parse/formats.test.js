import { expect } from "chai";
import fc from "fast-check";
import { bytes, moduleText, tlv } from "../../packages/source-asn1/test/asn1.js";
import { failure, file, types } from "../support.js";
import { cef, jsonFile, upTo, useContexts, valuesOf } from "./support.js";

describe("parse, with the bundled formats", () => {
  const { open, table, counts, messages } = useContexts();

  describe("CEF", () => {
    it("reads a Splunk export, whose events are in a nested column", async () => {
      const path = jsonFile([
        { preview: false, result: { _raw: cef("src=10.0.0.1 dpt=22"), host: "fw1" } },
        { preview: true },
        { preview: false, result: { _raw: `<134>Mar 17 09:41:27 fw2 ${cef("dpt=443 act=deny")}`, host: "fw2" } },
      ]);
      const df = await (await open().read.json(path)).parse("result._raw", "cef");
      expect(Object.keys(types(df)).slice(0, 2)).to.eql(["preview", "result"]);
      expect(await valuesOf(df, "result.host", "src", "dpt", "act")).to.eql([
        ["fw1", "10.0.0.1", 22, null],
        [null, null, null, null],
        ["fw2", null, 443, "deny"],
      ]);
      expect(counts()).to.eql({});
    });

    it("reads a CSV export, with the format's options", async () => {
      const path = file(`_time,_raw\n1,"${cef("cs1=a, b cs1Label=Rule")}"\n2,\n`);
      const exported = await open().read.option("header", true).csv(path);
      expect(await valuesOf(await exported.parse("_RAW", "CEF", { pivotfields: "true" }), "_time", "Rule")).to.eql([
        ["1", "a, b"],
        ["2", null],
      ]);
    });

    it("leaves out the line break that ends each of Docker's lines", async () => {
      const path = jsonFile([{ log: `${cef("msg=up")}\n` }, { log: "\n" }, { log: `${cef("msg=down")}\r\n` }]);
      const df = await (await open().read.json(path)).parse("log", "cef", { "string.trim": false });
      expect(await valuesOf(df, "msg")).to.eql([["up"], [null], ["down"]]);
      expect(counts()).to.eql({});
    });

    it("does not let a line break in a cell shift the rows", async () => {
      const df = await table([cef("spt=1 msg=a\nb"), cef("spt=2")]).parse("raw", "cef");
      expect(await valuesOf(df, "n", "spt")).to.eql([
        [0, 1],
        [1, 2],
      ]);
    });

    it("takes the time zone, and decodes binary cells", async () => {
      const cells = [Buffer.from(cef("rt=Mar 17 2024 10:00:00 msg=\xe9"), "latin1")];
      const df = await table(cells, "binary").parse("raw", "cef", { timeZone: "+02:00" });
      expect(await valuesOf(df, "rt", "msg")).to.eql([[new Date("2024-03-17T08:00:00Z"), "é"]]);
      expect(counts()).to.eql({ "legacy-encoding": 1 });
      const russian = await table(cells, "binary").parse("raw", "cef", { encoding: "windows-1251" });
      expect(await valuesOf(russian, "msg")).to.eql([["й"]]);
      const wide = await table([Buffer.from(`\ufeff${cef("msg=й")}\n`, "utf16le")], "binary").parse("raw", "cef");
      expect(await valuesOf(wide, "msg")).to.eql([["й"]]);
    });

    it("samples as many records as it would of a file", async () => {
      const cells = [null, cef("spt=1"), " ", cef("dpt=2"), cef("act=deny")];
      const sampled = await table(cells).parse("raw", "cef", { maxRecords: 2, rescuedDataColumn: "rest" });
      expect(types(sampled)).to.include.keys("spt", "dpt").and.not.keys("act");
      expect((await valuesOf(sampled, "rest")).flat()).to.eql([null, null, null, null, '{"act":"deny"}']);
      expect(counts()).to.eql({ "unknown-field": 1 });
    });
  });

  describe("JSON", () => {
    it("reads JSON in JSON, across lines too", async () => {
      const cells = ['{"a":{"b":1,"c":[true]}}', '{\n  "a": {"b": 2}\n}\n', null, '{\n"d": "x"\n}'];
      const df = await table(cells).parse("raw", "json");
      expect(await valuesOf(df, "a", "d")).to.eql([
        [{ b: 1n, c: [true] }, null],
        [{ b: 2n, c: null }, null],
        [null, null],
        [null, "x"],
      ]);
      expect(await valuesOf(df, "a.b")).to.eql([[1n], [2n], [null], [null]]);
    });

    it("keeps a cell that is not one object in _corrupt_record", async () => {
      const cells = ['[{"z":1},{"z":2}]', '{"a":1}', '{"a":2}\n{"a":3}'];
      const df = await table(cells).parse("raw", "json");
      expect(types(df)).to.have.keys("n", "raw", "a", "_corrupt_record");
      expect(await valuesOf(df, "a", "_corrupt_record")).to.eql([
        [null, cells[0]],
        [1n, null],
        [null, cells[2]],
      ]);
    });

    it("gives way to the names that are taken, in any case", async () => {
      const df = await table(['{"N":7,"raw":"x","raw_1":"y"}']).parse("raw", "json");
      expect(await df.drop("raw").collect()).to.eql([{ n: 0, N_1: 7n, raw_2: "x", raw_1: "y" }]);
      expect(await valuesOf(df, "raw_2")).to.eql([["x"]]);
    });
  });

  describe("CSV", () => {
    it("takes a schema, and never a cell for a header", async () => {
      const df = await table(["id,text", '2,"a,\nb"', "3,x\n4,y", "5,z"]).parse("raw", "csv", {
        schema: "id string, text string, _corrupt_record string",
        header: false,
      });
      expect(await valuesOf(df, "id", "_corrupt_record")).to.eql([
        ["id", null],
        ["2", null],
        ["3", "3,x\n4,y"],
        ["5", null],
      ]);
      expect(counts()).to.eql({ "malformed-record": 1 });
      expect((await valuesOf(df, "text"))[1]).to.eql(["a,\nb"]);
    });

    it("finds one separator, and the types, for the whole column", async () => {
      const df = await table(["1;a", "2;b,c", "3;d\te", "4;f"]).parse("raw", "csv", { inferSchema: true });
      expect(await valuesOf(df, "_c0", "_c1")).to.eql([
        [1, "a"],
        [2, "b,c"],
        [3, "d\te"],
        [4, "f"],
      ]);
    });

    it("names the cell in what the format reports by itself", async () => {
      await (await table(["a,b", ","]).parse("raw", "csv")).collect();
      expect(messages()).to.eql([
        'the column "raw" of 2 rows in memory, parsed as csv, in the cell ",": a row has nothing but separators',
      ]);
    });
  });

  describe("ASN.1", () => {
    const schemaFilePath = file(
      moduleText(`
        Call ::= SEQUENCE { id [0] INTEGER, legs [1] SEQUENCE OF Leg OPTIONAL }
        Leg ::= SEQUENCE { cell [0] INTEGER, ok [1] BOOLEAN }
        Batch ::= [APPLICATION 1] SEQUENCE { sender [0] IA5String, calls [1] SEQUENCE OF Call }`),
      "calls.asn",
    );
    const options = { schemaFilePath, mainTag: "Call" };
    const call = (id, ...legs) => tlv("30", tlv("80", id), ...(legs.length > 0 ? [tlv("a1", ...legs)] : []));
    const batch = (...calls) => tlv("61", tlv("80", "41"), tlv("a1", ...calls));

    it("reads binary cells", async () => {
      const cells = [bytes(call("0a", tlv("30", "800107", "8101ff"))), null, bytes(""), bytes(call("20"))];
      expect(await valuesOf(await table(cells, "binary").parse("raw", "asn1", options), "id", "legs")).to.eql([
        [10n, [{ cell: 7n, ok: true }]],
        [null, null],
        [null, null],
        [32n, null],
      ]);
      expect(counts()).to.eql({});
    });

    it("reads hex, base64 and PEM", async () => {
      const pem = "A comment\n-----BEGIN CALL-----\r\nMAOA\r\nAQU=\r\n-----END CALL-----\r\n";
      const cells = ["3003800101", "0x30 03 80 01 0A\n", "30:03:80:01:03", "MAOAAQQ=", pem, "MAOAAf8", "MASAAgD_"];
      const df = await table(cells).parse("raw", "asn1", options);
      expect((await valuesOf(df, "id")).flat()).to.eql([1n, 10n, 3n, 4n, 5n, -1n, 255n]);
      expect(counts()).to.eql({});
    });

    it("calls a cell malformed unless it is exactly one value", async () => {
      const pem = "-----BEGIN A-----\nMAOAAQU=\n-----END A-----\n";
      const cells = ["30058001", "not hex!", "300", call("01") + call("02"), `${call("03")}00`, pem + pem, call("04")];
      const df = await table(cells).parse("raw", "asn1", { ...options, corruptRecordColumnName: "bad" });
      const rows = await valuesOf(df, "id", "bad");
      expect(rows.map(([id]) => id)).to.eql([null, null, null, 1n, 3n, null, 4n]);
      expect(Buffer.from(rows[1][1]).toString()).to.equal("not hex!");
      expect(counts()).to.eql({ "malformed-record": 6 });
      expect(messages()[1]).to.match(/in the cell "not hex!": the text is neither hex nor base64$/);
    });

    it("infers from the sound cells, whatever stands between them", async () => {
      const df = await table(["ff01", "30098001", "3003020107", "30"]).parse("raw", "asn1");
      expect((await df.drop("raw", "n").collect()).map(Object.values)).to.eql([[null], [null], [7n], [null]]);
    });

    it("frames each cell that has a wrapper", async () => {
      const cells = [batch(call("01")), batch(call("02"), call("03")), batch(), "6105", `${batch(call("04"))}0101`];
      const wrapped = { schemaFilePath, mainTag: "Batch", recordPath: "calls" };
      const df = await table(cells).parse("raw", "asn1", { ...wrapped, headerFields: ["sender"] });
      expect(await valuesOf(df, "id", "sender")).to.eql([
        [1n, "A"],
        [2n, "A"],
        [null, null],
        [null, null],
        [4n, "A"],
      ]);
      expect(counts()).to.eql({ "malformed-record": 3 });
      expect(messages()[0]).to.match(/: the cell holds several records$/);
      const bare = await table(cells).parse("raw", "asn1", wrapped);
      expect((await valuesOf(bare, "id")).flat()).to.eql([1n, 2n, null, null, 4n]);
    });

    it("takes off the header of each record", async () => {
      const df = await table([`000000002a${call("01")}`, `000000002a${call("02")}`]).parse("raw", "asn1", {
        ...options,
        recordHeaderBytes: 5,
      });
      expect((await valuesOf(df, "id")).flat()).to.eql([1n, 2n]);
    });

    it("keeps damaged cells from a custom decoder", async () => {
      const context = open();
      await context.register({ name: "last", schema: "last int", decode: (record) => [record.at(-1)] });
      const df = await table([call("09"), "300580"], "string", context).parse("raw", "asn1", {
        ...options,
        customDecoder: "last",
      });
      expect((await valuesOf(df, "last")).flat()).to.eql([9, null]);
      expect(counts()).to.eql({ "malformed-record": 1 });
    });

    it("finds a malformed member whichever columns are wanted", async () => {
      const cell = bytes(call("01", tlv("30", "800107")));
      const df = await table([cell], "binary").parse("raw", "asn1", { ...options, corruptRecordColumnName: "bad" });
      expect(await valuesOf(df, "bad")).to.eql([[new Uint8Array(cell)]]);
    });

    it("gives each cell the same values, whatever cut or damaged cells stand beside it", async () => {
      const leg = (cell) => tlv("30", tlv("80", cell), "8101ff");
      const seeds = [call("01", leg("02"), leg("03")), `3080800101a180${leg("04")}00000000`].map((hex) => bytes(hex));
      const damaged = fc
        .tuple(fc.constantFrom(...seeds), fc.nat(24), fc.nat(255), fc.nat(30))
        .map(([seed, at, byte, length]) => Uint8Array.from(seed, (old, i) => (i === at ? byte : old)).slice(0, length));
      const bad = fc.sample(fc.oneof(damaged, fc.uint8Array({ maxLength: 12 })), 2000);
      const sound = bytes(call("2a", leg("05")));
      const decoded = async (cells) =>
        valuesOf(await table(cells, "binary").parse("raw", "asn1", { ...options, maxRecords: 1 }), "id", "legs");
      const apart = await decoded(bad.flatMap((cell) => [sound, cell]));
      expect(apart.filter((_, row) => row % 2 === 0)).to.eql(upTo(2000).map(() => [42n, [{ cell: 5n, ok: true }]]));
      const together = await decoded([sound, ...bad.toReversed()]);
      expect(together.slice(1).reverse()).to.eql(apart.filter((_, row) => row % 2 === 1));
    });
  });

  it("gives the rows that the same records give as a file", async () => {
    const word = fc.stringMatching(/^[a-zé|=,"\\][a-zé0-9 |=,"\\]{0,8}$/);
    const lines = {
      cef: fc
        .dictionary(fc.constantFrom("src", "dpt", "msg", "rt", "x"), fc.oneof(word, fc.nat().map(String)))
        .map((pairs) => Object.entries(pairs).map((pair) => pair.join("=")))
        .map((pairs) => cef(pairs.join(" "))),
      json: fc.dictionary(fc.constantFrom("a", "b", "c"), fc.jsonValue({ maxDepth: 2 })).map((o) => JSON.stringify(o)),
      csv: fc.tuple(fc.nat(), word).map(([id, text]) => `${id},"${text.replaceAll('"', '""')}"`),
    };
    const context = open();
    for (const [format, line] of Object.entries(lines)) {
      const cell = fc.oneof({ arbitrary: line, weight: 6 }, fc.constantFrom(null, " ", "stray"));
      const property = fc.asyncProperty(line, fc.array(cell, { maxLength: 12 }), async (first, others) => {
        const cells = [first, ...others];
        const options = { corruptRecordColumnName: "bad", rescuedDataColumn: "rest" };
        const reader = context.read.format(format).options(options);
        const asFile = await reader.load(file(cells.join("\n")));
        const parsed = (await table(cells, "string", context).parse("raw", format, options)).drop("n", "raw");
        expect(parsed.schema).to.eql(asFile.schema);
        const rows = await parsed.collect();
        expect(rows).to.have.length(cells.length);
        expect(rows.filter((_, row) => cells[row]?.trim())).to.eql(await asFile.collect());
      });
      await fc.assert(property, { numRuns: 30 });
    }
  });

  it("refuses what it cannot do, and says why", async () => {
    const df = table([cef("spt=1")]);
    for (const format of ["parquet", "arrow", "webhdfs"])
      await failure(df.parse("raw", format), "INVALID_ARGUMENT", /has no decoder of single records/);
    await failure(df.parse("raw", "ceff"), "UNKNOWN_FORMAT", /Did you mean "cef"/);
    await failure(df.parse("row", "cef"), "UNKNOWN_COLUMN", /Did you mean "raw"/);
    await failure(df.parse("n", "cef"), "INVALID_ARGUMENT", /"n" is int, and only a string or binary column/);
    await failure(df.parse("raw"), "INVALID_ARGUMENT", /parse takes a column, the name of a format/);
    await failure(df.parse("raw", "cef", { pivotField: true }), "INVALID_OPTION", /Did you mean "pivotFields"/);
    await failure(df.parse("raw", "cef", { codec: "gzip" }), "INVALID_OPTION", /"compression" is about files/);
    await failure(df.parse("raw", "csv", { header: true }), "INVALID_OPTION", /"header" is about files/);
    await failure(df.parse("raw", "cef", { encoding: "latin1" }), "INVALID_OPTION", /is for binary cells/);
    await failure(df.parse("raw", "cef", { failOn: "any" }), "INVALID_OPTION", /Set it on the read or the context/);
    await failure(
      df.parse("raw", "cef", { maxRecordBytes: 9 }),
      "LIMIT_EXCEEDED",
      /^the column "raw" .* in the cell "CEF:0.*": a record is longer than 9 bytes/,
    );
  });
});

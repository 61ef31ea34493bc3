import { readFileSync } from "node:fs";
import * as apache from "apache-arrow";
import { expect } from "chai";
import fc from "fast-check";
import { createContext } from "headrace";
import { awkwardText, schemas, tables } from "./arbitraries.js";
import { example, headrace } from "./command.js";
import { failure, file, folder, gather, reading } from "./support.js";

let counts;
const context = createContext({ workers: 0, onReport: (report) => (counts = report.counts) });
const read = reading(createContext);

async function written(df, format, options = {}) {
  counts = {};
  return Buffer.concat(await gather(df.write.format(format).options(options).stream()));
}

describe("writing, then reading", () => {
  for (const [format, options, writeOptions] of [
    ["json", {}],
    ["arrow", {}],
    [
      "csv",
      { header: true, nullValue: "NULL", skipEmptyRows: false },
      { header: true, nullValue: "NULL", escapeFormulas: false },
    ],
    [
      "csv",
      { sep: "::", escape: "\\", nullValue: "~" },
      { sep: "::", escape: "\\", nullValue: "~", escapeFormulas: false },
    ],
  ]) {
    it(`gives the same rows in ${format} ${JSON.stringify(options)}`, () =>
      fc.assert(
        fc.asyncProperty(tables(), fc.boolean(), fc.boolean(), async ({ schema, rows }, singleFile, gzip) => {
          const path = `${folder()}/out`;
          await context
            .createDataFrame(rows, schema)
            .write.format(format)
            .options({ ...writeOptions, singleFile, compression: gzip ? "gzip" : "none" })
            .save(path);
          expect(
            await read(path, options, { format, schema: format === "arrow" ? undefined : schema }),
          ).to.deep.include({ rows, counts: {} });
        }),
        { numRuns: 80 },
      ));
  }

  it("gives the same text in CSV with no options but the header", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(
          fc.record({ "a b": fc.option(awkwardText), "c,d": fc.option(awkwardText) }, { noNullPrototype: true }),
        ),
        async (rows) => {
          const bytes = await written(context.createDataFrame(rows, "`a b` string, `c,d` string"), "csv", {
            header: true,
            escapeFormulas: false,
          });
          expect((await read(file(bytes), { header: true }, { format: "csv" })).rows).to.eql(rows);
        },
      ),
    ));

  it("gives the same rows in CEF", () => {
    const header = awkwardText.map((text) => text.replace(/[\r\n]/g, ""));
    const row = fc.record(
      {
        CEFVersion: fc.constantFrom("CEF:0", "CEF:1"),
        DeviceVendor: header,
        DeviceProduct: header,
        DeviceVersion: header,
        SignatureID: header,
        Name: header,
        Severity: header,
        msg: fc.option(awkwardText),
        "ad.x[0]": awkwardText,
        cn1: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
        rt: fc.date({ min: new Date(0), max: new Date("9999"), noInvalidDate: true }),
      },
      { noNullPrototype: true },
    );
    return fc.assert(
      fc.asyncProperty(
        fc.array(row, { minLength: 1 }),
        fc.constantFrom("millis", undefined),
        async (rows, dateFormat) => {
          const bytes = await written(context.createDataFrame(rows), "cef", { nullValue: "~", dateFormat });
          expect((await read(file(bytes), { nullValue: "~", "string.trim": false }, { format: "cef" })).rows).to.eql(
            rows,
          );
        },
      ),
    );
  });

  it("keeps any field's name in JSON", () =>
    fc.assert(
      fc.asyncProperty(tables(schemas(awkwardText)), async ({ schema, rows }) => {
        const bytes = await written(context.createDataFrame(rows, schema), "json", { ignoreNullFields: true });
        expect((await read(file(bytes), {}, { format: "json", schema })).rows).to.eql(rows);
      }),
      { numRuns: 30 },
    ));
});

describe("what is written", () => {
  it("is CEF as the standard has it, or a clear refusal", async () => {
    const df = await context.read.cef(file("x CEF:1|a\\|b|p|v|s|n|5|msg=a\\=b\\\\\\r rt=1710668487120 dpt=-"));
    expect(String(await written(df, "cef"))).to.equal(
      "CEF:1|a\\|b|p|v|s|n|5|msg=a\\=b\\\\\\r rt=Mar 17 2024 09:41:27.120 UTC dpt=-\n",
    );
    await failure(written(df.drop("Name"), "cef"), "INVALID_SCHEMA", /Name is missing/);
    await failure(
      written(await context.read.option("pivotFields", true).cef(file("CEF:0|a|b|c|d|e|f|cs1=x cs1Label=a b")), "cef"),
      "INVALID_SCHEMA",
      /"a b" is not a legal/,
    );
  });

  it("keeps formulas in CSV as text, and counts them", async () => {
    const cells = ["=1+1", "@A1", " -2+3", "+cmd|x", "-", "-1.5e3", "+1 (555) 010-9999", "a=b"];
    const df = context.createDataFrame(
      cells.map((cell) => [cell, -1]),
      "`=s` string, n int",
    );
    expect(String(await written(df, "csv", { header: true })).split("\n")).to.eql([
      "'=s,n",
      "'=1+1,-1",
      "'@A1,-1",
      "' -2+3,-1",
      '"\'+cmd|x",-1',
      "-,-1",
      "-1.5e3,-1",
      "+1 (555) 010-9999,-1",
      "a=b,-1",
      "",
    ]);
    expect(counts).to.eql({ "escaped-formula": 5 });
  });

  it("follows time patterns", async () => {
    const df = context.createDataFrame([["2024-07-01T22:30:00.25Z", "2024-07-01"]], "t timestamp, d date");
    expect(
      String(
        await written(df, "csv", {
          timestampFormat: "EEE d MMM yy h:mm:ss.SS a XXX",
          dateFormat: "dd/MM/yyyy",
          timeZone: "Europe/Berlin",
        }),
      ),
    ).to.equal("Tue 2 Jul 24 12:30:00.25 AM +02:00,01/07/2024\n");
  });

  it("is an Arrow file that Apache Arrow reads by its footer, and the other way round", async () => {
    const rows = Array.from({ length: 20_000 }, (_, n) => ({ n }));
    const reader = apache.RecordBatchReader.from(await written(context.createDataFrame(rows), "arrow")).open();
    expect([reader.numRecordBatches, reader.readRecordBatch(2).get(0).n]).to.eql([3, 16_384]);
    const theirs = apache.tableToIPC(
      apache.tableFromArrays({ word: ["a", "b", "a"], u: Uint32Array.of(1, 2, 2 ** 32 - 1) }),
      "file",
    );
    expect((await read(file(theirs), {}, { format: "arrow" })).rows.at(-1)).to.eql({ word: "a", u: 2n ** 32n - 1n });
    await failure(read(file(theirs.subarray(0, 400)), {}, { format: "arrow" }), "CORRUPT_FILE");
  });
});

describe("headrace convert", () => {
  it("takes the format, the compression and a single file from the output's name", async () => {
    const out = folder();
    expect(
      headrace(["convert", example("firewall.cef"), `${out}/a.tsv.gz`, "--select", "src,dpt", "-n", "1"]),
    ).to.include({ status: 0, stderr: "" });
    expect(
      headrace(["convert", `${out}/a.tsv.gz`, `${out}/b.jsonl`, "-o", "header", "-o", "inferSchema"]).status,
    ).to.equal(0);
    expect(readFileSync(`${out}/b.jsonl`, "utf8")).to.equal('{"src":"192.0.2.44","dpt":443}\n');
    expect(headrace(["convert", example("firewall.cef"), `${out}/b.jsonl`]).stderr).to.match(/already exists/);
    expect(headrace(["convert", example("firewall.cef"), `${out}/c`]).stderr).to.match(/give --to/);
  });

  it("passes an option that only the writer has on to it", () => {
    const input = '{"a":"=1"}';
    expect(headrace(["cat", "-", "--to", "csv"], { input }).stdout).to.equal("a\n'=1\n");
    expect(headrace(["cat", "-", "--to", "csv", "-o", "escapeFormulas=false"], { input }).stdout).to.equal("a\n=1\n");
  });
});

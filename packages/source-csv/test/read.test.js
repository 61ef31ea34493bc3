import { createContext } from "@headrace/core";
import { expect } from "chai";
import fc from "fast-check";
import Papa from "papaparse";
import { failure, file, folder, reading, types } from "../../../test/support.js";

const plugins = [{ kind: "provider", names: ["csv"], module: import.meta.resolve("@headrace/source-csv") }];
const read = reading((options) => createContext({ plugins, ...options }), "csv");
const TYPED = { header: true, inferSchema: true };
const typed = (text, options, settings) => read(file(text), { ...TYPED, ...options }, settings);
const column = async (values, options) => {
  const { df, rows, counts } = await typed(`k;v\n${values.map((value) => `1;${value}`).join("\n")}`, options);
  return [types(df).v, rows.map(({ v }) => v), Object.keys(counts)];
};

describe("reading CSV", () => {
  it("names columns as Spark does, and keeps empty text apart from null", async () => {
    expect((await read(file('a,"",\n'))).rows).to.eql([{ _c0: "a", _c1: "", _c2: null }]);
    expect(Object.keys((await typed("a,A,,b\n1,2,3,4")).rows[0])).to.eql(["a0", "A1", "_c2", "b"]);
  });

  for (const [values, type, expected, options, kinds = []] of [
    [["1", " -2", ""], "int", [1, -2, null]],
    [["1", "3000000000"], "long", [1n, 3000000000n]],
    [["1", "12345678901234567890"], { kind: "decimal", precision: 20, scale: 0 }, ["1", "12345678901234567890"]],
    [["1", "2.5", "NaN", "-Inf", "1e3"], "double", [1, 2.5, NaN, -Infinity, 1000]],
    [["12345678901234567890", "0.5"], "string", ["12345678901234567890", "0.5"]],
    [["1", "007"], "string", ["1", "007"]],
    [["+15555550100"], "string", ["+15555550100"]],
    [["TRUE", "false"], "boolean", [true, false]],
    [["2024-03-17"], "date", [new Date("2024-03-17")]],
    [
      ["2024-03-17", "2024-03-17 10:00:00"],
      "timestamp",
      [new Date("2024-03-16T23:00Z"), new Date("2024-03-17T09:00Z")],
      { timeZone: "Europe/Berlin" },
    ],
    [["1,5", "1.234,25", "7"], "double", [1.5, 1234.25, 7]],
    [["1,234", "7"], "string", ["1,234", "7"], {}, ["ambiguous-column"]],
    [["1,234", "7"], "int", [1234, 7], { decimalSeparator: "." }],
    [["01/02/2024", "13/02/2024"], "date", [new Date("2024-02-01"), new Date("2024-02-13")]],
    [["01/02/2024"], "string", ["01/02/2024"], {}, ["ambiguous-column"]],
    [["01/02/2024"], "date", [new Date("2024-01-02")], { dateFormat: "MM/dd/yyyy" }],
    [["NA", '"NA"'], "string", [null, "NA"], { nullValue: "NA" }],
  ]) {
    it(`infers ${values.join(" ")} ${options ? JSON.stringify(options) : ""}`, async () =>
      expect(await column(values, options)).to.eql([type, expected, kinds]));
  }

  const CLEAN = [
    { id: 1, name: "a, b", n: 2.5 },
    { id: 2, name: "c", n: 3 },
  ];
  for (const [name, text, options, kinds = []] of [
    ["tabs", "id\tname\tn\n1\ta, b\t2.5\n2\tc\t3"],
    ["semicolons and decimal commas", "\ufeffid;name;n\r\n1;a, b;2,5\r\n2;c;3\r\n\x1a"],
    ["Excel's hint", "sep=|\nid|name|n\n1|a, b|2.5\n2|c|3"],
    ["a title", 'Report,,\nMade today\n\nid,name,n\n1,"a, b",2.5\n2,c,3', {}, ["skipped-title"]],
    ["comments", '# it\'s "odd\nid,name,n\n1,"a, b",2.5\n#x\n2,c,3', { comment: "#" }],
    ["empty rows", 'id,name,n\n1,"a, b",2.5\n,,\n2,c,3', { skipEmptyRows: true }],
    ["padding", 'id, name, n\n1, "a, b", 2.5\n2, c, 3', { ignoreLeadingWhiteSpace: true }],
    ["other marks", "id::name::n~1::'a, b'::2.5~2::c::3", { delimiter: "::", quote: "'", lineSep: "~" }],
  ]) {
    it(`reads ${name}`, async () => {
      for (const splitSize of [3, 1000]) {
        const { rows, counts } = await typed(text, options, { splitSize });
        expect([rows, Object.keys(counts)]).to.eql([CLEAN, kinds]);
      }
    });
  }

  it("names the option for a header that looks wrong", async () => {
    expect((await typed("a, b\n1, x")).examples[0].remedy).to.include("ignoreLeadingWhiteSpace");
    expect((await typed("Left,,,Right,\na,b,c,d,e\n1,2,3,4,5")).examples[0].remedy).to.include("skipRows");
  });

  it("takes Spark's backslash escapes on request", async () => {
    expect((await read(file('"a\\"\nb\\\\",c\\'), { escape: "\\" })).rows).to.eql([{ _c0: 'a"\nb\\', _c1: "c\\" }]);
  });

  it("matches files by name, and keeps a row that equals the header", async () => {
    const path = folder({ a: "x,y\n1,2\nx,y", b: "z;X\n3;4" });
    expect((await read(path, { header: true })).rows).to.eql([
      { x: "1", y: "2", z: null },
      { x: "x", y: "y", z: null },
      { x: "4", y: null, z: "3" },
    ]);
    expect((await read(path, { header: true }, { schema: "z int" })).rows.at(-1)).to.eql({ z: 3 });
    expect((await read(path, { header: true }, { schema: "p string, q string" })).rows.at(-1)).to.eql({
      p: "4",
      q: null,
    });
    await failure(
      read(path, { header: true, enforceSchema: false }, { schema: "y int" }),
      "INVALID_SCHEMA",
      /\/b: the header has no column "y"/,
    );
  });

  it("lets a stray quote or a wrong count cost one record", async () => {
    const { rows, counts } = await read(file('a,b\n1,"open\n2,"x"\n3\n4,5,6\n7,8'), {
      header: true,
      corruptRecordColumnName: "raw",
    });
    expect(rows.map(({ a, raw }) => [a, raw])).to.eql([
      ["1", '1,"open'],
      ["2", null],
      ["3", "3"],
      ["4", "4,5,6"],
      ["7", null],
    ]);
    expect(counts).to.eql({ "malformed-record": 3 });
    expect((await read(file('"a\nb",c'), { multiLine: false })).counts).to.have.property("malformed-record");
  });

  it("agrees with Papa Parse's writer at every split size", () => {
    const cell = fc.string({ unit: fc.constantFrom(...'a,"\n\r é') });
    return fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(cell, cell), { minLength: 1 }),
        fc.integer({ min: 1, max: 50 }),
        async (cells, splitSize) => {
          const { rows, counts } = await read(
            file(Papa.unparse([["x", "y"], ...cells], { quotes: true })),
            { header: true },
            { splitSize },
          );
          expect([rows.map(Object.values), counts]).to.eql([cells, {}]);
        },
      ),
    );
  });

  it("cuts any text as bytes just as its parser does", () => {
    const text = fc.string({ unit: fc.constantFrom(...'aé,,""\n N'), minLength: 1, maxLength: 60, size: "max" });
    const settings = { schema: "a string, b string" };
    return fc.assert(
      fc.asyncProperty(text, async (content) => {
        const options = { sep: ",", nullValue: "N" };
        // A limit on values is one of the options that send every record to the parser.
        const [bytes, parser] = [
          await read(file(content), options, settings),
          await read(file(content), { ...options, maxCharsPerColumn: 99 }, settings),
        ];
        expect([bytes.rows, bytes.counts]).to.eql([parser.rows, parser.counts]);
      }),
    );
  });
});

import { createContext, schemaToDDL } from "@headrace/core";
import { expect } from "chai";
import { file, reading } from "../../../test/support.js";

const plugins = [{ kind: "provider", names: ["json"], module: import.meta.resolve("@headrace/source-json") }];
const read = reading((options) => createContext({ plugins, ...options }), "json");

describe("reading JSON", () => {
  const values = [
    { b: ']}\\"', a: [{ k: true }] },
    { b: "é", a: [] },
  ];
  for (const [name, text] of Object.entries({
    lines: values.map((value) => JSON.stringify(value)).join("\r\n"),
    "an array on one line": JSON.stringify(values),
    "arrays on lines": values.map((value) => JSON.stringify([value])).join("\n"),
    "an array among lines": `${JSON.stringify(values[0])}\n${JSON.stringify([values[1]])}`,
    "a pretty array": `\ufeff${JSON.stringify(values, null, 2)}`,
    "pretty documents": values.map((value) => JSON.stringify(value, null, "\t")).join("\n"),
    "UTF-16": Buffer.from(`\ufeff${JSON.stringify(values, null, 1)}`, "utf16le"),
  })) {
    it(`tells ${name} by itself`, async () =>
      expect(await read(file(text), {}, { splitSize: 5 })).to.deep.include({ rows: values, counts: {} }));
  }

  for (const [cells, ddl, expected, options] of [
    [["9007199254740993", "null"], "long", [9007199254740993n, null]],
    [["1", "123456789012345678901"], "decimal(21,0)", ["1", "123456789012345678901"]],
    [["1.0", "2"], "double", [1, 2]],
    [["NaN", "-Infinity", "Infinity", "2"], "double", [NaN, -Infinity, Infinity, 2]],
    [["1.5", "NaN"], "double", [1.5, NaN], { prefersDecimal: true }],
    [['[NaN, 1.10, "NaN, \\"NaN]"]', "true"], "string", ['[NaN,1.10,"NaN, \\"NaN]"]', "true"]],
    [["9007199254740993", "0.5"], "string", ["9007199254740993", "0.5"]],
    [["1.50", "20"], "decimal(4,2)", ["1.50", "20.00"], { prefersDecimal: true }],
    [['{"n": [1.10, 12345678901234567890]}', "true"], "string", ['{"n":[1.10,12345678901234567890]}', "true"]],
    [
      ['{"z":1,"e":{}}', '{"__proto__":[]}'],
      "struct<__proto__: array<string>, z: long>",
      JSON.parse('[{"__proto__":null},{"__proto__":[]}]').map((row, index) =>
        Object.assign(row, { z: index ? null : 1n }),
      ),
    ],
    [['"2024-03-17T10:00:00Z"'], "timestamp", [new Date("2024-03-17T10:00Z")], { inferTimestamp: true }],
  ]) {
    it(`infers ${cells.join(" ")}`, async () => {
      const { df, rows, counts } = await read(file(cells.map((cell) => `{"v": ${cell}}`).join("\n")), options);
      expect([schemaToDDL(df.schema), rows.map(({ v }) => v), counts]).to.eql([`v ${ddl}`, expected, {}]);
    });
  }

  it("keeps bad records in _corrupt_record", async () => {
    const deep = `{"a":${"[".repeat(200)}${"]".repeat(200)}}`;
    const { rows } = await read(file(`{"a": 1\n{"a": 2}\n7\n${deep}`));
    expect(rows).to.eql([
      { a: null, _corrupt_record: '{"a": 1' },
      { a: 2n, _corrupt_record: null },
      { a: null, _corrupt_record: "7" },
      { a: null, _corrupt_record: deep },
    ]);
  });

  it("notices an array that is cut between elements", async () => {
    expect(await read(file('[{"a":"x"},\n'))).to.deep.include({ rows: [{ a: "x" }], counts: { "skipped-bytes": 1 } });
  });

  it("rescues what a schema has no place for", async () => {
    const { rows } = await read(
      file('{"a":[1,2],"b":{"c":12345678901234567890}}'),
      { rescuedDataColumn: "rest" },
      { schema: "a struct<x: int, y: int>" },
    );
    expect(rows).to.eql([{ a: null, rest: '{"b":{"c":12345678901234567890},"a":"[1,2]"}' }]);
  });
});

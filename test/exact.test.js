// Values that a type cannot hold as they were written are kept or reported.
import { expect } from "chai";
import { createContext, timePatternParser } from "headrace";
import { file, folder, reading, types } from "./support.js";

const read = reading(createContext);
const RESCUE = { rescuedDataColumn: "rest" };
const csv = (values, options, schema) =>
  read(
    file(`v\n${values.join("\n")}`),
    { header: true, inferSchema: true, ...RESCUE, ...options },
    { format: "csv", schema },
  );
const json = (values, options, schema) =>
  read(file(values.map((value) => `{"v":${value}}`).join("\n")), { ...RESCUE, ...options }, { format: "json", schema });
const rescued = ({ rows, counts }) => [rows.map(({ rest }) => rest && JSON.parse(rest).v), counts];
const CHANGED = { "changed-value": 1 };

describe("a number with more digits than a double", () => {
  // The shortest form, C's %.17g and NumPy's %.18e all name a double exactly.
  const exact = ["0.30000000000000004", "0.10000000000000001", "1.000000000000000056e-01", "1.50000000000000000000"];

  for (const value of ["1234567890123456.78", "3.14159265358979323846", "1e-400"]) {
    it(`is reported and rescued: ${value}`, async () => {
      for (const load of [csv, json])
        expect(rescued(await load([...exact, value]))).to.eql([[...exact.map(() => null), value], CHANGED]);
      const cef = await read(file(`CEF:0|v|p|1|s|n|3|cfp1=${value}`), {}, { format: "cef" });
      expect(cef.counts).to.eql(CHANGED);
    });
  }

  it("is kept by a decimal", async () => {
    const { rows, counts } = await json(["1234567890123456.78"], { prefersDecimal: true });
    expect([rows[0].v, counts]).to.eql(["1234567890123456.78", {}]);
  });
});

describe("a time with nanoseconds", () => {
  const times = ["2024-03-17T10:00:00.123456000Z", "2024-03-17T10:00:00.123456789Z"];

  it("is reported and rescued", async () => {
    const expected = [[null, times[1]], CHANGED];
    expect(rescued(await csv(times))).to.eql(expected);
    expect(rescued(await csv(times, { timestampFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSSSSX" }))).to.eql(expected);
    expect(
      rescued(
        await json(
          times.map((time) => `"${time}"`),
          { inferTimestamp: true },
        ),
      ),
    ).to.eql(expected);
  });

  it("keeps its microseconds as a number of seconds", async () => {
    const result = await json(["1.0005", "-0.000001", "1710669600.123456789"], {}, "v timestamp");
    expect(rescued(result)).to.eql([[null, null, "1710669600.123456789"], CHANGED]);
    expect([...(await result.df.toArrow()).getChild("v").data[0].values]).to.eql([
      1_000_500n,
      -1n,
      1_710_669_600_123_456n,
    ]);
  });
});

describe("a code that sampling missed", () => {
  it("is reported and rescued, unless the user asked for a number", async () => {
    const sampled = { samplingRatio: 0.1 };
    expect(rescued(await csv(["1", "007", "+15"], sampled))).to.eql([[null, "007", "+15"], { "changed-value": 2 }]);
    expect(rescued(await json(["1", '"007"'], sampled))).to.eql([[null, "007"], CHANGED]);
    expect((await csv(["1", "007"], sampled, "v int")).counts).to.eql({});
  });
});

describe("a repeated JSON key", () => {
  it("is reported at any depth, and its earlier values are rescued", async () => {
    const text = '{"a":1, "s":"\\": ,", "o":[{"k":{"x":1}, "\\u006b" :2}], "a":[3], "a":4}\n{"a":5,"s":"\\"a\\":"}';
    const { rows, counts } = await read(file(text), RESCUE, { format: "json" });
    expect(rows.map(({ a, rest }) => [a, JSON.parse(rest)])).to.eql([
      [4n, { "o.k": { x: 1 }, a: [1, [3]] }],
      [5n, null],
    ]);
    expect(counts).to.eql({ "duplicate-field": 3 });
  });
});

describe("half of a surrogate pair in JSON", () => {
  it("is reported and rescued", async () =>
    expect(rescued(await json(['"\\ud83d"', '"😀"']))).to.eql([["\ud83d", null], CHANGED]));
});

describe("a time pattern", () => {
  for (const [pattern, text, expected] of [
    ["yyyyMMdd", "202411", undefined],
    ["yyyyMMdd", "2024111", undefined],
    ["yyyyMMdd", "20241101", { month: 11, day: 1 }],
    ["yyyyMMdd[HHmm]", "20241101930", undefined],
    ["Hmm", "930", { hour: 9, minute: 30 }],
    ["dd/MM/yyyy", "1/2/2024", { month: 2, day: 1 }],
    ["ddMMMyyyy", "1Feb2024", { month: 2, day: 1 }],
    ["HH:mm a", "01:00 PM", undefined],
  ]) {
    it(`${pattern} ${expected ? "reads" : "refuses"} ${text}`, () => {
      const parts = timePatternParser(pattern)(text);
      if (expected) expect(parts).to.include(expected);
      else expect(parts).to.equal(undefined);
    });
  }
});

describe("a CSV header", () => {
  const load = (content, options, schema) =>
    read(typeof content === "object" && !Buffer.isBuffer(content) ? folder(content) : file(content), options, {
      format: "csv",
      schema,
    });
  const AUTO = { header: "auto" };

  it("that was not declared is a row, with a report that names the option", async () => {
    const { rows, examples } = await load("name,age\nAda,36\nAlan,41\n");
    expect([rows[0], examples.map(({ kind }) => kind)]).to.eql([{ _c0: "name", _c1: "age" }, ["odd-header"]]);
    expect(examples[0].remedy).to.include("header=true");
    expect((await load("name,age\nAda,36\n", {}, "name string, age string")).counts).to.eql({ "odd-header": 1 });
    expect((await load("name,age\nAda,36\n", { header: false })).counts).to.eql({});
    expect((await load("Ada,NA\nAlan,41\n")).counts).to.eql({});
  });

  for (const [text, names, kinds] of [
    ["name,age\nAda,36\n", ["name", "age"], []],
    ["when;host\n2024-03-17 10:00:00;a\n", ["when", "host"], []],
    ["Report\nname,age\nAda,36\nAlan,41\n", ["name", "age"], ["skipped-title"]],
    ["Ada,36\nAlan,41\n", ["_c0", "_c1"], []],
    ["Ada,London\nAlan,London\n", ["_c0", "_c1"], []],
    ["name,city\nAda,London\n", ["name", "city"], ["odd-header"]],
  ]) {
    it(`is ${names[0] === "_c0" ? "not " : ""}found by header=auto in ${JSON.stringify(text)}`, async () => {
      const { df, counts } = await load(text, AUTO);
      expect([Object.keys(types(df)), Object.keys(counts)]).to.eql([names, kinds]);
    });
  }

  it("is found in each file, and names the columns of files without one", async () => {
    const { rows } = await load(
      { a: "Ada,36\n", b: "name,age\nAlan,41\n", c: "age,name\n85,Grace\n" },
      { ...AUTO, inferSchema: true },
    );
    expect(rows).to.eql([
      { name: "Ada", age: 36 },
      { name: "Alan", age: 41 },
      { name: "Grace", age: 85 },
    ]);
  });

  it("that is not UTF-8 is read as Windows-1252, with a report", async () => {
    const { rows, counts } = await load(Buffer.from("Gr\xf6\xdfe,\x80\n1,2\n", "latin1"), { header: true });
    expect([Object.keys(rows[0]), counts]).to.eql([["Größe", "€"], { "legacy-encoding": 1 }]);
  });
});

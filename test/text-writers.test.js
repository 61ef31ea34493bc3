// The kernels that write JSON Lines and CSV, against plain writers that work on rows.
import csvFormat from "@headrace/source-csv";
import jsonFormat from "@headrace/source-json";
import { expect } from "chai";
import fc from "fast-check";
import { createContext } from "headrace";
import { awkwardText, schemas, tables } from "./arbitraries.js";
import { failure, gather } from "./support.js";

const reports = [];
const context = createContext({ workers: 0, onReport: (report) => reports.push(report) });

async function written(rows, schema, format, options = {}) {
  const stream = context.createDataFrame(rows, schema).write.format(format).options(options).stream();
  return Buffer.concat(await gather(stream)).toString();
}

function realText(value) {
  if (Object.is(value, -0)) return "-0.0";
  return /^-?\d+$/.test(String(value)) ? `${value}.0` : String(value);
}

function shortestFloat(float) {
  const candidates = Array.from({ length: 9 }, (_, index) => Number(float.toPrecision(index + 1)));
  return float === 0 ? float : (candidates.find((short) => Math.fround(short) === float) ?? float);
}

function scalarText(type, value) {
  if (type === "binary") return Buffer.from(value).toString("hex");
  if (type === "timestamp") return value.toISOString();
  if (type === "date") return value.toISOString().split("T")[0];
  if (type === "float") return realText(shortestFloat(value));
  return type === "double" ? realText(value) : String(value);
}

function json(type, value, style = { string: JSON.stringify }) {
  if (value === null) return "null";
  if (type.element) return `[${value.map((element) => json(type.element, element, style))}]`;
  if (type.fields) {
    const kept = type.fields.filter(({ name }) => value[name] !== null || !style.ignoreNullFields);
    return `{${kept.map((field) => `${JSON.stringify(field.name)}:${json(field.type, value[field.name], style)}`)}}`;
  }
  if (type === "string") return style.string(value);
  const text = scalarText(type, value);
  return ["binary", "date", "timestamp"].includes(type) || /NaN|Infinity/.test(text) ? `"${text}"` : text;
}

function safeString(text) {
  const short = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };
  const escape = (char) => short[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `"${text.replace(/[\p{Cc}"\\]/gu, escape)}"`;
}

function jsonLines(rows, schema, { ignoreNullFields } = {}) {
  return rows.map((row) => `${json(schema, row, { string: safeString, ignoreNullFields })}\n`).join("");
}

function csvText(type, value, options) {
  if (type.element || type.fields) return json(type, value);
  if (type !== "string") return scalarText(type, value).replace("Infinity", "Inf");
  const started = options.ignoreLeadingWhiteSpace ? value.trimStart() : value;
  const text = options.ignoreTrailingWhiteSpace ? started.trimEnd() : started;
  const isFormula = /^[\t\r]/.test(text) || /^[=+@＝-]/.test(text.trimStart());
  const isHarmless = /^(-|[+-](\d[\d,]*\.?\d*|\.\d+)|\+\d[\d .-]{5,24})$/.test(text);
  return options.escapeFormulas !== false && isFormula && !isHarmless ? `'${text}` : text;
}

function csv(rows, { fields }, options = {}) {
  const { sep = ",", quote = '"', escape = quote, lineSep = "\n", nullValue = "", emptyValue, quoteAll } = options;
  function enclose(text) {
    if (text === "" && emptyValue !== undefined) return emptyValue;
    const hasRisky = [...`${sep}${lineSep}${quote}\r\n\t;|`].some((char) => text.includes(char));
    const misleads = ["", nullValue].includes(text) || /^( |#|\ufeff|sep=)| $/.test(text);
    if (!quoteAll && !hasRisky && !misleads) return text;
    return quote + [...text].map((char) => (char === quote || char === escape ? escape + char : char)).join("") + quote;
  }
  const cell = (type, value) => (value === null ? nullValue : enclose(csvText(type, value, options)));
  const line = (row) => fields.map(({ name, type }) => cell(type, row[name])).join(sep) || enclose("");
  return rows.map((row) => line(row) + lineSep).join("");
}

const csvOptions = fc.record(
  {
    sep: fc.constantFrom(";", "||", ".", "-", "£"),
    quote: fc.constant("'"),
    escape: fc.constant("\\"),
    lineSep: fc.constantFrom("\r\n", "Z"),
    nullValue: fc.constantFrom("a", "0", "true", "[]"),
    emptyValue: fc.constantFrom("", "EMPTY"),
    quoteAll: fc.boolean(),
    escapeFormulas: fc.boolean(),
    ignoreLeadingWhiteSpace: fc.boolean(),
    ignoreTrailingWhiteSpace: fc.boolean(),
  },
  { requiredKeys: [] },
);

const columnsOf = (...types) => ({ fields: types.map((type, index) => ({ name: `c${index}`, type, nullable: true })) });

async function expectBoth(rows, schema, options) {
  for (const ignoreNullFields of [false, true]) {
    const lines = await written(rows, schema, "json", { ignoreNullFields });
    expect(lines).to.equal(jsonLines(rows, schema, { ignoreNullFields }));
  }
  expect(await written(rows, schema, "csv", options)).to.equal(csv(rows, schema, options));
}

function expectColumn(type, values, options) {
  const rows = values.map((c0) => ({ c0, c1: [c0] }));
  return expectBoth(rows, columnsOf(type, { kind: "array", element: type }), options);
}

/** Gives a writer one cell of raw bytes, as a careless plugin might. */
function encodeCell({ writer }, values) {
  const schema = columnsOf("string");
  const column = { length: 1, offsets: Int32Array.of(0, values.length), values };
  const options = { quote: '"', nullValue: "", escapeFormulas: false, timeZone: "UTC" };
  return writer.createEncoder(schema, options).encode({ schema, numRows: 1, columns: [column] });
}

describe("the text writers", () => {
  after(() => context.close());

  it("write any schema under any options", () => {
    const named = schemas(awkwardText.filter((name) => name !== ""));
    const property = fc.asyncProperty(tables(named), csvOptions, ({ rows, schema }, options) =>
      expectBoth(rows, schema, options),
    );
    return fc.assert(property, { numRuns: 200 });
  });

  it("escape, trim, defuse and quote strings of any length", async () => {
    const parts = [
      ...' "\\,=+-@#.1\t\b\f\x7f\x85\xa0é\u3000あ\ufeff＝',
      "sep=",
      "plain",
      "thirty-one bytes of a plain text",
    ];
    const texts = fc.sample(fc.string({ unit: fc.constantFrom(...parts), maxLength: 5 }), 1000);
    for (const options of [{}, ...fc.sample(csvOptions, 10)]) await expectColumn("string", texts, options);
  });

  it("leave numbers and telephone numbers as they are, and defuse their look-alikes", async () => {
    const harmless = ["-", "-1", "+1.", "-2.50", "+1 (5) ", "+1 555-0100", `+1${"-0".repeat(12)}`];
    const formulas = ["+", "-1-1", "+1.2.3", "-1 555-0100", "+(1) 555", "+1 555+0100", `+1${"-0".repeat(12)}0`];
    const rows = [...harmless, ...formulas].map((text) => [text]);
    const lines = (await written(rows, "a string", "csv")).replaceAll('"', "").split("\n");
    expect(lines).to.deep.equal([...harmless, ...formulas.map((text) => `'${text}`), ""]);
  });

  it("give doubles and floats their fewest digits", async () => {
    const powers = Array.from({ length: 2100 }, (_, index) => [
      2 ** (index - 1075),
      Number(`3e${(index % 640) - 325}`),
    ]);
    const scaled = fc.tuple(fc.maxSafeInteger(), fc.nat(110)).map(([digits, shift]) => digits * 2 ** (12 - shift));
    const short = fc.tuple(fc.integer(), fc.nat(16)).map(([digits, places]) => digits / 10 ** places);
    const halfway = [2 ** 20 + 0.25, 2 ** 20 + 0.75, 2 ** 49 + 0.25, 2 ** 49 + 0.75];
    const values = [...powers.flat(), ...halfway, ...fc.sample(fc.oneof(scaled, short, fc.double()), 3000)];
    await expectColumn("double", values);
    await expectColumn("float", values.map(Math.fround));
  });

  it("write times at the ends of months, and of the years that have four digits", async () => {
    const years = ["-000001", "0000", "0001", "1900", "1969", "1970", "2000", "2024", "2100", "9999", "+010000"];
    const starts = years.flatMap((year) => ["01", "03", "08"].map((month) => Date.parse(`${year}-${month}-01T00:00Z`)));
    const around = (step) => starts.flatMap((start) => [new Date(start - step), new Date(start)]);
    await expectColumn("timestamp", around(1));
    await expectColumn("date", around(86_400_000));
    const micros = await written([[-1n], [1_000_020n]], "t timestamp", "csv");
    expect(micros).to.equal("1969-12-31T23:59:59.999999Z\n1970-01-01T00:00:01.000020Z\n");
  });

  it("pad a small decimal with zeros, and carry past 64 bits", async () => {
    const small = ["0", "1", "9".repeat(38), "18446744073709551616"].map((digits) => `0.${digits.padStart(38, "0")}`);
    await expectColumn({ kind: "decimal", precision: 38, scale: 38 }, [...small, `-${small[1]}`, `-${small[3]}`]);
  });

  it("write a wide and sparse batch", () => {
    const schema = columnsOf(...Array.from({ length: 300 }, (_, index) => (index % 2 ? "string" : "int")));
    const cell = (row, index) => ((row + index) % 97 > 0 ? null : index % 2 ? `r${row}` : row);
    const row = (number) => Object.fromEntries(schema.fields.map(({ name }, index) => [name, cell(number, index)]));
    const rows = Array.from({ length: 1100 }, (_, number) => row(number));
    return expectBoth(rows, schema, { nullValue: "NULL" });
  });

  it("write huge cells among small ones", async () => {
    await expectColumn("string", ["a", '"\x01é'.repeat(100_000), null, "b".repeat(600_000), "c"]);
    await expectColumn("binary", [Buffer.from("a"), Buffer.alloc(400_000, "xyz"), null]);
  });

  it("write CSV as UTF-8, whatever bytes a string has", () => {
    for (const hex of "80 c0af c3 e09f80 e38141 eda080 f08f8080 f09f98 f4908080 f5808080 ed9fbf f48fbfbf".split(" ")) {
      const bytes = Buffer.from(`61${hex}`, "hex");
      expect(encodeCell(csvFormat, bytes), hex).to.deep.equal(Buffer.from(`${bytes}\n`));
    }
  });

  it("refuse a row of more than 512 MiB", async () => {
    const cell = new Uint8Array(2 ** 29 + 1);
    for (const format of [csvFormat, jsonFormat])
      await failure(() => encodeCell(format, cell), "LIMIT_EXCEEDED", /512 MiB/);
  });

  it("report formulas in the order of the file", async () => {
    reports.length = 0;
    const rows = [
      ["-1", "=A1"],
      ["@B2", "-"],
    ];
    expect(await written(rows, "a string, b string", "csv")).to.equal("-1,'=A1\n'@B2,-\n");
    expect(reports[0].counts).to.deep.equal({ "escaped-formula": 2 });
    expect(reports[0].examples.map(({ message }) => message.split(" was")[0])).to.deep.equal([
      '"=A1" in "b"',
      '"@B2" in "a"',
    ]);
  });
});

// The kernels of CSV and JSON read what is usual, and TypeScript the rest. Each input here is read twice: as it is,
// and in a form that means the same but that no kernel takes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { createContext } from "headrace";
import { Random } from "../fuzz/random.js";
import { failure, folder } from "../support.js";
import { NUMBERS, TEXTS, truth } from "./awkward-values.js";

const TYPES = ["int", "long", "double", "date", "timestamp", "boolean", "float", "decimal(20,3)"];
const TIME_ZONES = ["-03:30", "Europe/Berlin"];
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const quotedText = (make) => (random) => JSON.stringify(make(random));

/** Rows as JSON text, which keeps the microseconds that a Date would drop. */
async function exactRows(df) {
  const path = join(folder(), "rows.json");
  await df.write.format("json").option("singleFile", true).save(path);
  return readFileSync(path, "utf8").split("\n");
}

async function outcome(format, text, { schema, keep = () => true, rowsOf = (df) => df.collect(), ...options }) {
  let report = { counts: {}, examples: [] };
  const context = createContext({ workers: 0, onReport: (given) => (report = given) });
  const reader = context.read.format(format).options(options);
  const df = await (schema ? reader.schema(schema) : reader).load(Buffer.from(text));
  const names = df.schema.fields.map(({ name }) => name).filter((name, index) => index === 0 || keep(name));
  const rows = await rowsOf(df.select(...names));
  await context.close();
  const examples = report.examples.map(({ kind, line, message }) => [kind, line, message]);
  return { schema: df.schema, rows, counts: report.counts, examples };
}

/** Mostly from one of the makers, and now and then from another. */
function mixed(random, makers) {
  const [usual, rare] = [random.pick(makers), random.pick(makers)];
  const odds = random.pick([20, 1e9]);
  return () => (random.oneIn(odds) ? rare : usual)(random);
}

describe("the kernel that reads CSV", () => {
  const MAKERS = [...Object.values(NUMBERS), TEXTS.date, TEXTS.time, TEXTS.almost, truth];
  const table = (rows, padding) => rows.map((row) => row.map((cell) => cell + padding).join(";")).join("\n");

  it("infers the types that TypeScript infers", async () => {
    const random = new Random("csv types");
    const columns = many(400, () =>
      mixed(
        random,
        MAKERS.filter((make) => make !== TEXTS.almost),
      ),
    );
    const rows = many(40, () => columns.map((make) => make()));
    const options = { sep: ";", header: false, inferSchema: true, rowsOf: () => [] };
    const { schema } = await outcome("csv", table(rows, ""), options);
    expect(schema).to.eql((await outcome("csv", table(rows, " "), options)).schema);
    expect(schema.fields.map(({ type }) => type)).to.include.members(TYPES.slice(0, 6));
  });

  for (const timeZone of [undefined, ...TIME_ZONES]) {
    it(`converts values as TypeScript does, in ${timeZone ?? "UTC"}`, async () => {
      const random = new Random(`csv values ${timeZone}`);
      const rows = many(2000, () => Array(TYPES.length).fill(random.pick(MAKERS)(random).trim()));
      const schema = TYPES.map((type, index) => `c${index} ${type}`).join(", ");
      const options = { sep: ";", header: false, schema, rowsOf: exactRows, ...(timeZone && { timeZone }) };
      const fast = await outcome("csv", table(rows, ""), options);
      const general = await outcome("csv", table(rows, " "), options);
      expect(fast.counts).to.eql(general.counts);
      fast.rows.forEach((row, index) => expect(row, rows[index]?.[0]).to.equal(general.rows[index]));
    });
  }
});

describe("the kernel that reads JSON", () => {
  const MAKERS = [...Object.values(NUMBERS), ...Object.values(TEXTS).map(quotedText), quotedText(NUMBERS.int), truth];
  const KEYS = [
    "a",
    "b",
    "a.b",
    "é",
    "__proto__",
    "1",
    'q"',
    "a key of more than 16 bytes",
    "a key of more than 16 bits",
  ];
  const ODDITIES = [
    "NaN",
    '"\\ud800"',
    '"\\ud83d\\ude00\\/\\b"',
    '""',
    "{}",
    "[[]]",
    '{"z":1}',
    '{"z":1,"z":2}',
    "[true]",
  ];
  /** Nested too deep for the kernel, yet so hollow that it gives no column and no report. */
  const TOO_DEEP = `"~":${'{"~":'.repeat(40)}{}${"}".repeat(40)}`;
  const escaped = (text) =>
    text.replace(/[é水a-]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);

  /** A maker of values, and a type that suits some of them. */
  function shape(random, depth) {
    const choice = depth > 2 ? 0 : random.below(5);
    if (choice < 3) return { type: random.pick([...TYPES, "string", "string"]), make: mixed(random, MAKERS) };
    if (choice === 4) return objectShape(random, depth + 1);
    const element = shape(random, depth + 1);
    return { type: `array<${element.type}>`, make: () => `[${many(random.below(4), () => valueOf(random, element))}]` };
  }

  function objectShape(random, depth) {
    const members = KEYS.filter((_, index) => index === 0 || random.oneIn(3)).map((key) => [key, shape(random, depth)]);
    const fields = members.map(([key, { type }]) => `\`${key}\` ${type}`).join(", ");
    function member([key, value]) {
      const name = JSON.stringify(key);
      return `${random.oneIn(20) ? escaped(name) : name}${random.pick([":", ":", ": ", " :"])}${valueOf(random, value)}`;
    }
    return { fields, type: `struct<${fields}>`, make: () => `{${members.filter(() => !random.oneIn(6)).map(member)}}` };
  }

  function valueOf(random, { make }) {
    if (random.oneIn(200)) return random.pick(ODDITIES);
    const text = random.oneIn(6) ? "null" : make();
    return text[0] === '"' && !text.includes("\\") && random.oneIn(5) ? escaped(text) : text;
  }

  it("gives the schemas, rows and reports that TypeScript gives", async () => {
    for (let seed = 0; seed < 50; seed++) {
      const random = new Random(`json ${seed}`);
      const root = objectShape(random, 0);
      const records = many(40, root.make);
      const dropped = KEYS.filter(() => random.oneIn(5));
      const options = {
        ...random.options({
          schema: [root.fields],
          inferTimestamp: [true],
          prefersDecimal: [true],
          primitivesAsString: [true],
          samplingRatio: [0.2],
          timeZone: TIME_ZONES,
        }),
        rescuedDataColumn: "rescued",
        keep: (name) => !dropped.includes(name),
      };
      const deep = records.map((record) => `${record.slice(0, -1)}${record === "{}" ? "" : ","}${TOO_DEEP}}`);
      const expected = await outcome("json", deep.join("\n"), options);
      expect(await outcome("json", records.join("\n"), options), `seed ${seed}`).to.eql(expected);
    }
  });

  it("takes a record for malformed just when JSON.parse does", async () => {
    const random = new Random("json damage");
    const sound = '{"a":[-1.5e+3,0,true,false,null,{"b":"x\\n\\u00e9"}], "c" : {}}';
    const lines = many(20_000, (index) => {
      if (index % 5 > 0) return sound;
      const at = 1 + random.below(sound.length - 1);
      return sound.slice(0, at) + random.pick([...'"\\{}[]:,0.-+eu \t\x01', ""]) + sound.slice(at + random.below(2));
    });
    const isMalformed = (line) => {
      try {
        return !JSON.parse(line);
      } catch {
        return true;
      }
    };
    const context = createContext({ workers: 0, onReport() {} });
    const reader = context.read.format("json").options({ multiLine: false, corruptRecordColumnName: "raw" });
    const df = await reader.schema("a string, c string").load(Buffer.from(lines.join("\n")));
    const rows = await df.select("raw").collect();
    expect(rows.map(({ raw }) => raw).filter(Boolean)).to.eql(lines.filter(isMalformed));
    await context.close();
  });

  it("says which record has lists that are too large", async () => {
    const fields = many(2000, (index) => `k${index} long`).join(", ");
    const lines = [...Array(9).fill('{"l":[{}]}'), `{"l":[${Array(10_001).fill("{}")}]}`];
    const context = createContext({ workers: 0 });
    const df = await context.read
      .format("json")
      .schema(`l array<struct<${fields}>>`)
      .load(Buffer.from(lines.join("\n")));
    await failure(df.collect(), "LIMIT_EXCEEDED", /line 10: this record's lists would take/);
    await context.close();
  });
});

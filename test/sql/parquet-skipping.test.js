import { expect } from "chai";
import fc from "fast-check";
import { col, createContext } from "headrace";
import { failure, folder } from "../support.js";
import { BYTE_ARRAY, DOUBLE, FIXED, INT32, INT64, OPTIONAL, REQUIRED } from "./parquet-files.js";
import { columnFile, doubles, group, ints, leaf, longs, page, parquetFile, strings } from "./parquet-files.js";

const [whole, inSplits] = [{}, { splitSize: 1 }].map((settings) =>
  createContext({ workers: 0, onReport() {}, ...settings }),
);
const text = (value) => Buffer.from(value);
const column = (type, annotation) => leaf("v", type, OPTIONAL, annotation);

/** Each has its values in their order, with NaN apart. */
const KINDS = {
  int: { column: column(INT32), values: [-2, 0, 1, 5], bound: ints, plain: ints },
  unsigned: { column: column(INT32, { 6: 13 }), values: [0, 1, 2 ** 31, 2 ** 32 - 1], bound: ints, plain: ints },
  long: { column: column(INT64), values: [-(2n ** 63n), 0n, 2n ** 53n, 2n ** 53n + 1n], bound: longs, plain: longs },
  double: { column: column(DOUBLE), values: [-Infinity, -0, 0, 1.5, NaN], bound: doubles, plain: doubles },
  string: {
    column: column(BYTE_ARRAY, { 6: 0 }),
    values: ["", "a", "ab", "é", "\uffff", "😀"],
    bound: text,
    plain: strings,
  },
};

function fileOf({ column: element, values, bound, plain }, groups) {
  const rowGroups = groups.map((cells) => {
    const present = cells.filter((cell) => cell !== null);
    const sorted = values.filter((value) => !Number.isNaN(value) && present.some((cell) => Object.is(cell, value)));
    const statistics = {
      3: BigInt(cells.length - present.length),
      ...(sorted.length > 0 && { 5: bound(sorted.at(-1)), 6: bound(sorted[0]) }),
    };
    const pages = page(cells.length, plain(...present), { definitions: cells.map((cell) => Number(cell !== null)) });
    return { rows: cells.length, chunks: [{ pages, statistics }] };
  });
  return parquetFile([element], rowGroups);
}

function conditionsOn(values) {
  const value = fc.constantFrom(...values);
  const ops = [
    "eq",
    "ne",
    "lt",
    "lte",
    "gt",
    "gte",
    ...(typeof values[0] === "string" ? ["startsWith", "contains"] : []),
  ];
  return fc.letrec((tie) => ({
    condition: fc.oneof(
      { maxDepth: 2 },
      fc.tuple(fc.constantFrom(...ops), value).map(([op, operand]) => col("v")[op](operand)),
      fc.constantFrom(col("v").isNull(), col("v").isNotNull()),
      fc.tuple(value, value).map((operands) => col("v").isIn(operands)),
      tie("condition").map((inner) => inner.not()),
      fc.tuple(tie("condition"), fc.constantFrom("and", "or"), tie("condition")).map(([a, op, b]) => a[op](b)),
    ),
  })).condition;
}

/** A file whose only page is damaged, so that an action fails unless it is skipped. */
function damagedFile(element, statistics, footer) {
  return parquetFile([element], [{ rows: 2, chunks: [{ pages: Buffer.alloc(9, 0xff), statistics }] }], footer);
}

describe("skipping the row groups of Parquet", function () {
  this.timeout(60_000);
  after(() => Promise.all([whole.close(), inSplits.close()]));

  for (const [name, kind] of Object.entries(KINDS)) {
    it(`loses no ${name} that a filter keeps`, () => {
      const groups = fc.array(fc.array(fc.constantFrom(null, ...kind.values), { minLength: 1, maxLength: 3 }), {
        minLength: 8,
      });
      const property = fc.asyncProperty(
        groups,
        conditionsOn(kind.values),
        fc.constantFrom(whole, inSplits),
        async (cells, condition, context) => {
          const df = await context.read.parquet(fileOf(kind, cells));
          // No filter is pushed past a limit.
          expect(await df.filter(condition).collect()).to.eql(await df.limit(1000).filter(condition).collect());
        },
      );
      return fc.assert(property, { numRuns: 40 * Number(process.env.PROPERTY_SCALE ?? 1) });
    });
  }

  const v = col("v");
  const INT = column(INT32);
  const TEXT = column(BYTE_ARRAY, { 6: 0 });
  const NESTED = group("s", OPTIONAL, undefined, INT);
  const DECIMAL = column(FIXED, { 2: 1, 6: 5, 7: 1, 8: 2 });
  const NANOS = column(INT64, { 10: { 8: { 1: false, 2: { 3: {} } } } });
  const between = (min, max) => ({ 3: 0n, 5: max, 6: min });
  const ONE_TO_FIVE = between(ints(1), ints(5));
  const NO_ORDERS = { 7: undefined };
  const countOf = async (context, [element, statistics, condition, { footer, schema } = {}]) => {
    const reader = schema ? context.read.schema(schema) : context.read;
    return (await reader.parquet(damagedFile(element, statistics, footer))).filter(condition).count();
  };

  for (const [what, ...setting] of [
    ["a number above the greatest", INT, ONE_TO_FIVE, v.gt(5)],
    ["numbers on both sides", INT, ONE_TO_FIVE, v.isIn([0, 6]).or(v.lt(1))],
    ["nulls where there is none", INT, ONE_TO_FIVE, v.isNull()],
    ["values where all are null", INT, { 3: 2n }, v.ne(1)],
    ["a field of a struct", NESTED, ONE_TO_FIVE, col("s.v").eq(6)],
    ["an int that is read as a long", INT, ONE_TO_FIVE, v.gt(5), { schema: "v long" }],
    ["a signed number, by deprecated bounds", INT, { 1: ints(5), 2: ints(1) }, v.lt(1), { footer: NO_ORDERS }],
    ["a double below the least", column(DOUBLE), between(doubles(1), doubles(2)), v.lt(1)],
    ["a prefix", TEXT, between(text("ba"), text("bz")), v.startsWith("c")],
    ["a decimal", DECIMAL, between(Buffer.of(0xff), Buffer.of(5)), v.lt("-0.1")],
    ["a time", column(INT64, { 6: 9 }), between(longs(0), longs(1000)), v.gt(new Date(1000))],
  ]) {
    it(`skips for ${what}`, async () => {
      expect([await countOf(whole, setting), await countOf(inSplits, setting)]).to.eql([0, 0]);
    });
  }

  for (const [what, ...setting] of [
    ["a bound itself", INT, ONE_TO_FIVE, v.gte(5)],
    ["a double above the greatest, as NaN is", column(DOUBLE), between(doubles(1), doubles(2)), v.gt(2)],
    ["a bound that is NaN", column(DOUBLE), between(doubles(1), doubles(NaN)), v.lt(0)],
    ["nulls that were not counted", INT, { 5: ints(5), 6: ints(1) }, v.isNull()],
    ["nulls of a struct's field", NESTED, ONE_TO_FIVE, col("s.v").isNull()],
    ["text, by deprecated bounds", TEXT, { 1: text("b"), 2: text("a") }, v.gt("c")],
    ["an unsigned number, by deprecated bounds", column(INT32, { 6: 13 }), { 1: ints(5), 2: ints(1) }, v.gt(5)],
    ["text in an unknown order", TEXT, between(text("a"), text("b")), v.gt("c"), { footer: NO_ORDERS }],
    ["text beyond a shortened least", TEXT, between(text("ab"), text("ac")), v.eq("abc")],
    [
      "an old decimal",
      DECIMAL,
      between(Buffer.of(1), Buffer.of(5)),
      v.lt(0),
      { footer: { 6: "parquet-cpp version 1.5.1" } },
    ],
    ["nanoseconds that are rounded down", NANOS, between(longs(-1), longs(5000)), v.lt(new Date(0))],
    ["an int that is read as text", INT, between(ints(9), ints(10)), v.gt("5"), { schema: "v string" }],
    ["an int that may not fit a byte", INT, between(ints(1), ints(500)), v.isNull(), { schema: "v byte" }],
  ]) {
    it(`does not skip for ${what}`, () => failure(countOf(whole, setting), "CORRUPT_FILE", /in the column/));
  }

  it("goes by each file's own column where names differ in case", async () => {
    const fileWith = (name, value) =>
      columnFile(leaf(name, INT32, REQUIRED), 1, page(1, ints(value)), {
        statistics: between(ints(value), ints(value)),
      });
    const df = await whole.read.parquet(folder({ a: fileWith("ID", 1), b: fileWith("id", 2) }));
    expect(await df.filter(col("id").isNull()).collect()).to.eql([{ ID: 1, id: null }]);
  });

  it("gets the filters of SQL", async () => {
    const df = await whole.read.parquet(damagedFile(INT, ONE_TO_FIVE));
    expect(await (await df.sql("SELECT v FROM self WHERE v > 5")).collect()).to.eql([]);
  });
});

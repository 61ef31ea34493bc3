import { col, createContext } from "@headrace/core";
import { compile, execute, getDsl } from "@headrace/quenya";
import { expect } from "chai";
import fc from "fast-check";
import { awkwardText, schemas, tables } from "../../../test/arbitraries.js";
import { failure, gather } from "../../../test/support.js";

let report;
const context = createContext({ workers: 0, onReport: (given) => (report = given) });
const frame = (...args) => context.createDataFrame(...args);
const run = (program, df, options) => ((report = undefined), execute(compile(program), df, options).collect());

describe("a Quenya program", () => {
  const people = frame([
    { uuid: 300, name: { LastName: "Reed", "name One": "A", "a.b`": 1, nickNames: ["x", "y"] }, weapon: ["bow"] },
  ]);

  it("takes comments, blank lines, CRLF, tabs and backticks", async () => {
    const program =
      "# people\r\n\r\nUUID$id:StringType // any case\r\n`name.name One`$`name-One`:StringType name.`a\\.b\\``$`x.y`\r\nname.nickNames@n\r\n\tn$nick:\r\n";
    expect(await run(program, people)).to.eql(
      ["x", "y"].map((nick) => ({ id: "300", "name-One": "A", "x.y": 1, nick })),
    );
  });

  it("keeps outputs from hiding inputs, but can read them", async () => {
    const program =
      "name.LastName$name:StringType name.nickNames[1]$second weapon@weapon weapon$weapon uuid$small:ByteType small$again:LongType";
    expect(await run(program, people)).to.eql([{ name: "Reed", second: "y", weapon: "bow", small: 44, again: 44n }]);
    expect(report.counts).to.eql({ "cast-wrapped": 1 });
  });

  it("gives nulls for what is missing or impossible, and says what is near", async () => {
    expect(
      await run(
        "name.LastNam$a uuid[0]$b:IntegerType nope@n n.x$c:DateType name$d:LongType name.LastName$e:LongType",
        people,
      ),
    ).to.eql([{ a: null, b: null, c: null, d: null, e: null }]);
    expect(report.counts).to.eql({ "missing-path": 3, "impossible-cast": 1, "cast-null": 1 });
    expect(report.examples[0].remedy).to.equal('Did you mean "LastName"?');
  });

  it("makes errors of those when it is strict", async () => {
    await failure(() => run("name.LastNam$a", people, { strict: true }), "UNKNOWN_COLUMN", /line 1.*"LastName"/);
    await failure(
      () => run("uuid$a:ByteType", people, { strict: true }),
      "INVALID_ARGUMENT",
      /"300" in "a" does not fit ByteType, and became 44/,
    );
  });

  for (const [program, message] of [
    [
      "a$b\n\tc$d:StringTyp",
      'line 2, column 6: unknown type "StringTyp". Did you mean "StringType"?\n c$d:StringTyp\n     ^',
    ],
    ["a[-1]$b", "line 1, column 3: expected an index from 0"],
    ["a$`b`StringType", 'column 6: expected ":" and a type'],
    ["`a$b", "column 1: this backtick is not closed"],
    ["a$b c$B", 'column 7: there is already a column "B"'],
    ["a", 'expected "$" or "@", found the end of the line'],
  ]) {
    it(`is refused with a caret: ${JSON.stringify(program)}`, async () =>
      expect((await failure(() => compile(program), "SYNTAX_ERROR")).message).to.include(message));
  }

  it("asks the source only for the fields that it uses", () => {
    const df = frame([], "a array<struct<x: int, y: int>>, b array<struct<z: int>>, c int");
    expect(execute(compile("a@e e.y$y b@unused"), df).filter(col("y").eq(1)).explain()).to.include(
      "columns: a array<struct<y: int>>, b array<struct<>>\n",
    );
  });

  it("streams a large explosion in bounded batches", async () => {
    const hundred = Array.from({ length: 100 }, (_, n) => n);
    const df = execute(compile("a@x a@y a@z x$x z$z"), frame([{ a: hundred }]));
    const sizes = (await gather(df.batches())).map(({ numRows }) => numRows);
    expect([sizes.reduce((a, b) => a + b), Math.max(...sizes)]).to.eql([1e6, 16_384]);
    expect(
      (
        await execute(compile("a@b a@c a@d a@e a@f a@g g$g"), frame([{ a: hundred }]))
          .limit(102)
          .collect()
      ).at(-1),
    ).to.eql({ g: 1 });
    const [first] = await gather(
      execute(compile("s$s a@x"), frame([{ s: "x".repeat(4 << 20), a: hundred.slice(0, 20) }])).batches(),
    );
    expect(first.numRows).to.be.below(9);
  });

  it("numbers the columns of a repeated alias, and reports them", async () => {
    const ids = frame([{ uuid: "a-1", id: 7, n: 2 }]);
    expect(await run("uuid$id:StringType\nid$id:LongType", ids)).to.eql([{ id: "a-1", id_1: 7n }]);
    expect(report.counts).to.eql({ "renamed-column": 1 });
    expect(report.examples[0].message).to.match(/line 2 .* "id", .* "id_1"/);

    const [row] = await run("uuid$x id$x:ByteType n$x_1:ByteType n$x:StringType x$latest X_2$second", ids);
    expect(row).to.eql({ x: "a-1", x_2: 7, x_1: 2, x_3: "2", latest: "2", second: 7 });
    await failure(() => run("uuid$id id$id", ids, { strict: true }), "INVALID_SCHEMA", /repeats the alias "id"/);
  });

  it("is generated with full or short aliases", () => {
    const df = frame([], "name struct<LastName: string, nickNames: array<string>, id: int>, id decimal(5,2)");
    expect(getDsl(df)).to.equal(
      "name.LastName$name_LastName:StringType\nname.nickNames@name_nickNames\n\tname_nickNames$name_nickNames:StringType\nname.id$name_id:IntegerType\nid$id:DecimalType(5,2)",
    );
    expect(getDsl(df, false)).to.equal(
      "name.LastName$LastName:StringType\nname.nickNames@nickNames\n\tnickNames$nickNames:StringType\nname.id$name_id:IntegerType\nid$id:DecimalType(5,2)",
    );
  });

  it("that is generated runs on any schema, and loses no leaf", () => {
    const leaves = (type, values) => {
      const present = values.filter((value) => value !== null);
      if (type.fields)
        return type.fields.flatMap((field) =>
          leaves(
            field.type,
            present.map((value) => value[field.name]),
          ),
        );
      return type.kind === "array"
        ? leaves(
            type.element,
            present.flatMap((items) => items),
          )
        : [present];
    };
    const names = fc.oneof(fc.constantFrom("a", "A", "b", "a_b", "a.b", "a_1", "`", ""), awkwardText);
    return fc.assert(
      fc.asyncProperty(tables(schemas(names)), fc.boolean(), async ({ schema, rows }, fullNames) => {
        const df = frame(rows, schema);
        const result = execute(compile(getDsl(df, fullNames)), df, { strict: true });
        const flat = await result.collect();
        leaves(schema, rows).forEach((expected, index) => {
          const distinct = (values) =>
            new Set(
              values.filter((value) => value !== null).map((value) => (value instanceof Date ? +value : String(value))),
            );
          expect(distinct(flat.map((row) => row[result.schema.fields[index].name]))).to.eql(distinct(expected));
        });
      }),
      { numRuns: 200 },
    );
  });
});

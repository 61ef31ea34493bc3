import { batchFromRows, col, toSchema } from "@headrace/core";
import { expect } from "chai";
import { inject, injectable } from "tsyringe";
import { failure, file, folder } from "../../../test/support.js";
import { createContext, PAIRS, read } from "./pairs.js";

const schema = toSchema("n int, s string");
const provider = (overrides) => ({
  apiVersion: 1,
  name: "numbers",
  inferSchema: () => ({ schema }),
  planPartitions: () => ({ partitions: [1, 2] }),
  readPartition: (n) => [batchFromRows(schema, [[n, "x"]])],
  ...overrides,
});

describe("a reader", () => {
  it("has a method for each format, even one that is registered later", async () => {
    const context = createContext({ workers: 0 });
    const reader = context.read;
    expect(reader.numbers).to.equal(undefined);
    await context.register(provider());
    expect(await (await reader.numbers()).count()).to.equal(2);
  });
});

describe("options", () => {
  const path = file("1,a");

  it("ignore case and may be text", async () =>
    expect((await read(path, { UPPER: "True" })).rows[0].text).to.equal("A"));
  it("suggest the nearest name", () => failure(read(path, { uper: true }), "INVALID_OPTION", /Did you mean "upper"/));
  it("suggest the name that was begun", () =>
    failure(read(path, { rescued: "r" }), "INVALID_OPTION", /mean "rescuedDataColumn"/));
  it("are cut short in a message between characters", () =>
    failure(read(path, { [`x${"😀".repeat(50)}`]: 1 }), "INVALID_OPTION", /"x😀{39}…"/u));
  it("say what they take", () => failure(read(path, { partitions: "0" }), "INVALID_OPTION", /whole number from 1/));

  it("leave the reader as it was, and keep secrets out of explain", async () => {
    const reader = createContext({ workers: 0 }).read.format("pairs");
    const df = await reader.option("upper", true).option("token", "hunter2").load(path);
    expect(df.explain()).to.include("upper=true token=***");
    expect(await (await reader.load(path)).collect()).to.eql([{ id: 1, text: "a" }]);
  });
});

describe("the registry", () => {
  it("keeps contexts apart", async () => {
    const [one, other] = [createContext(), createContext()];
    await one.register(provider());
    expect([one, other].map((context) => context.formats().includes("numbers"))).to.eql([true, false]);
    await failure(other.read.format("numbers").load(), "UNKNOWN_FORMAT", /pairs/);
  });

  it("refuses a clash, another API version and a non-plugin", async () => {
    const context = createContext();
    await failure(context.register(provider({ name: "PAIRS" })), "PLUGIN_FAILED", /already registered/);
    await failure(context.register(provider({ apiVersion: 2 })), "PLUGIN_FAILED", /apiVersion 2/);
    await failure(context.register({}), "PLUGIN_FAILED", /not a provider/);
    await failure(context.register("./nowhere.js"), "PLUGIN_FAILED", /Cannot find/);
  });

  it("injects a class's dependencies, and runs it on the calling thread", async () => {
    class Injected {
      constructor(value) {
        Object.assign(this, provider({ planPartitions: () => ({ partitions: [value, value] }) }));
      }
      readPartition() {}
    }
    inject("value")(Injected, undefined, 0);
    injectable()(Injected);
    const context = createContext({ workers: 2 });
    context.container.register("value", { useValue: 42 });
    await context.register(Injected);
    const df = await context.read.numbers();
    expect(await df.select("n").collect()).to.eql([{ n: 42 }, { n: 42 }]);
    expect(df.explain()).to.match(/calling thread.*provider "numbers"/);
  });
});

describe("a provider", () => {
  const load = (overrides, then) => read([], {}, { format: "numbers", plugin: provider(overrides), then });

  it("is offered columns, filters and a limit, and may ignore them", async () => {
    const scans = [];
    const planPartitions = (scan) => (scans.push(scan), { partitions: [1, 2] });
    expect((await load({ planPartitions }, (df) => df.filter(col("n").gt(1)).select("n").limit(5))).rows).to.eql([
      { n: 2 },
    ]);
    expect((await load({ planPartitions }, (df) => df.select("s").limit(1))).rows).to.eql([{ s: "x" }]);
    expect(scans.map(({ columns, filters, limit }) => [columns.fields.map(({ name }) => name), filters, limit])).to.eql(
      [
        [["n"], [{ op: "gt", path: ["n"], operands: ["1"] }], undefined],
        [["s"], [], 1],
      ],
    );
  });

  it("is named when its output breaks its schema", async () => {
    const giving = (batch) => load({ readPartition: () => [batch] });
    await failure(
      giving(batchFromRows(toSchema("n long, s string"), [[1, "x"]])),
      "PLUGIN_FAILED",
      /"numbers".*"n" is long, not int/,
    );
    await failure(giving({ ...batchFromRows(schema, [[1, "x"]]), numRows: 2 }), "PLUGIN_FAILED", /1 rows, not 2/);
    await failure(giving({ n: 1 }), "PLUGIN_FAILED", /not a batch/);
  });
});

describe("a custom decoder", () => {
  const path = file("1,a\n2,b\n7,c\n");

  it("may be TypeScript, on worker threads, and may skip records", async () => {
    const source = `enum Code { Two = 0x32 }
      export default { decode: (record: Uint8Array): object | null => record[0] === Code.Two ? null : { size: record.length } };`;
    const options = {
      customDecoder: `${folder({ "decoder.ts": source })}/decoder.ts`,
      customDecoderLanguage: "TypeScript",
    };
    expect((await read(path, options, { schema: "size long", workers: 2, splitSize: 4 })).rows).to.eql([
      { size: 3n },
      { size: 3n },
    ]);
  });

  it("may be registered", async () => {
    const plugin = { name: "mine", decode: (record, { fields }) => [fields.length, String(record)] };
    expect((await read(path, { customDecoder: "mine" }, { plugin, workers: 2, splitSize: 4 })).rows[2]).to.eql({
      id: 2,
      text: "7,c",
    });
  });

  it("fails the action with its cause and the record's place", async () => {
    for (const workers of [0, 2]) {
      const error = await failure(
        read(path, { customDecoder: `${PAIRS}#throws` }, { workers, splitSize: 4 }),
        "PLUGIN_FAILED",
        /byte 8: .*no sevens/,
      );
      expect(error.cause).to.include({ name: "RangeError", message: "no sevens" });
    }
  });

  it("must return one value for each column", () =>
    failure(
      read(path, { customDecoder: "short" }, { plugin: { name: "short", decode: () => [1] } }),
      "PLUGIN_FAILED",
      /returned 1 values/,
    ));
  it("cannot be Scala", () =>
    failure(read(path, { customDecoder: "a.B", customDecoderLanguage: "scala" }), "INVALID_OPTION", /export default/));
});

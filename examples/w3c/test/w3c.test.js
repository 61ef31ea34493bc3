import { fileURLToPath } from "node:url";
import { createContext, schemaToDDL } from "@headrace/core";
import { describeProvider } from "@headrace/testkit";
import { expect } from "chai";
import { file, folder } from "../../../test/support.js";

const module = import.meta.resolve("headrace-source-w3c");
const sample = (name) => fileURLToPath(new URL(`../samples/${name}.log`, import.meta.url));

describeProvider("w3c", { module, format: "w3c", sample: sample("iis"), rowCount: 5, malformed: sample("malformed") });

describe("w3c", () => {
  async function read(paths, settings = {}, options = {}) {
    const problems = [];
    const context = createContext({ workers: 0, onReport: ({ counts }) => problems.push(counts), ...settings });
    try {
      await context.register(module);
      const df = await context.read.format("w3c").options(options).load(paths);
      return { ddl: schemaToDDL(df.schema), rows: (await df.collect()).map(Object.values), problems };
    } finally {
      await context.close();
    }
  }

  const at = (time) => new Date(`2024-03-${time}Z`);
  const ALL = [
    [at("17T09:00:00"), "192.0.2.44", "/index.html", 443, 200, 15, null, null, null],
    [at("17T09:00:02"), "192.0.2.44", "/ponds/upper", 443, 200, 31, null, null, null],
    [at("17T09:01:10"), "203.0.113.9", "/missing", 80, 404, null, null, null, null],
    [at("17T10:30:00"), "198.51.100.7", "/gates", null, 500, null, 5120n, 'Gauge "North" 2.1', null],
    [at("17T10:30:05"), "198.51.100.7", "/archive.zip", null, 200, null, 5000000000n, null, null],
    [at("18T23:59:58"), "192.0.2.100", null, null, null, 0.002, 392n, "Gauge 2.1", "LHR62-C2"],
    [at("18T23:59:59"), "192.0.2.101", null, null, null, 0.25, 1045n, null, "DUB2-C1"],
  ];

  for (const settings of [{}, { splitSize: 1 }, { splitSize: 100 }, { splitSize: 100, workers: 2 }]) {
    it(`follows #Fields within and between files, with ${JSON.stringify(settings)}`, async () => {
      const { rows, problems } = await read([sample("iis"), sample("cloudfront")], settings);
      expect(rows).to.eql(ALL);
      expect(problems).to.eql([]);
    });
  }

  it("reads times in UTC, whatever the reader's zone", async () =>
    expect((await read(sample("iis"), {}, { timeZone: "Asia/Tokyo" })).rows[0][0]).to.eql(at("17T09:00:00")));

  it("keeps as malformed a line before #Fields, or with too few or too many", async () =>
    expect((await read(sample("malformed"))).rows).to.eql([
      [null, null, "192.0.2.1 200"],
      ["192.0.2.2", 200, null],
      [null, null, "192.0.2.3"],
      [null, null, "192.0.2.4 200 extra"],
      ["192.0.2.5", 404, null],
    ]));

  it("gives no file the fields of the one before it", async () =>
    expect((await read(folder({ "a.log": "#Fields: x\n1\n", "b.log": "2\n" }))).rows).to.eql([
      ["1", null],
      [null, "2"],
    ]));

  it("takes a dash, a tab or nothing in quotes as text", async () =>
    expect((await read(file('#Fields: a b c d\n"-" "x\ty" "" -\n'))).rows).to.eql([["-", "x\ty", "", null]]));

  it("leaves a time without a date as text", async () =>
    expect(await read(file("#Fields: time\n09:00:00\n"))).to.deep.include({ rows: [["09:00:00"]] }));

  it("reports half a timestamp", async () =>
    expect(await read(file("#Fields: date time\n2024-03-17 -\n- -\n"))).to.eql({
      ddl: "datetime timestamp",
      rows: [[null], [null]],
      problems: [{ "bad-value": 1 }],
    }));

  it("cuts in the right places after a byte-order mark, CRLF and Latin-1", async () => {
    const bytes = Buffer.from("\xef\xbb\xbf#Fields: a\r\n\xff\xff\xff\xff\r\n1\r\n#Fields: b\r\n2\r\n", "latin1");
    for (const splitSize of [1, 5, 20, 1000]) {
      expect((await read(file(bytes), { splitSize })).rows).to.eql([
        ["ÿÿÿÿ", null],
        ["1", null],
        [null, "2"],
      ]);
    }
  });

  it("follows a #Fields line behind the byte-order mark of a joined log", async () =>
    expect((await read(file("\ufeff#Fields: a b\n1 2\n\ufeff#Fields: b a\n2 1\n"))).rows).to.eql(
      Array(2).fill(["1", "2"]),
    ));

  it("is guessed from a #Fields line", async () => {
    const context = createContext({ workers: 0 });
    await context.register(module);
    expect(await (await context.read.load(sample("cloudfront"))).count()).to.equal(2);
  });
});

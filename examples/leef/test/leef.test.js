import { fileURLToPath } from "node:url";
import { createContext } from "@headrace/core";
import { describeProvider } from "@headrace/testkit";
import { expect } from "chai";

const module = import.meta.resolve("headrace-source-leef");
const sample = (name) => fileURLToPath(new URL(`../samples/${name}.leef`, import.meta.url));

describeProvider("leef", {
  module,
  format: "leef",
  sample: sample("events"),
  rowCount: 4,
  malformed: sample("malformed"),
});

describe("leef", () => {
  it("splits attributes at a tab, a named character or one given in hex", async () => {
    const df = await createContext().read.format(module).load(sample("events"));
    expect((await df.select("eventId", "src", "dstPort", "srcBytes").collect()).map(Object.values)).to.eql([
      ["allow", "192.0.2.44", 443, 5120n],
      ["deny", "203.0.113.9", 22, null],
      ["sqli", "203.0.113.77", 443, null],
      ["login", "192.0.2.201", null, null],
    ]);
  });
});

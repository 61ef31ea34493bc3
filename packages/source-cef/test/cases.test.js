import { readFileSync } from "node:fs";
import { expect } from "chai";
import { file } from "../../../test/support.js";
import { read } from "./cef.js";

const CASES = JSON.parse(readFileSync(new URL("fixtures/cases.json", import.meta.url)));
const COLUMNS = {
  version: "CEFVersion",
  vendor: "DeviceVendor",
  product: "DeviceProduct",
  name: "Name",
  severity: "Severity",
};

describe("lines that other readers get wrong", () => {
  for (const { id, line, expect: expected } of CASES) {
    it(id, async () => {
      const schema = { fields: Object.keys(expected).map((key) => ({ name: COLUMNS[key] ?? key, type: "string" })) };
      const texts = Object.entries(expected).map(([key, value]) => (key === "version" ? `CEF:${value}` : value));
      expect(Object.values((await read(file(line), {}, { schema })).rows[0])).to.eql(texts);
      const [typed] = (await read(file(line))).rows;
      expect(schema.fields.map(({ name }) => String(typed[name] ?? ""))).to.eql(texts);
    });
  }
});

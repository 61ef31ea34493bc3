import { expect } from "chai";
import { bytes, inFormOf, plain, read } from "../../packages/source-asn1/test/asn1.js";
import { file } from "../../test/support.js";
import { runPython } from "./python.js";

describe("generated schemas and values decode as in asn1tools", () => {
  runPython("asn1tools_cases.py").forEach(({ schema, hex, expected }, index) => {
    it(`schema ${index}`, async () => {
      const { rows, counts } = await read(file(bytes(hex)), { schemaFilePath: file(schema), mainTag: "Rec" });
      expect([inFormOf(expected, plain(rows)), counts], schema).to.eql([expected, {}]);
    });
  });
});

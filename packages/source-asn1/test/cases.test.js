import { readFileSync } from "node:fs";
import { expect } from "chai";
import { file } from "../../../test/support.js";
import { bytes, inFormOf, plain, read } from "./asn1.js";

describe("records that other readers get wrong", () => {
  for (const { id, schema, type, hex, expect: expected } of JSON.parse(
    readFileSync(new URL("fixtures/cases.json", import.meta.url)),
  )) {
    it(id, async () => {
      for (const mainTag of [type, undefined]) {
        const { rows, counts } = await read(
          file(bytes(hex)),
          { schemaFilePath: file(schema, "case.asn"), mainTag, fieldDecoders: "none" },
          { splitSize: 7 },
        );
        expect(inFormOf(expected, plain(rows))).to.eql(plain(expected));
        expect(counts).to.eql(id === "unknown-extension-skipped" ? { "unknown-field": 2 } : {});
      }
    });
  }
});

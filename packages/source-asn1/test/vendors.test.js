import { readFileSync } from "node:fs";
import { expect } from "chai";
import { file, folder } from "../../../test/support.js";
import { bytes, plain, read } from "./asn1.js";

/** These can only be refused, and the others must give rows. */
const REFUSED = ["data-file-as-schema", "uper-file", "xer-file"];
/** These are read without a doubt, so nothing is reported. */
const CERTAIN = /^(hex-text|base64-text|vendor-MSISDN)/;
/** Its right value needs a module that is missing, so only the report can be right. */
const UNKNOWABLE = "import-from-missing-module-takes-namesake";

describe("schemas and values as vendors have them", () => {
  const cases = JSON.parse(readFileSync(new URL("fixtures/vendors.json", import.meta.url)));
  for (const { id, schemas, hex, options, rows: expected = [], message } of cases) {
    it(id, async () => {
      const reading = read(file(bytes(hex)), { ...options, ...(schemas && { schemaFilePath: folder(schemas) }) });
      if (REFUSED.includes(id))
        return expect((await reading.catch((error) => error)).message).to.match(new RegExp(message));
      const { rows, examples: problems } = await reading;
      expect(rows.length).to.equal(expected.length || 1);
      if (id !== UNKNOWABLE) expected.forEach((row, index) => expect(plain(rows[index])).to.deep.include(row));
      if (message && !CERTAIN.test(id)) expect(problems[0].message).to.match(new RegExp(message));
      else expect(problems).to.eql([]);
    });
  }
});

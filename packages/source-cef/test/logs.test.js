import { readFileSync } from "node:fs";
import { expect } from "chai";
import { file } from "../../../test/support.js";
import { read } from "./cef.js";

const CASES = JSON.parse(readFileSync(new URL("fixtures/logs.json", import.meta.url)));
/** These leave a doubt, so a report is the right answer. The others must give their rows. */
const REPORTED = ["raw-newline-in-msg", "mixed-leef", "json-wrapped-as-cef", "french-month-default"];

describe("logs as they arrive", () => {
  for (const { id, format, text, hex, before, options, rows: expected, message } of CASES) {
    it(id, async () => {
      const content = hex ? Buffer.from(hex, "hex") : (before?.text.repeat(before.times) ?? "") + text;
      const { rows, examples } = await read(file(content), options, { format });
      if (REPORTED.includes(id))
        return expect(examples.map((found) => `${found.message} ${found.remedy}`).join()).to.match(new RegExp(message));
      const cells = rows.map((row, index) => Object.keys(expected[index]).map((name) => row[name] ?? null));
      expect(JSON.parse(JSON.stringify(cells))).to.eql(expected.map(Object.values));
    });
  }
});

import { createContext } from "@headrace/core";
import { expect } from "chai";
import fc from "fast-check";
import { gather } from "../../../test/support.js";

const plugins = [{ kind: "provider", names: ["json"], module: import.meta.resolve("@headrace/source-json") }];
const context = createContext({ plugins });

/** We also escape DEL and the C1 controls. */
const stringify = (value) =>
  JSON.stringify(value).replace(/[\x7f-\x9f]/g, (char) => `\\u00${char.charCodeAt(0).toString(16)}`);

describe("writing JSON", () => {
  const text = fc.string({ unit: fc.constantFrom(...'aaaaaa ~!#[]"\\\0\x1f\x7f\x85é\u2028😀'), maxLength: 20 });
  const nearPower = fc.tuple(fc.nat(15), fc.integer({ min: -1, max: 1 })).map(([power, by]) => 10 ** power + by);
  const row = fc.record({
    'é"': fc.option(text, { freq: 2 }),
    n: fc.option(fc.integer(), { freq: 2 }),
    l: fc.option(fc.oneof(fc.maxSafeInteger(), nearPower), { freq: 2 }),
    t: fc.option(fc.date({ min: new Date("1900"), max: new Date("2100"), noInvalidDate: true }), { freq: 2 }),
  });

  for (const ignoreNullFields of [false, true]) {
    it(`gives the text that JSON.stringify does, with ignoreNullFields=${ignoreNullFields}`, () =>
      fc.assert(
        fc.asyncProperty(fc.array(row, { minLength: 1 }), async (rows) => {
          const df = context.createDataFrame(rows, '`é"` string, n int, l long, t timestamp');
          const written = await gather(df.write.format("json").options({ ignoreNullFields }).stream());
          const kept = (object) => Object.entries(object).filter(([, value]) => value !== null || !ignoreNullFields);
          expect(Buffer.concat(written).toString()).to.equal(
            rows.map((object) => `${stringify(Object.fromEntries(kept(object)))}\n`).join(""),
          );
        }),
      ));
  }
});

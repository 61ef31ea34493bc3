import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { file } from "../support.js";
import { fuzz, TARGET_NAMES } from "./fuzz.js";

describe("mutated input gives rows or one of our errors", () => {
  for (const target of TARGET_NAMES) {
    it(target, async () => {
      const { accepted, refused, faults } = await fuzz(target, { seed: "test", cases: 60 });
      expect(faults, `npm run fuzz -- ${target} --seed test --case INDEX`).to.eql([]);
      expect(accepted, "accepted").to.be.above(0);
      expect(refused, "refused").to.be.above(0);
    });
  }
});

describe("the fuzzer", () => {
  for (const [fault, body, detail, patience] of [
    ["a stack overflow", "(function again() { again(); })()", /call stack/],
    ["a hang", "for (;;);", /does not end/, 100],
    ["a wait without end", "return new Promise(() => {})", /never comes/],
  ]) {
    it(`notices ${fault}`, async () => {
      const source = `export const TARGETS = { broken: { make() {}, run() { ${body} } } };`;
      const module = pathToFileURL(file(source, "targets.mjs")).href;
      const { faults } = await fuzz("broken", { seed: "test", cases: 1, module, patience });
      expect(faults).to.have.lengthOf(1);
      expect(faults[0].detail).to.match(detail);
    });
  }
});

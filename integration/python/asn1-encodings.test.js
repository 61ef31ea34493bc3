// Each library has faults of its own in PER. So a value counts where the two give the same bytes.
import { expect } from "chai";
import { bytes, inFormOf, plain, read, written } from "../../packages/source-asn1/test/asn1.js";
import { file } from "../../test/support.js";
import { runPython } from "./python.js";

const SEED = "19";
const SCHEMAS = 120;
const VALUES = 8 * SCHEMAS;

/** Only asn1tools has XER. */
function agreed({ expected, encodings }, rules) {
  const { asn1tools = [], pycrate = rules === "xer" ? asn1tools : [] } = encodings[rules];
  return asn1tools.flatMap((hex, index) => (hex && hex === pycrate[index] ? { hex, value: expected[index] } : []));
}

describe("generated schemas with constraints and extensions", function () {
  this.timeout(300_000);
  let cases;
  before(() => (cases = runPython("asn1_encodings.py", SEED, String(SCHEMAS))));

  for (const encodingRules of ["der", "aper", "uper", "xer"]) {
    it(`are read in ${encodingRules} as asn1tools and pycrate wrote them`, async () => {
      let compared = 0;
      for (const each of cases) {
        const values = agreed(each, encodingRules);
        const expected = values.map(({ value }) => value);
        const options = { schemaFilePath: file(each.schema), mainTag: "Rec", encodingRules, perQuirks: true };
        const input = file(bytes(...values.map(({ hex }) => hex)));
        const { rows, examples } = await read(input, { ...options, framing: "concatenated", strict: true });
        expect([inFormOf(expected, plain(rows)), examples], each.schema).to.eql([expected, []]);
        compared += values.length;
      }
      expect(compared).to.be.above(VALUES / 2);
    });
  }

  it("are written in DER as both libraries do, from rows that were XER", async () => {
    let compared = 0;
    for (const { schema, encodings } of cases) {
      const { asn1tools = [], pycrate = [] } = encodings.der;
      const rows = asn1tools.flatMap((hex, index) => (hex && hex === pycrate[index] ? index : []));
      const options = { schemaFilePath: file(schema), mainTag: "Rec" };
      const input = file(bytes(...rows.map((row) => encodings.xer.asn1tools[row])));
      const output = await written(input, { ...options, encodingRules: "xer" }, options);
      expect(output.toString("hex"), schema).to.equal(rows.map((row) => asn1tools[row]).join(""));
      compared += rows.length;
    }
    expect(compared).to.be.above(VALUES / 2);
  });
});

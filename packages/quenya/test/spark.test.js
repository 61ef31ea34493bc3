import { createContext } from "@headrace/core";
import { compile, execute } from "@headrace/quenya";
import { expect } from "chai";
import { SPARK_RESULTS } from "./spark-results.js";

const context = createContext({ workers: 0, onReport: () => undefined });

/** Runs a program, and gives its rows as Spark's text for them, with bytes in hex. */
async function shown(program, df) {
  const result = execute(compile(program), df);
  const asText = result.schema.fields.map(
    ({ name, type }) => `${name}$${name}${type === "binary" ? "" : ":StringType"}`,
  );
  const rows = await execute(compile(asText.join("\n")), result).collect();
  return rows.map((row) =>
    Object.values(row).map((value) => (value instanceof Uint8Array ? Buffer.from(value).toString("hex") : value)),
  );
}

/** Java 17 writes some large floats with a digit more than they need, so floats are compared by value. */
const same = (target, ours, theirs) =>
  ours === theirs ||
  (target === "FloatType" && ours !== null && theirs !== null && Math.fround(ours) === Math.fround(theirs));

describe("Quenya agrees with Spark", () => {
  for (const { type, targets, cases } of SPARK_RESULTS.casts) {
    it(`on casts from ${type}`, async () => {
      const rows = await shown(
        targets.map((target, index) => `v$c${index}:${target}`).join("\n"),
        context.createDataFrame(
          cases.map(([text]) => [text]),
          `v ${type}`,
        ),
      );
      const differences = cases.flatMap(([text, ...expected], row) =>
        targets.flatMap((target, index) =>
          same(target, rows[row][index], expected[index])
            ? []
            : `${JSON.stringify(text)} as ${target}: ${rows[row][index]}, not ${expected[index]}`,
        ),
      );
      expect(differences).to.eql([]);
    });
  }

  const { schema, rows, programs } = SPARK_RESULTS.nested;
  for (const { program, expected } of programs) {
    it(`on ${program.replaceAll("\n", " ")}`, async () =>
      expect(await shown(program, context.createDataFrame(rows, schema))).to.eql(expected));
  }
});

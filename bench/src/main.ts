// `npm run bench -- [suite...]` prints its results as Markdown. docs/performance.md gives the method.
//   --prepare     makes the input files and builds the peers, and measures nothing
//   --chart FILE  also draws the CEF and ASN.1 rates as SVG
// BENCH_BASELINE in the environment names another built checkout, which the suites `logs` and `convert` compare with.
// BENCH_SCALE=0.01 in the environment shrinks every input, to check that the suites work.
import { readdirSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { drawChart } from "./chart.js";
import { SCALE } from "./files.js";
import { panels, takeTables } from "./report.js";

interface Suite {
  prepare?(): Promise<unknown>;
  default(): Promise<void>;
}

const SUITES = readdirSync(join(import.meta.dirname, "suites"))
  .filter((name) => name.endsWith(".js"))
  .map((name) => name.slice(0, -".js".length));

const { values: flags, positionals } = parseArgs({
  options: { prepare: { type: "boolean" }, chart: { type: "string" } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !SUITES.includes(name));
if (unknown) throw new Error(`There is no suite "${unknown}". Choose from ${SUITES.join(", ")}.`);

const size = SCALE === 1 ? "" : `, inputs at ${SCALE} of their size`;
console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}${size}.`);
for (const name of positionals.length > 0 ? positionals : SUITES) {
  const start = performance.now();
  console.error(name);
  try {
    const suite: Suite = await import(`./suites/${name}.js`);
    await (flags.prepare ? suite.prepare?.() : suite.default());
  } catch (error) {
    // The other suites are still worth running.
    console.error(error);
    process.exitCode = 1;
  }
  console.error(`  ${name} took ${((performance.now() - start) / 1000).toFixed(0)} s`);
  const tables = takeTables();
  if (tables) console.log(`\n### ${name}\n\n${tables}`);
  if (flags.chart && panels.length > 0) writeFileSync(flags.chart, drawChart(panels));
}

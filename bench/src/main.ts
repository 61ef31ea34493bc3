// `npm run bench` runs every suite; `npm run bench -- cef` runs some. docs/performance.md gives the method.
import { availableParallelism, cpus } from "node:os";

const SUITES = ["cef", "asn1", "csv", "webhdfs", "quenya"];

const chosen = process.argv.length > 2 ? process.argv.slice(2) : SUITES;
const unknown = chosen.find((name) => !SUITES.includes(name));
if (unknown) throw new Error(`There is no suite "${unknown}". Choose from ${SUITES.join(", ")}.`);

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}`);
for (const name of chosen) {
  console.log(`\n${name}`);
  await (await import(`./suites/${name}.js`)).default();
}

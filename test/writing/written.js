// Generated tables as Parquet files, and the checks that any engine's view of them must pass.
import { expect } from "chai";
import { createContext } from "headrace";
import { file, gather } from "../support.js";
import { generateTable, leavesOf, sortKey, sourceOf } from "./tables.js";

const CODECS = ["snappy", "zstd", "gzip", "none"];
const ROW_COUNTS = [2500, 1, 700, 9, 64];
/** In hex digits. */
const LONGEST_BOUND = 2 * 256;

export async function writeTable(seed, rowCount = ROW_COUNTS[seed % ROW_COUNTS.length]) {
  const table = generateTable(seed, rowCount);
  const context = createContext({ workers: 0 });
  await context.register(sourceOf(table));
  const options = { compression: CODECS[seed % CODECS.length], ...(seed % 2 === 0 && { rowGroupSize: 2051 }) };
  const df = await context.read.format("table").load();
  const bytes = Buffer.concat(await gather(df.write.format("parquet").options(options).stream()));
  return { ...table, seed, path: file(bytes, "table.parquet") };
}

/** Names the first row that differs, where chai would take long to compare them all. */
export function expectRows(found, { rows, seed }) {
  const wrong = rows.findIndex((row, index) => JSON.stringify(row) !== JSON.stringify(found[index]));
  expect(found[wrong], `seed ${seed}, row ${wrong}`).to.deep.equal(rows[wrong]);
  expect(found).to.have.length(rows.length);
}

/** Each group has `rows`, and for each leaf `nulls` and the hex of `min` and `max` as the footer has them. */
export function expectStatistics(groups, { schema, rows, seed }) {
  let start = 0;
  for (const group of groups) {
    const leaves = leavesOf(schema, rows.slice(start, (start += group.rows)));
    expect(group.leaves).to.have.length(leaves.length);
    leaves.forEach((leaf, index) => expectLeaf(group.leaves[index], leaf, `seed ${seed}, leaf ${index}`));
  }
  expect(start).to.equal(rows.length);
}

function expectLeaf({ nulls, min, max }, { type, entries }, label) {
  const keys = entries.filter((cell) => cell !== null).map((cell) => sortKey(type, cell));
  expect(nulls, label).to.equal(entries.length - keys.length);
  if (keys.length === 0 || keys.some(Number.isNaN)) return expect([min, max], label).to.deep.equal([null, null]);
  const least = keys.reduce((a, b) => (b < a ? b : a));
  const greatest = keys.reduce((a, b) => (b > a ? b : a));
  const isLong = (key) => key.length > LONGEST_BOUND;
  if (isLong(least)) expect(least.startsWith(min) && !isLong(min), label).to.equal(true);
  else expect(boundKey(type, min), label).to.deep.equal(least === 0 ? -0 : least);
  if (isLong(greatest)) expect(max > greatest && max.length <= LONGEST_BOUND + 2, label).to.equal(true);
  else expect(boundKey(type, max), label).to.deep.equal(greatest === 0 ? 0 : greatest);
}

/** Numbers are little-endian, but for decimals of 16 bytes. */
function boundKey(type, hex) {
  if (type === "string" || type === "binary") return hex;
  if (type === "boolean") return hex === "01";
  const bytes = Buffer.from(hex, "hex");
  const bigEndian = (bytes.length === 16 ? bytes : bytes.reverse()).toString("hex");
  if (type === "float" || type === "double") return sortKey(type, bigEndian);
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x${bigEndian}`));
}

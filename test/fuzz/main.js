// npm run fuzz -- [TARGET...] [--seconds 60] [--seed TEXT] [--case NUMBER]
import { parseArgs } from "node:util";
import { fuzz, TARGET_NAMES } from "./fuzz.js";

const FAULTS_SHOWN = 5;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: "string", default: "60" },
    seed: { type: "string", default: String(Date.now()) },
    case: { type: "string" },
  },
});
const { seed } = values;
const extent =
  values.case === undefined ? { seconds: Number(values.seconds) } : { from: Number(values.case), cases: 1 };

for (const target of positionals.length > 0 ? positionals : TARGET_NAMES) {
  if (!TARGET_NAMES.includes(target)) throw new Error(`The targets are ${TARGET_NAMES.join(", ")}.`);
  const { accepted, refused, faults } = await fuzz(target, { seed, ...extent });
  // One of each kind, so that a frequent fault does not hide a rare one.
  const kinds = new Map(faults.map((fault) => [fault.detail.split("\n", 2).join().replace(/\d+/g, ""), fault]));
  for (const { index, detail } of [...kinds.values()].slice(0, FAULTS_SHOWN))
    console.log(`npm run fuzz -- ${target} --seed ${seed} --case ${index}\n${detail}\n`);
  console.log(`${target}: ${accepted} accepted, ${refused} refused, ${faults.length} faults`);
  if (faults.length > 0) process.exitCode = 1;
}

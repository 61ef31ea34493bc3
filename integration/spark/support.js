import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { example } from "../../test/command.js";
import { file } from "../../test/support.js";
import { useSpark } from "./environment.js";

/** A master, and two executors that are processes of their own, with a core each. */
export const MASTER = "local-cluster[2,1,1024]";
export const CONF = { "spark.ui.enabled": false, "spark.task.maxFailures": 2 };
export const SECRET = "tailwater-7f3a";
export const EVENTS = 3000;

useSpark();

export const here = (name) => join(import.meta.dirname, name);

const line = (id) =>
  `CEF:0|Millrace|Sluice|4.2|100|Caf\u00e9 \\| ${id}|2|rt=${1710668487120 + id} spt=${id} dpt=${[22, 53, 443][id % 3]}` +
  ` slat=${id % 90}.25 cs1=rule ${id % 7} cs1Label=Rule${id % 2 ? ` in=${id} act=deny` : ""}\n`;

/** `spt` counts from 0, and `dpt` takes 22, 53 and 443 in turn. */
export const events = file(Array.from({ length: EVENTS }, (_, id) => line(id)).join(""), "events.cef");
export const calls = file(Buffer.concat(Array(100).fill(readFileSync(example("calls.ber")))), "calls.ber");
export const CALL_OPTIONS = {
  schemaFilePath: example("calls.asn"),
  fieldDecoders: example("../src/decoders/cell-fields.ts"),
};
export const SUMMARY_OPTIONS = { customDecoder: example("../src/decoders/call-summary.ts") };
export const CHARGES = readFileSync(example("charges.quenya"), "utf8");

/** All that the executors of local clusters have logged. */
export function executorLogs() {
  const work = join(process.env.SPARK_HOME, "work");
  return readdirSync(work, { recursive: true })
    .filter((name) => /std(out|err)$/.test(name))
    .map((name) => readFileSync(join(work, name), "utf8"))
    .join("");
}

import { statSync } from "node:fs";
import { inTurns, measure } from "../measure.js";
import { agree, atMost, rate } from "../report.js";
import { JOB_NAMES } from "../work/verbs.js";
import { cefFile } from "./cef.js";

export const prepare = cefFile;

export default async function verbs(): Promise<void> {
  const path = await prepare();
  const { size } = statSync(path);
  for (const job of JOB_NAMES) {
    const turns = inTurns({
      chain: () => measure(["verbs", "byVerbs", path, job]),
      query: () => measure(["verbs", "bySql", path, job]),
    });
    agree(turns.chain, turns.query);
    rate(`${job}, by verbs`, size, turns.chain);
    atMost(`${job}: time by verbs / by SQL`, turns.chain.seconds / turns.query.seconds, 1.1);
  }
}
